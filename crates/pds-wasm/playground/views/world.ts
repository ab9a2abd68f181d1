// The endless forest. Every chunk is made alone.

import { offer } from "../downloads.js";
import { type Box, inside, LAYERS, landscape, ROAD_WIDTH } from "../forest.js";
import { listen } from "../gestures.js";
import { blank, counted, dots, find, say, type View } from "../page.js";
import { change, goTo, number, seed, text } from "../settings.js";
import { run } from "../work.js";

const CHUNK = 48;
/** Several times as many as can be in view. */
const MOST_CHUNKS = 200;
const LEAVES = ["#2f8a5e", "#9bd06b", "#d9d28a"];

const canvas = find<HTMLCanvasElement>("#world");
/** For each chunk, the points of each layer. */
const chunks = new Map<string, Float64Array[]>();
/** The chunk that is being made. An update that is cancelled leaves it to finish for the next. */
let making: Promise<unknown> = Promise.resolve();

const pixelsPerUnit = (): number => Math.max(canvas.clientWidth, canvas.clientHeight, 1) / number("span");

/** The box in view, to a hundredth of a unit. */
function visible(): Box {
  const rounded = (value: number): number => Number(value.toFixed(2));
  const size = [canvas.clientWidth, canvas.clientHeight].map((pixels) => rounded(pixels / pixelsPerUnit()));
  return { origin: [number("x"), number("y")].map((center, axis) => rounded(center - size[axis] / 2)), size };
}

/** The low corners of the chunks in view, from the middle outward. */
function corners(): number[][] {
  const { origin, size } = visible();
  const [left, bottom] = origin.map((value) => Math.floor(value / CHUNK) * CHUNK);
  const all: number[][] = [];
  for (let y = bottom; y < origin[1] + size[1]; y += CHUNK) {
    for (let x = left; x < origin[0] + size[0]; x += CHUNK) all.push([x, y]);
  }
  const away = ([x, y]: number[]): number => Math.hypot(x + CHUNK / 2 - number("x"), y + CHUNK / 2 - number("y"));
  return all.sort((a, b) => away(a) - away(b));
}

const keyOf = (corner: number[]): string => [text("seed"), corner].join();

async function make(origin: number[]): Promise<void> {
  const key = keyOf(origin);
  if (chunks.has(key)) return;
  chunks.set(key, await run("forest", { origin, size: [CHUNK, CHUNK], seed: seed() }));
  draw();
}

function forgetDistantChunks(): void {
  if (chunks.size < MOST_CHUNKS) return;
  const needed = new Set(corners().map(keyOf));
  for (const key of chunks.keys()) if (!needed.has(key)) chunks.delete(key);
}

/** The script that makes the forest, as a user of the package would have it. */
async function script(): Promise<File> {
  const source = await (await fetch(new URL("../forest.js", import.meta.url))).text();
  return new File([source.replace("../package/index.js", "pds-sampling")], "forest.js");
}

async function update(signal: AbortSignal): Promise<void> {
  forgetDistantChunks();
  for (const corner of corners()) {
    await Promise.allSettled([making]);
    signal.throwIfAborted();
    making = make(corner);
    await making;
  }
  signal.throwIfAborted();
  const [box, made] = [visible(), corners().map((corner) => chunks.get(keyOf(corner)) ?? [])];
  const layers = LAYERS.map((_, layer) => made.flatMap((chunk) => [...inside(box, chunk[layer])]));
  const points = Float64Array.from(layers.flat());
  const layerOf = layers.flatMap((points, layer) => Array<number>(points.length / 2).fill(layer));
  say(`${counted(layerOf.length, "point")} in view, from ${counted(made.length, "chunk")}.`);
  offer({
    name: "forest",
    code: `forest({ origin: [${box.origin.join(", ")}], size: [${box.size.join(", ")}] }, ${seed()}n)`,
    input: script,
    table: () => ({ points, dimension: 2, layers: layerOf.map((layer) => LAYERS[layer].name) }),
    drawing: () => ({ points, ...box, radius: layerOf.map((layer) => LAYERS[layer].width / 2) }),
  });
}

function draw(): void {
  const { context, width, height } = blank(canvas);
  const [scale, center] = [pixelsPerUnit(), [number("x"), number("y")]];
  context.transform(scale, 0, 0, -scale, width / 2, height / 2);
  // A canvas computes in single precision, so it gets coordinates from the middle of the view.
  const near = (points: Float64Array | number[]): number[] => Array.from(points, (value, at) => value - center[at % 2]);
  const path = (points: number[]): Path2D => new Path2D(`M${near(points).join(" ")}`);
  const { lakes, roads } = landscape(visible());
  Object.assign(context, { fillStyle: "#27548a", strokeStyle: "#6b5d4d", lineWidth: ROAD_WIDTH, lineJoin: "round" });
  for (const lake of lakes) context.fill(path(lake));
  for (const road of roads) context.stroke(path(road));
  for (const corner of corners()) {
    chunks.get(keyOf(corner))?.forEach((points, layer) => {
      dots(context, near(points), LAYERS[layer].width / 2, LEAVES[layer]);
    });
  }
  Object.assign(context, { strokeStyle: "#ffffff70", lineWidth: 1 / scale });
  for (const [x, y] of number("chunks") ? corners().map(near) : []) context.strokeRect(x, y, CHUNK, CHUNK);
}

function move(dx: number, dy: number): void {
  change({ x: (number("x") + dx).toFixed(3), y: (number("y") + dy).toFixed(3) });
}

listen(canvas, {
  drag: (dx, dy) => move(-dx / pixelsPerUnit(), dy / pixelsPerUnit()),
  zoom(factor, x, y) {
    const before = pixelsPerUnit();
    change({ span: (number("span") / factor).toFixed(3) });
    // The place under the pointer stays there.
    const shift = 1 / before - 1 / pixelsPerUnit();
    move(x * shift, -y * shift);
  },
});

find("#jump").addEventListener("click", () => {
  const anywhere = (): number => Math.round((Math.random() - 0.5) * 1e9);
  goTo({ x: anywhere(), y: anywhere() });
});

export const world: View = { update, draw };

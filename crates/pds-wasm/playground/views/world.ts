// The endless world. Every chunk is a window of its own.

import type { SampleOptions } from "../../package/index.js";
import { offer } from "../downloads.js";
import { listen } from "../gestures.js";
import { blank, counted, dots, find, say, type View } from "../page.js";
import { change, number } from "../settings.js";
import { run } from "../work.js";

const CHUNK = 32;
/** Several times as many as can be in view. */
const MOST_CHUNKS = 400;
/** From the deep sea to the peaks. */
const LAND = ["#27548a", "#3478b5", "#57a9d6", "#ead9a0", "#9bd06b", "#55b168", "#2f8a5e", "#a9a9a0", "#f4f6f8"];

/** For each colour of the land, its points, from the chunk's own corner. */
type Chunk = number[][];

const canvas = find<HTMLCanvasElement>("#world");
const chunks = new Map<string, Chunk>();

/** A landscape to tell places apart by. It colours the points, and moves none. */
function colorAt(x: number, y: number): number {
  let height = 0;
  for (let wave = 0; wave < 9; wave++) {
    const [angle, frequency] = [2.4 * wave, 0.045 * 1.3 ** wave];
    height += Math.sin(frequency * (x * Math.cos(angle) + y * Math.sin(angle)) + wave * wave) / 1.25 ** wave;
  }
  return Math.min(Math.max(Math.floor(4 + 1.9 * height), 0), LAND.length - 1);
}

const pixelsPerUnit = (): number => Math.max(canvas.clientWidth, canvas.clientHeight, 1) / number("span");

/** The least box of whole numbers that holds the view. */
function visible(): { origin: number[]; size: number[] } {
  const center = [number("x"), number("y")];
  const half = [canvas.clientWidth, canvas.clientHeight].map((pixels) => pixels / pixelsPerUnit() / 2);
  const origin = center.map((value, axis) => Math.floor(value - half[axis]));
  return { origin, size: center.map((value, axis) => Math.ceil(value + half[axis]) - origin[axis]) };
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

const keyOf = (corner: number[]): string => [number("seed"), number("r"), corner].join();

function windowOn(origin: number[], size: number[]): SampleOptions {
  return { window: true, origin, size, minDistance: number("r"), seed: number("seed") };
}

async function make(corner: number[]): Promise<void> {
  const key = keyOf(corner);
  const { points } = await run("sample", windowOn(corner, [CHUNK, CHUNK]));
  const chunk: Chunk = LAND.map(() => []);
  for (let index = 0; index < points.length; index += 2) {
    const [x, y] = [points[index], points[index + 1]];
    chunk[colorAt(x, y)].push(x - corner[0], y - corner[1]);
  }
  chunks.set(key, chunk);
}

function forgetDistantChunks(): void {
  if (chunks.size < MOST_CHUNKS) return;
  const needed = new Set(corners().map(keyOf));
  for (const key of chunks.keys()) if (!needed.has(key)) chunks.delete(key);
}

/** How many of the chunks' points are in view. */
function countVisible(): number {
  const { origin, size } = visible();
  let count = 0;
  for (const corner of corners()) {
    const isIn = (value: number, axis: number): boolean =>
      value >= origin[axis] - corner[axis] && value < origin[axis] - corner[axis] + size[axis];
    for (const points of chunks.get(keyOf(corner)) ?? []) {
      for (let at = 0; at < points.length; at += 2) count += Number(isIn(points[at], 0) && isIn(points[at + 1], 1));
    }
  }
  return count;
}

async function update(): Promise<void> {
  forgetDistantChunks();
  const missing = corners().filter((corner) => !chunks.has(keyOf(corner)));
  await Promise.all(missing.map(make));
  const { origin, size } = visible();
  const [options, r] = [{ ...windowOn(origin, size), ids: true }, number("r")];
  say(`${counted(countVisible(), "point")} in view, from ${counted(corners().length, "chunk")}.`);
  offer({
    name: "world",
    command: `pds sample --window --origin ${origin} --size ${size.join("x")} -r ${r} --seed ${options.seed} --ids`,
    table: () => run("sample", options),
    drawing: async () => ({ points: (await run("sample", options)).points, origin, size, radius: 0.3 * r }),
  });
}

function draw(): void {
  const { context, width, height } = blank(canvas);
  const scale = pixelsPerUnit();
  for (const corner of corners()) {
    context.save();
    context.translate(width / 2 + scale * (corner[0] - number("x")), height / 2 - scale * (corner[1] - number("y")));
    context.scale(scale, -scale);
    chunks.get(keyOf(corner))?.forEach((points, color) => {
      dots(context, points, 0.42 * number("r"), LAND[color]);
    });
    context.strokeStyle = "#ffffff70";
    context.lineWidth = 1 / scale;
    if (number("chunks")) context.strokeRect(0, 0, CHUNK, CHUNK);
    context.restore();
  }
}

listen(canvas, {
  drag(dx, dy) {
    const scale = pixelsPerUnit();
    change({ x: (number("x") - dx / scale).toFixed(2), y: (number("y") + dy / scale).toFixed(2) });
  },
  zoom: (factor) => change({ span: number("span") / factor }),
});

find("#jump").addEventListener("click", () => {
  const anywhere = (): number => Math.round((Math.random() - 0.5) * 1e9);
  change({ x: anywhere(), y: anywhere() });
});

export const world: View = { update, draw };

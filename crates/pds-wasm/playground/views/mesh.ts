// A mesh, covered or filled with points, and turning.

import { offer, quoted } from "../downloads.js";
import { knot } from "../examples.js";
import { listen } from "../gestures.js";
import { counted, dots, find, fitted, say, type View } from "../page.js";
import { number, seed } from "../settings.js";
import { run, Source } from "../work.js";
import { type Cloud, centered, project } from "./projection.js";

const SHADES = ["#1f4a55", "#245e66", "#2a7478", "#338c88", "#44a596", "#62bda3", "#8fd6b2", "#cdf2cf"];
const RADIANS_A_PIXEL = 0.008;
const RADIANS_A_SECOND = 0.4;

const canvas = find<HTMLCanvasElement>("#mesh");
const source = new Source(knot);
let cloud: Cloud | undefined;
let [yaw, pitch] = [-0.45, 0.35];
let frame = 0;

/** The dots of a solid are small, so that those behind them show. */
const dotRadius = ({ distance, normals }: Cloud): number => (normals ? 0.36 : 0.17) * distance;

async function update(signal: AbortSignal): Promise<void> {
  const settings = { place: number("inside") ? "solid" : "mesh", count: number("points"), seed: seed() } as const;
  const [covering, file] = await source.use(signal, (input) => run("cover", { ...input, ...settings }, signal));
  const { place, count } = settings;
  const shown = centered(covering);
  cloud = shown;
  say(`${counted(covering.count, "point")} ${place === "solid" ? "in" : "on"} ${file.name}`);
  offer({
    name: "points",
    code: `pds sample --${place} ${quoted(file.name)} --count ${count} --seed ${settings.seed} -o points.csv`,
    input: () => file,
    table: () => covering,
    drawing: () => ({ points: project(shown, yaw, pitch, 1)[0], size: [1, 1], radius: dotRadius(shown) }),
  });
}

function draw(): void {
  cancelAnimationFrame(frame);
  if (!cloud || canvas.hidden) return;
  const start = performance.now();
  const context = fitted(canvas, [1, 1], "transparent");
  for (const [shade, points] of project(cloud, yaw, pitch, SHADES.length).entries()) {
    dots(context, points, dotRadius(cloud), SHADES[shade]);
  }
  if (!number("turn")) return;
  frame = requestAnimationFrame(() => {
    yaw += RADIANS_A_SECOND * Math.min((performance.now() - start) / 1000, 0.1);
    draw();
  });
}

listen(canvas, {
  drag(dx, dy) {
    yaw += RADIANS_A_PIXEL * dx;
    pitch += RADIANS_A_PIXEL * dy;
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  },
});

export const mesh: View = { update, draw, open: (file) => source.open(file) };

// A mesh, covered with points and turning.

import { offer, quoted } from "../downloads.js";
import { knot } from "../examples.js";
import { listen } from "../gestures.js";
import { counted, dots, find, fitted, say, type View } from "../page.js";
import { number } from "../settings.js";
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

async function update(): Promise<void> {
  const [count, seed] = [number("points"), number("seed")];
  const [covering, file] = await source.use((input) => run("cover", { ...input, count, seed }));
  const shown = centered(covering);
  cloud = shown;
  say(`${counted(covering.count, "point")} on ${file.name}`);
  offer({
    name: "surface",
    command: `pds sample --mesh ${quoted(file.name)} -r ${covering.minDistance} --seed ${seed}`,
    input: file,
    table: () => covering,
    drawing: () => ({ points: project(shown, yaw, pitch, 1)[0], size: [1, 1], radius: 0.3 * shown.distance }),
  });
}

function draw(): void {
  cancelAnimationFrame(frame);
  if (!cloud || canvas.hidden) return;
  const start = performance.now();
  const context = fitted(canvas, [1, 1], "transparent");
  for (const [shade, points] of project(cloud, yaw, pitch, SHADES.length).entries()) {
    dots(context, points, 0.36 * cloud.distance, SHADES[shade]);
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

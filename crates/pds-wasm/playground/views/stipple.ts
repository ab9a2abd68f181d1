// A photograph in dots.

import { offer, quoted } from "../downloads.js";
import { photograph } from "../examples.js";
import type { Stippling } from "../jobs.js";
import { counted, dots, find, fitted, say, type View } from "../page.js";
import { number, seed } from "../settings.js";
import { run, Source } from "../work.js";

const source = new Source(photograph);
let shown: Stippling | undefined;

async function update(signal: AbortSignal): Promise<void> {
  const [count, gamma, lloyd] = ["dots", "gamma", "lloyd"].map(number);
  const settings = { count, gamma, lloyd, seed: seed() };
  const [stippling, file] = await source.use(signal, (input) => run("stipple", { ...input, ...settings }, signal));
  const { points, size, dotSize } = stippling;
  shown = stippling;
  say(`${counted(points.length / 2, "dot")} for ${file.name}`);
  const flags = Object.entries(settings).map(([name, value]) => `--${name} ${value}`);
  offer({
    name: "dots",
    code: `pds stipple ${quoted(file.name)} ${flags.join(" ")} -o dots.csv`,
    input: () => file,
    table: () => ({ points, dimension: 2 }),
    drawing: () => ({ points, size, radius: dotSize / 2 }),
  });
}

function draw(): void {
  if (shown) dots(fitted(find("#stipple"), shown.size, "#f6f4ee"), shown.points, shown.dotSize / 2, "#11161c");
}

export const stipple: View = { update, draw, open: (file) => source.open(file) };

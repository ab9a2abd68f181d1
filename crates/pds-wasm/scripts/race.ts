// Usage: race.js NAME SIDE SEED RUNS. Fills a square at distance 1 with the package NAME, after a small run to warm up.
// It prints the points and seconds of all the runs, and the largest hole of the last.

import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Points } from "../package/index.js";
import { built } from "./folders.js";

const pds: typeof import("../package/index.js") = await import(pathToFileURL(join(built, "package/index.js")).href);
await pds.init();

type Rival = new (options: object) => { fill(): number[][] };
const load: (name: string) => Rival = createRequire(import.meta.url);

const [name, ...numbers] = process.argv.slice(2);
const [side, firstSeed, runs] = numbers.map(Number);

function fill(side: number, seed: number): { points: Points; count: number } {
  if (name === "pds-sampling") return pds.sample({ size: [side, side], minDistance: 1, seed });
  // The two rivals have different names for the distance.
  const points = new (load(name))({ shape: [side, side], minDistance: 1, radius: 1 }).fill();
  return { points, count: points.length };
}

let last = fill(Math.min(side, 400), 0);
let count = 0;
const start = performance.now();
for (let run = 0; run < runs; run++) {
  last = fill(side, firstSeed + run);
  count += last.count;
}
const seconds = (performance.now() - start) / 1000;
const hole = pds.verify(last.points, { size: [side, side], minDistance: 1 }).largestHole?.radius;
console.log(`${count} ${seconds} ${hole}`);

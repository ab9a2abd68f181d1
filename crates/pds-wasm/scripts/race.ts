// Usage: race.js NAME WORK SIDE SEED RUNS. Does one of the `WORKS` with the package NAME, after some runs to warm up.
// It prints the points and seconds of all the runs, and for a square the largest hole of the last.

import { createRequire } from "node:module";
import type { Points, SampleOptions } from "../package/index.js";
import { pds } from "./loaded.js";

type Rival = new (options: object) => { fill(): number[][] };
const load: (name: string) => Rival = createRequire(import.meta.url);

/** One piece of work as our options, and as the rivals' if they are to race. */
type Work = (side: number, seed: number) => { ours: SampleOptions; theirs?: object };

const WINDOW = 32;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const RAMP = { shape: [1, 256], values: Float64Array.from({ length: 256 }, (_, column) => column / 255) };

const WORKS: Record<string, Work> = {
  // The two rivals have different names for the distance.
  square: (side) => ({ ours: { size: [side, side] }, theirs: { shape: [side, side], radius: 1 } }),
  cube: (side) => ({ ours: { size: [side, side, side] } }),
  ramp: (side) => ({ ours: { size: [side, side], maxDistance: 3, density: RAMP } }),
  // The windows of successive seeds are spread evenly along a ramp that is `side` wide.
  window: (side, seed) => {
    const [left, size] = [((seed * GOLDEN) % 1) * (side - WINDOW), [WINDOW, WINDOW]];
    return {
      ours: { window: true, origin: [left, 0], size, maxDistance: 3, density: { ...RAMP, size: [side, side] } },
      theirs: { shape: size, maxDistance: 3, distanceFunction: ([x]: number[]) => (left + x) / side },
    };
  },
};

const [name, work, ...numbers] = process.argv.slice(2);
const [side, firstSeed, runs] = numbers.map(Number);

function fill(side: number, seed: number): { points: Points; count: number } {
  const { ours, theirs } = WORKS[work](side, seed);
  if (name === "pds-sampling") return pds.sample({ ...ours, minDistance: 1, seed });
  const points = new (load(name))({ ...theirs, minDistance: 1 }).fill();
  return { points, count: points.length };
}

// Node compiles a function for speed only once it has run for a while.
const WARM_UP_MILLISECONDS = 500;
const small = Math.min(side, work === "cube" ? 20 : 200);
let last = fill(small, 0);
for (const end = performance.now() + WARM_UP_MILLISECONDS; performance.now() < end; ) fill(small, 0);

let count = 0;
const start = performance.now();
for (let run = 0; run < runs; run++) {
  last = fill(side, firstSeed + run);
  count += last.count;
}
const seconds = (performance.now() - start) / 1000;
const verdict = work === "square" ? pds.verify(last.points, { size: [side, side], minDistance: 1 }) : undefined;
console.log(`${count} ${seconds} ${verdict?.largestHole?.radius ?? Number.NaN}`);

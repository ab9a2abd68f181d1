// The work, which runs in the worker.

import { type SampleOptions, type Samples, sample } from "../package/index.js";
import { forSample } from "../package/options.js";
import * as wasm from "../package/wasm/pds.js";

export type Progress = (done: number) => void;

/** A file's bytes come only the first time; after that, the job uses what it read last. */
export interface Input {
  name: string;
  bytes?: Uint8Array;
}

/** Sets in a mean spectrum. One alone is mostly speckle. */
const SETS = 10;
/** The highest frequency shown, in cycles per least distance. */
const REACH = 3;

function remembering<T>(read: (name: string, bytes: Uint8Array) => T): (input: Input) => T {
  let last: T;
  return ({ name, bytes }) => {
    if (bytes) last = read(name, bytes);
    return last;
  };
}

const imageOf = remembering(wasm.readImage);
const meshOf = remembering(wasm.readMesh);

export interface Study {
  points: Float64Array;
  /** Points that can still be added. */
  holes: Float64Array;
  /** A square image. */
  spectrum: Float64Array;
}

function study(request: { algorithm: string; side: number; seed: number }, progress: Progress): Study {
  const { algorithm, side, seed } = request;
  const size = [side, side];
  const sets = Array.from({ length: SETS }, (_, set) => {
    progress(set / SETS);
    return wasm.sample({ ...forSample({ size, minDistance: 1, seed: BigInt(seed) + BigInt(set) }), algorithm });
  });
  const [{ points, minDistance }] = sets;
  const holes = sample({ size, minDistance, existing: points }).points;
  const all = sets.map((set) => set.points);
  return { points, holes, spectrum: wasm.spectrum(all, side, REACH) };
}

export interface Stippling {
  points: Float64Array;
  dotSize: number;
  size: number[];
}

function stipple(request: Input & { count: number; gamma: number; seed: number }, onProgress: Progress): Stippling {
  const { width, height, grey } = imageOf(request);
  const dots = wasm.stipple(grey, { ...request, width, height, seed: BigInt(request.seed), onProgress });
  return { ...dots, size: [width, height] };
}

/** Points in a unit of area, at distance 1. */
const DENSITY = 0.7;

export type Covering = Samples & { isYUp: boolean };

/** About `count` points. A round distance takes one run, where an exact count takes several. */
function cover(request: Input & { count: number; seed: number }, onProgress: Progress): Covering {
  const { vertices, faces, area, isYUp } = meshOf(request);
  const minDistance = Number(Math.sqrt((DENSITY * area) / request.count).toPrecision(3));
  return { ...sample({ mesh: { vertices, faces }, minDistance, seed: request.seed, onProgress }), isYUp };
}

export const jobs = {
  algorithms: (_: undefined): ReturnType<typeof wasm.algorithms> => wasm.algorithms(),
  sample: (options: SampleOptions): Samples => sample(options),
  study,
  stipple,
  cover,
};

export type Jobs = typeof jobs;
export type Answer = { done: number } | { result: unknown } | { error: string };

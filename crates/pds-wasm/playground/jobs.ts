// The work, which runs in the worker.

import { type Samples, sample } from "../package/index.js";
import { guarded } from "../package/module.js";
import { forSample } from "../package/options.js";
import * as wasm from "../package/wasm/pds.js";
import { type Box, forest } from "./forest.js";

export type Progress = (done: number) => void;

export interface Input {
  file: File;
  /** Differs for each file that a view opens, so that a worker reads it only once. */
  version: number;
}

/** Sets in a mean spectrum. One alone is mostly speckle. */
const SETS = 10;
/** The highest frequency shown, in cycles per least distance. */
const REACH = 3;

function remembering<T>(read: (name: string, bytes: Uint8Array) => T): (input: Input) => Promise<T> {
  let last: { version: number; contents: T } | undefined;
  return async ({ file, version }) => {
    if (last?.version !== version) {
      const bytes = new Uint8Array(await file.arrayBuffer());
      last = { version, contents: guarded(() => read(file.name, bytes)) };
    }
    return last.contents;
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

function study(request: { algorithm: string; side: number; seed: bigint }, progress: Progress): Study {
  const { algorithm, side, seed } = request;
  const size = [side, side];
  const sets = Array.from({ length: SETS }, (_, set) => {
    progress(set / SETS);
    const options = forSample({ size, minDistance: 1, seed: BigInt.asUintN(64, seed + BigInt(set)) });
    return guarded(() => wasm.sample({ ...options, algorithm }));
  });
  const [{ points, minDistance }] = sets;
  const holes = sample({ size, minDistance, existing: points }).points;
  const all = sets.map((set) => set.points);
  return { points, holes, spectrum: guarded(() => wasm.spectrum(all, side, REACH)) };
}

export interface Stippling {
  points: Float64Array;
  dotSize: number;
  size: number[];
}

type Request<Settings> = Input & Settings & { count: number; seed: bigint };

async function stipple(request: Request<{ gamma: number; lloyd: number }>, onProgress: Progress): Promise<Stippling> {
  const { width, height, grey } = await imageOf(request);
  const dots = guarded(() => wasm.stipple(grey, { ...request, width, height, onProgress }));
  return { ...dots, size: [width, height] };
}

export type Covering = Samples & { isYUp: boolean };

async function cover(request: Request<{ place: "mesh" | "solid" }>, onProgress: Progress): Promise<Covering> {
  const { isYUp, ...mesh } = await meshOf(request);
  return { ...sample({ [request.place]: mesh, count: request.count, seed: request.seed, onProgress }), isYUp };
}

export const jobs = {
  algorithms: (_: undefined): ReturnType<typeof wasm.algorithms> => wasm.algorithms(),
  forest: ({ seed, ...box }: Box & { seed: bigint }): Float64Array[] => forest(box, seed),
  study,
  stipple,
  cover,
};

export type Jobs = typeof jobs;
export type Answer = { done: number } | { result: unknown } | { error: string };

import { guarded } from "./module.js";
import { forPack, forSample, forThin, forVerify } from "./options.js";
import type {
  Packing,
  PackOptions,
  Points,
  SampleOptions,
  Samples,
  ThinOptions,
  Verdict,
  VerifyOptions,
} from "./types.js";
import { flat } from "./values.js";
import * as wasm from "./wasm/pds.js";

export { init, type ModuleSource } from "./module.js";
export type * from "./types.js";

/**
 * Fills a place with points that are no closer than a distance, until no room is left.
 * A seed gives the same points on every machine, and the same as the command `pds sample`.
 */
export function sample(options: SampleOptions): Samples {
  const checked = forSample(options);
  const { distances, ids, extras, columns, ...rest } = guarded(() => wasm.sample(checked));
  const samples: Samples = { ...rest, count: rest.points.length / rest.dimension };
  const take = (first: string, width: number): Float64Array<ArrayBuffer> => {
    const start = columns.indexOf(first);
    const source = (index: number): number => Math.floor(index / width) * columns.length + start + (index % width);
    return new Float64Array(samples.count * width).map((_, index) => extras[source(index)]);
  };
  if (options.density || options.weights || options.distances) samples.distances = distances;
  if (options.ids) samples.ids = ids;
  if (columns.includes("face")) samples.faces = new Uint32Array(take("face", 1));
  if (columns.includes("b0")) samples.weights = take("b0", 3);
  if (columns.includes("nx")) samples.normals = take("nx", 3);
  if (columns.includes("gap")) samples.gaps = take("gap", 1);
  return samples;
}

/**
 * Chooses a well-spaced subset of `points` that leaves none uncovered. It gives their indices, ascending by default.
 * With a count and `order: "farthest"`, this is farthest-point sampling.
 */
export function thin(points: Points, options: ThinOptions): Uint32Array<ArrayBuffer> {
  const [checked, coordinates] = forThin(options, points);
  return guarded(() => wasm.thin(coordinates, checked));
}

/**
 * Places disks or balls of given sizes, none overlapping another or a wall. The largest go first, each at a random
 * place among those where it fits.
 */
export function pack(options: PackOptions): Packing {
  const checked = forPack(options);
  return guarded(() => wasm.pack(checked));
}

/** Checks any points: that they are inside the place, that none are too close, and that no room is left. */
export function verify(points: Points, options: VerifyOptions): Verdict {
  const checked = forVerify(options);
  const coordinates = flat(points, "points", checked.dimension);
  return guarded(() => wasm.verify(coordinates, checked));
}

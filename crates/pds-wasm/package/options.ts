// Checks of each call's options as a whole. The module judges the values themselves.

import { distancesAt, tabulate } from "./functions.js";
import { guarded } from "./module.js";
import { mask, mesh, obstacles, polygon, within } from "./shapes.js";
import type { DensityFunction } from "./types.js";
import type { Check, Fields } from "./values.js";
import { callback, flag, flat, isList, list, number, numbers, oneOf, record, seed, whole, wholes } from "./values.js";
import { bounds } from "./wasm/pds.js";

const periodic: Check<boolean | boolean[]> = (value, name) =>
  isList(value) ? Array.from(value, (axis, index) => flag(axis, `${name}[${index}]`)) : flag(value, name);

const shape: Check<Float64Array> = (value, name) => wholes(numbers(value, name), name);
const grid = record({ shape, values: numbers, size: numbers, origin: numbers, repeat: flag }, ["shape", "values"]);
type Varying = DensityFunction | ReturnType<typeof grid>;
const density: Check<Varying> = (value, name) =>
  typeof value === "function" ? (value as DensityFunction) : grid(value, name);
const weights: Check<Varying> = (value, name) =>
  isList(value) ? { values: numbers(value, name) } : density(value, name);

const range = record({ min: number, max: number }, ["min", "max"]);
const sizes = (value: unknown, name: string): Float64Array | ReturnType<typeof range> =>
  isList(value) ? numbers(value, name) : range(value, name);

/** What every call takes. Obstacles are checked later, once the dimension is known. */
const COMMON = {
  within,
  margin: number,
  obstacles: (value: unknown): unknown => value,
  clearance: number,
  count: whole,
  seed,
  onProgress: callback,
};

const CHOICE = {
  minDistance: number,
  maxDistance: number,
  density,
  distances: numbers,
  rule: oneOf("smaller", "mean", "larger"),
  limit: whole,
  order: oneOf("tile", "arrival", "farthest"),
  existing: list,
};

const REGION = {
  size: numbers,
  origin: numbers,
  periodic,
  ball: number,
  polygon,
  mask,
  solid: mesh,
  height: number,
  precision: oneOf("f64", "f32"),
};

const SAMPLE = {
  ...REGION,
  window: flag,
  sphere: number,
  mesh,
  twoSided: flag,
  ...CHOICE,
  weights,
  maxWeight: number,
  cellSize: number,
  ...COMMON,
  ids: flag,
};

const THIN = { ...CHOICE, ...COMMON, dimension: whole, priority: numbers, period: numbers };
const PACK = { ...REGION, ...COMMON, sizes, fraction: number, partial: flag };
const LENIENCY = { allowHoles: flag, tolerance: number };

type Options = Fields<typeof SAMPLE>;

/** The names of the options that are set, which the module checks against its table of what combines. */
function given(options: object, prefix = ""): string[] {
  const isSet = (value: unknown): boolean => value !== undefined && value !== false;
  return Object.entries(options).flatMap(([name, value]) => (isSet(value) ? [prefix + name] : []));
}

function dimensionOf({ size, origin, mesh, solid, sphere }: Options): number {
  const dimension = (size ?? origin)?.length ?? (mesh || solid || sphere !== undefined ? 3 : 2);
  if (dimension === 2 || dimension === 3) return dimension;
  throw new RangeError(`${size ? "size" : "origin"} must have 2 or 3 numbers, not ${dimension}`);
}

/** Options as the module takes them. */
interface Completed {
  dimension: number;
  given: string[];
  existing?: Float64Array;
  [name: string]: unknown;
}

/** Completes the options whose form depends on the dimension. */
function complete(options: Pick<Options, "existing" | "obstacles">, dimension: number): Completed {
  return {
    ...options,
    given: given(options),
    dimension,
    existing: options.existing && flat(options.existing, "existing", dimension),
    obstacles: options.obstacles === undefined ? undefined : obstacles(options.obstacles, dimension),
  };
}

function addGrid(completed: Completed, name: string, values: ReturnType<typeof grid>): void {
  completed[name] = { origin: new Float64Array(values.size?.length ?? 0), ...values };
  completed.given.push(...given(values, `${name}.`));
}

function completeSampling(options: Options): Completed {
  if (options.mask && !options.size) throw new TypeError("mask needs size");
  const base = dimensionOf(options);
  const dimension = options.height === undefined ? base : 3;
  const zero = new Float64Array(base);
  const completed: Completed = {
    size: zero.map(() => 1),
    origin: zero,
    ...complete(options, dimension),
    periodic: Array.isArray(options.periodic) ? options.periodic : Array(dimension).fill(options.periodic),
  };
  for (const name of ["density", "weights"] as const) {
    const values = options[name];
    if (typeof values === "function") {
      const box = guarded(() => bounds(completed));
      completed[name] = tabulate(values, name, options, box, Boolean(options.mesh ?? options.sphere));
    } else if (values) {
      addGrid(completed, name, values);
    }
  }
  if (options.cellSize !== undefined && typeof (options.density ?? options.weights) !== "function") {
    throw new TypeError("cellSize needs a function for density or weights");
  }
  return completed;
}

/** The options of a thinning, and the `rows` to be thinned as flat numbers. */
function completeThinning(options: Fields<typeof THIN>, rows: unknown, name: string): [Completed, Float64Array] {
  const first = list(rows, name)[0];
  const stated = options.dimension ?? (isList(first) ? first.length : undefined);
  if (stated === undefined && first !== undefined) throw new TypeError("flat points need dimension, such as 2 or 3");
  if (stated === 0) throw new RangeError("dimension must be at least 1");
  const dimension = stated ?? 2;
  const cloud = flat(rows, name, dimension);
  const { density, minDistance, maxDistance, ...rest } = options;
  if (typeof density !== "function" || options.distances) {
    const completed = complete(options, dimension);
    if (typeof density === "object") addGrid(completed, "density", density);
    return [completed, cloud];
  }
  // The points are known, so the function needs no grid.
  const at = (points: Float64Array): Float64Array => distancesAt(density, options, points, dimension);
  const completed = complete(Object.assign(rest, { distances: at(cloud) }), dimension);
  return [{ ...completed, existingDistances: completed.existing && at(completed.existing) }, cloud];
}

export function forSample(options: unknown): Completed {
  return completeSampling(record(SAMPLE)(options, "options"));
}

export function forThin(options: unknown, points: unknown): [Completed, Float64Array] {
  return completeThinning(record(THIN)(options, "options"), points, "points");
}

export function forPack(options: unknown): Completed {
  const checked = record(PACK, ["sizes"])(options, "options");
  const { sizes, count, fraction } = checked;
  const amounts = [count, fraction].filter((amount) => amount !== undefined).length;
  if (sizes instanceof Float64Array) {
    if (amounts > 0) throw new TypeError("count and fraction need a range of sizes, such as { min: 1, max: 3 }");
    return completeSampling(checked);
  }
  if (amounts !== 1) throw new TypeError("a range of sizes needs either count or fraction");
  return { ...completeSampling(checked), range: Float64Array.of(sizes?.min ?? 0, sizes?.max ?? 0) };
}

export function forVerify(options: unknown): Completed {
  const { subsetOf, diameters } = Object(options) as { subsetOf?: unknown; diameters?: unknown };
  if (diameters !== undefined) return completeSampling(record({ ...PACK, diameters: numbers })(options, "options"));
  if (subsetOf === undefined) return completeSampling(record({ ...SAMPLE, ...LENIENCY })(options, "options"));
  const checked = record({ ...THIN, ...LENIENCY, subsetOf: list })(options, "options");
  const [completed, cloud] = completeThinning(checked, subsetOf, "subsetOf");
  return { ...completed, subsetOf: cloud };
}

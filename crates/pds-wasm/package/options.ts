// Checks of each call's options as a whole. The module judges the values themselves.

import { polygon } from "./polygon.js";
import type { Check, Fields } from "./values.js";
import { callback, flag, flat, isList, list, number, numbers, oneOf, record, seed, whole, wholes } from "./values.js";

const periodic: Check<boolean | boolean[]> = (value, name) =>
  isList(value) ? Array.from(value, (axis, index) => flag(axis, `${name}[${index}]`)) : flag(value, name);

const triples: Check<Float64Array> = (value, name) => flat(value, name, 3);
const indices: Check<Float64Array> = (value, name) => wholes(triples(value, name), name);
const shape: Check<Float64Array> = (value, name) => wholes(numbers(value, name), name);

const CHOICE = {
  minDistance: number,
  distances: numbers,
  rule: oneOf("smaller", "mean", "larger"),
  count: whole,
  limit: whole,
  seed,
  order: oneOf("tile", "arrival", "farthest"),
  existing: list,
  onProgress: callback,
};

const SAMPLE = {
  size: numbers,
  origin: numbers,
  periodic,
  window: flag,
  ball: number,
  sphere: number,
  polygon,
  mask: record({ width: whole, height: whole, values: numbers }, ["width", "height", "values"]),
  mesh: record({ vertices: triples, faces: indices }, ["vertices", "faces"]),
  solid: record({ vertices: triples, faces: indices }, ["vertices", "faces"]),
  height: number,
  twoSided: flag,
  ...CHOICE,
  density: record({ shape, values: numbers, size: numbers, origin: numbers, repeat: flag }, ["shape", "values"]),
  maxDistance: number,
  ids: flag,
  precision: oneOf("f64", "f32"),
};

const THIN = { ...CHOICE, dimension: whole, priority: numbers, period: numbers };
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
  [name: string]: unknown;
}

function completeSampling(options: Options): Completed {
  if (options.mask && !options.size) throw new TypeError("mask needs size");
  const base = dimensionOf(options);
  const dimension = options.height === undefined ? base : 3;
  const zero = new Float64Array(base);
  return {
    size: zero.map(() => 1),
    origin: zero,
    ...options,
    given: [...given(options), ...given(options.density ?? {}, "density.")],
    dimension,
    periodic: Array.isArray(options.periodic) ? options.periodic : Array(dimension).fill(options.periodic),
    existing: options.existing && flat(options.existing, "existing", dimension),
    density: options.density && { origin: new Float64Array(dimension), ...options.density },
  };
}

function completeThinning(options: Fields<typeof THIN>, points: unknown): Completed {
  const rows = list(points, "points");
  const dimension = options.dimension ?? (isList(rows[0]) ? rows[0].length : undefined);
  if (dimension === undefined && rows.length > 0) throw new TypeError("flat points need dimension, such as 2 or 3");
  if (dimension === 0) throw new RangeError("dimension must be at least 1");
  const width = dimension ?? 2;
  const existing = options.existing && flat(options.existing, "existing", width);
  return { ...options, given: given(options), dimension: width, existing };
}

export function forSample(options: unknown): Completed {
  return completeSampling(record(SAMPLE)(options, "options"));
}

export function forThin(options: unknown, points: unknown): Completed {
  return completeThinning(record(THIN)(options, "options"), points);
}

export function forVerify(options: unknown): Completed {
  const { subsetOf } = Object(options) as { subsetOf?: unknown };
  if (subsetOf === undefined) return completeSampling(record({ ...SAMPLE, ...LENIENCY })(options, "options"));
  const completed = completeThinning(record({ ...THIN, ...LENIENCY, subsetOf: list })(options, "options"), subsetOf);
  return { ...completed, subsetOf: flat(subsetOf, "subsetOf", completed.dimension) };
}

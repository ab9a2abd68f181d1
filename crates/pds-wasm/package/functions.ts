// A function of the coordinates, read into the values that the module takes.
//
// The grid's cells lie on a lattice that is fixed in the world, and their width is a power of two. So every window
// computes the same centre for a cell, without rounding, and gets the same value there.

import type { DensityFunction } from "./types.js";
import type { Bounds } from "./wasm/pds.js";

/** A window's points depend on places up to this many greatest distances away. `WINDOW_BORDER` in pds-geom is the same. */
const BORDER = 12;
/** The module keeps several copies of a grid, at 8 bytes a cell. */
const MOST_CELLS = 2 ** 24;

type Name = "density" | "weights";

/** The options that bear on the grid. */
interface Needs {
  window?: boolean;
  count?: number;
  minDistance?: number;
  maxDistance?: number;
  maxWeight?: number;
  cellSize?: number;
}

function positive(options: Needs, key: Exclude<keyof Needs, "window">, user: string): number {
  const value = options[key];
  if (value === undefined) throw new TypeError(`${user} needs ${key}`);
  if (value > 0 && value < Infinity) return value;
  throw new RangeError(`${key} must be positive and finite, not ${value}`);
}

function checked(value: unknown, name: Name, point: number[]): number {
  // A weight of NaN counts as zero.
  const isValid = (value: number): boolean =>
    name === "density" ? value >= 0 && value <= 1 : !(value < 0 || value === Infinity);
  if (typeof value === "number" && isValid(value)) return value;
  const wanted = name === "density" ? "a number from 0 to 1" : "a finite number that is not negative";
  throw new RangeError(`${name} must give ${wanted}, but gives ${String(value)} at (${point.join(", ")})`);
}

/** The greatest power of two that is no more than `cellSize`, or than what the distance calls for. */
function cellWidth(name: Name, options: Needs, { low, measure }: Bounds, isSurface: boolean): number {
  const given = (key: "cellSize" | "count" | "minDistance"): number => positive(options, key, `a function for ${name}`);
  // A count scales the distances, and the least of them is then taken to be half the usual gap.
  const least = (): number =>
    options.count === undefined
      ? given("minDistance")
      : (measure / given("count")) ** (1 / (low.length - Number(isSurface))) / 2;
  const most = options.cellSize === undefined ? least() / (low.length === 2 ? 2 : 1) : given("cellSize");
  let width = 1;
  while (width > most) width /= 2;
  while (2 * width <= most && width < Infinity) width *= 2;
  return width;
}

/** The values of `field` on a grid that covers the place, and for a window all that its points depend on. */
export function tabulate(
  field: DensityFunction,
  name: Name,
  options: Needs,
  bounds: Bounds,
  isSurface: boolean,
): object {
  const width = cellWidth(name, options, bounds, isSurface);
  const user = `a window with a function for ${name}`;
  if (options.window && name === "weights") positive(options, "maxWeight", user);
  const border = options.window ? BORDER * positive(options, "maxDistance", user) + width : 0;
  const first = bounds.low.map((low) => Math.floor((low - border) / width));
  const cells = bounds.high.map((high, axis) => Math.max(Math.ceil((high + border) / width) - first[axis], 1));
  const count = cells.reduce((all, along) => all * along);
  if (!(count <= MOST_CELLS)) {
    throw new RangeError(`${name} would be read in ${count} cells ${width} wide, over ${MOST_CELLS}; raise cellSize`);
  }

  const values = new Float64Array(count);
  const [columns, rows, layers = 1] = cells;
  const center = (axis: number, cell: number): number => (first[axis] + cell + 0.5) * width;
  const point = Array.from(first);
  const read = field as (...point: number[]) => unknown;
  for (let layer = 0, index = 0; layer < layers; layer++) {
    if (point.length === 3) point[2] = center(2, layer);
    for (let row = 0; row < rows; row++) {
      point[1] = center(1, row);
      for (let column = 0; column < columns; column++) {
        point[0] = center(0, column);
        const value = point.length === 2 ? read(point[0], point[1]) : read(point[0], point[1], point[2]);
        values[index++] = checked(value, name, point);
      }
    }
  }
  // The sampler's darts follow the range of a density's values. Two corners beyond the border state it in full.
  if (options.window && name === "density") [values[0], values[count - 1]] = [0, 1];
  const scaled = (all: Float64Array): Float64Array => all.map((along) => along * width);
  return { shape: cells.slice().reverse(), values, origin: scaled(first), size: scaled(cells) };
}

/** The distance that a `density` gives to each of `points`. */
export function distancesAt(
  density: DensityFunction,
  options: Needs,
  points: Float64Array,
  dimension: number,
): Float64Array {
  const [least, most] = (["minDistance", "maxDistance"] as const).map((key) => positive(options, key, "density"));
  if (most < least) throw new RangeError(`maxDistance must be at least minDistance (${least}), not ${most}`);
  return new Float64Array(points.length / dimension).map((_, row) => {
    const point = [...points.subarray(row * dimension, (row + 1) * dimension)];
    return least + (most - least) * checked(Reflect.apply(density, undefined, point), "density", point);
  });
}

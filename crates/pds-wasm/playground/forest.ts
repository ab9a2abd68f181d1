// An endless forest of trees, bushes and herbs, with lakes and roads. Any box of it can be made alone.

import { type Obstacle, sample } from "../package/index.js";

export interface Box {
  origin: number[];
  size: number[];
}

/** From the first to be planted to the last: each layer's least and greatest distance, and a plant's width. */
export const LAYERS = [
  { name: "tree", least: 4.5, most: 12, width: 4.2 },
  { name: "bush", least: 2.2, most: 6, width: 1.8 },
  { name: "herb", least: 1, most: 1.8, width: 0.6 },
];
export const ROAD_WIDTH = 4;
/** Roads are this far apart, and each square of this side between them has a lake. */
const BLOCK = 128;
/** A road bends this often. */
const STRETCH = 4;

/** A number from 0 to 1 for each pair of whole numbers. */
function hash(column: number, row: number): number {
  let bits = Math.imul(column, 0x9e3779b1) ^ Math.imul(row + 0x7f4a7c15, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return ((bits ^ (bits >>> 13)) >>> 0) / 2 ** 32;
}

/** Smooth noise from 0 to 1, with features about one unit wide. */
function noise(x: number, y: number): number {
  const [column, row] = [Math.floor(x), Math.floor(y)];
  const blend = (from: number, to: number, share: number): number => from + (to - from) * share ** 2 * (3 - 2 * share);
  const along = (row: number): number => blend(hash(column, row), hash(column + 1, row), x - column);
  return blend(along(row), along(row + 1), y - row);
}

/** 0 in the thick of the woods, and 1 in a clearing. */
const openness = (x: number, y: number): number => Math.min(Math.max(2.2 * noise(x / 36, y / 36) - 0.6, 0), 1);

function grown({ origin, size }: Box, by: number): Box {
  return { origin: origin.map((low) => low - by), size: size.map((side) => side + 2 * by) };
}

/** The numbers of the steps along an axis that cover a box, with one more at each end. */
function steps({ origin, size }: Box, axis: number, step: number): number[] {
  const first = Math.floor(origin[axis] / step) - 1;
  return Array.from({ length: Math.ceil(size[axis] / step) + 4 }, (_, index) => first + index);
}

function lake(column: number, row: number): number[] {
  const [x, y] = [(column + 0.1 + 0.3 * hash(column, row)) * BLOCK, (row + 0.15) * BLOCK];
  return Array.from({ length: 48 }, (_, corner) => {
    const [dx, dy] = [Math.cos((corner * Math.PI) / 24), Math.sin((corner * Math.PI) / 24)];
    const radius = 8 + 14 * noise(dx + 5 * column, dy + 5 * row);
    return [x + 1.3 * radius * dx, y + radius * dy];
  }).flat();
}

/** The outlines of the lakes and the middle lines of the roads that may touch a box. */
export function landscape(box: Box): { lakes: number[][]; roads: number[][] } {
  const [columns, rows] = [steps(box, 0, BLOCK), steps(box, 1, BLOCK)];
  const road = (row: number): number[] =>
    steps(box, 0, STRETCH).flatMap((bend) => [bend * STRETCH, (row - 0.3 + 0.26 * noise(bend / 12, row)) * BLOCK]);
  return { lakes: rows.flatMap((row) => columns.map((column) => lake(column, row))), roads: rows.map(road) };
}

/** The plants of the first `layers` layers in a box, as x, y, x, y for each layer. Call `init` first. */
export function forest(box: Box, seed: bigint, layers: number = LAYERS.length): Float64Array[] {
  if (layers === 0) return [];
  const { least, most, width } = LAYERS[layers - 1];
  // A window depends on all that comes within 12 greatest distances of it, and an obstacle acts from further out.
  const around = grown(box, 12 * most + (LAYERS[0].width + width) / 2);
  const earlier = forest(around, seed, layers - 1);
  const { lakes, roads } = landscape(around);
  const obstacles: Obstacle[] = [
    ...lakes.map((polygon) => ({ polygon })),
    ...roads.map((line) => ({ line, distance: ROAD_WIDTH })),
    ...earlier.map((points, layer) => ({ points, distance: LAYERS[layer].width })),
  ];
  const { points } = sample({
    ...box,
    window: true,
    minDistance: least,
    maxDistance: most,
    density: openness,
    cellSize: least,
    obstacles,
    clearance: width / 2,
    seed: BigInt.asUintN(64, seed + BigInt(layers)),
  });
  return [...earlier.map((points) => inside(box, points)), points];
}

/** Those of the points that a box holds. Its high sides belong to its neighbours. */
export function inside({ origin, size }: Box, points: Float64Array): Float64Array {
  const holds = (at: number, axis: number): boolean =>
    origin[axis] <= points[at + axis] && points[at + axis] < origin[axis] + size[axis];
  return points.filter((_, index) => holds(index - (index % 2), 0) && holds(index - (index % 2), 1));
}

// Checks of polygons, masks, meshes and obstacles, which may be given as plain numbers or as GeoJSON.

import type { GeoJson } from "./types.js";
import type { Check } from "./values.js";
import { flat, isList, list, number, numbers, record, refuse, whole, wholes } from "./values.js";

/** A polygon's outer ring, and then its holes. */
type Part = Float64Array[];

/** A GeoJSON geometry of one point, line or polygon, with its feature's property `r` and its name for errors. */
interface Geometry {
  type: string;
  coordinates: unknown;
  distance: unknown;
  name: string;
}

function each<T>(value: unknown, name: string, convert: Check<T>): T[] {
  return Array.from(list(value, name), (item, index) => convert(item, `${name}[${index}]`));
}

/** The single geometries in any GeoJSON. They must be of the given `types`. */
function geometries(value: unknown, name: string, types: string[], distance?: unknown): Geometry[] {
  if (typeof value !== "object" || value === null) return refuse(name, "coordinates or GeoJSON", value);
  const { type, coordinates, geometry, properties, ...members } = value as GeoJson;
  if (type === "Feature") {
    return geometry === null ? [] : geometries(geometry, `${name}.geometry`, types, Object(properties).r);
  }
  if (type === "FeatureCollection" || type === "GeometryCollection") {
    const key = type === "FeatureCollection" ? "features" : "geometries";
    return each(members[key], `${name}.${key}`, (item, name) => geometries(item, name, types, distance)).flat();
  }
  const single = types.find((single) => type === single || type === `Multi${single}`);
  if (!single) return refuse(`${name}.type`, `${types.join(", ")}, or a feature or collection of them`, type);
  const one = (coordinates: unknown, name: string): Geometry => ({ type: single, coordinates, distance, name });
  const where = `${name}.coordinates`;
  return type === single ? [one(coordinates, where)] : each(coordinates, where, one);
}

const position = (value: unknown, name: string, axes = 2): unknown[] => Array.from(list(value, name)).slice(0, axes);
const path: Check<Float64Array> = (value, name) => flat(each(value, name, position), name, 2);
const part = ({ coordinates, name }: Geometry): Part => each(coordinates, name, path);

/** The parts of one ring, or of GeoJSON. */
export const polygon: Check<Part[]> = (value, name) =>
  isList(value) ? [[flat(value, name, 2)]] : geometries(value, name, ["Polygon"]).map(part);

const triples: Check<Float64Array> = (value, name) => flat(value, name, 3);
const indices: Check<Float64Array> = (value, name) => wholes(triples(value, name), name);
const PIXELS = { width: whole, height: whole, values: numbers };

export const mesh = record({ vertices: triples, faces: indices }, ["vertices", "faces"]);
export const mask = record(PIXELS, ["width", "height", "values"]);
const placedMask = record({ ...PIXELS, origin: numbers, size: numbers }, ["width", "height", "values", "size"]);

function shape(value: unknown, name: string): object {
  if ("faces" in Object(value)) return mesh(value, name);
  if ("width" in Object(value)) return { origin: new Float64Array(2), ...placedMask(value, name) };
  return { polygon: polygon(value, name) };
}

/** One shape, or an array of them. An array of numbers, or of pairs of them, is one ring. */
export const within: Check<object[]> = (value, name) => {
  const isNumber = (item: unknown): boolean => typeof item === "number";
  const isRing = (items: ArrayLike<unknown>): boolean =>
    isNumber(items[0]) || (isList(items[0]) && items[0].length <= 3 && isNumber(items[0][0]));
  return isList(value) && !isRing(value) ? each(value, name, shape) : [shape(value, name)];
};

function pointGroup(value: unknown, distance: number | Float64Array, name: string, axes: number): object {
  const first = list(value, name)[0];
  // Beside a surface in space, a point with two coordinates stands for an upright post.
  const dimension = isList(first) && first.length === 2 ? 2 : axes;
  const points = flat(value, name, dimension);
  const count = points.length / dimension;
  const distances = typeof distance === "number" ? new Float64Array(count).fill(distance) : distance;
  if (distances.length === count) return { points, dimension, distances };
  throw new RangeError(`${name} has ${count} points, but ${distances.length} distances`);
}

function fromGeoJson(geometry: Geometry, axes: number): object {
  const { type, coordinates, name } = geometry;
  const distance = number(geometry.distance ?? 0, `the property r for ${name}`);
  if (type === "Point") return pointGroup([position(coordinates, name, axes)], distance, name, axes);
  return type === "Polygon" ? { polygon: [part(geometry)], distance } : { line: path(coordinates, name), distance };
}

const plainObstacle = record({
  points: list,
  line: (value, name) => flat(value, name, 2),
  polygon,
  distance: (value, name) => (isList(value) ? numbers(value, name) : number(value, name)),
  clearance: number,
});

function obstacle(value: unknown, name: string, axes: number): object[] {
  if ("type" in Object(value)) {
    return geometries(value, name, ["Point", "LineString", "Polygon"]).map((one) => fromGeoJson(one, axes));
  }
  const { distance = 0, clearance, ...figure } = plainObstacle(value, name);
  if (Object.keys(figure).length !== 1) throw new TypeError(`${name} must have one of points, line and polygon`);
  if (figure.points) return [{ ...pointGroup(figure.points, distance, `${name}.points`, axes), clearance }];
  return [{ ...figure, distance: number(distance, `${name}.distance`), clearance }];
}

/** One obstacle or an array of them, as groups of one kind each, in a place with so many `axes`. */
export function obstacles(value: unknown, axes: number): object[] {
  const groups = (item: unknown, name: string): object[] => obstacle(item, name, axes);
  return isList(value) ? each(value, "obstacles", groups).flat() : groups(value, "obstacles");
}

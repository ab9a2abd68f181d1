import type { GeoJson } from "./types.js";
import { flat, isList, list, refuse } from "./values.js";

/** A polygon's outer ring, and then its holes. */
type Part = Float64Array[];

/** The parts of one ring, or of GeoJSON. */
export function polygon(value: unknown, name: string): Part[] {
  return isList(value) ? [[flat(value, name, 2)]] : geoJson(value, name);
}

function each<T>(value: unknown, name: string, convert: (item: unknown, name: string) => T): T[] {
  return Array.from(list(value, name), (item, index) => convert(item, `${name}[${index}]`));
}

function geoJson(value: unknown, name: string): Part[] {
  if (typeof value !== "object" || value === null) return refuse(name, "a ring or GeoJSON", value);
  const { type, coordinates, geometry, geometries, features } = value as GeoJson;
  switch (type) {
    case "Polygon":
      return [part(coordinates, `${name}.coordinates`)];
    case "MultiPolygon":
      return each(coordinates, `${name}.coordinates`, part);
    case "Feature":
      return geometry === null ? [] : geoJson(geometry, `${name}.geometry`);
    case "FeatureCollection":
      return each(features, `${name}.features`, geoJson).flat();
    case "GeometryCollection":
      return each(geometries, `${name}.geometries`, geoJson).flat();
    default:
      return refuse(`${name}.type`, "Polygon, MultiPolygon, or a feature or collection of them", type);
  }
}

function part(rings: unknown, name: string): Part {
  const withoutHeight = (position: unknown, name: string): unknown[] => Array.from(list(position, name)).slice(0, 2);
  return each(rings, name, (ring, name) => flat(each(ring, name, withoutHeight), name, 2));
}

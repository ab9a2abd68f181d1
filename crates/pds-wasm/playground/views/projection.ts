// Points in space as they are seen from one side, in a square from 0 to 1.

import type { Covering } from "../jobs.js";

export interface Cloud {
  /** In a ball of diameter 1 around zero, with y upward. */
  points: Float64Array;
  /** Points in a solid have none. */
  normals?: Float64Array;
  distance: number;
}

export function centered({ points, normals, minDistance, isYUp }: Covering): Cloud {
  const [low, high] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  points.forEach((value, index) => {
    low[index % 3] = Math.min(low[index % 3], value);
    high[index % 3] = Math.max(high[index % 3], value);
  });
  const moved = points.map((value, index) => value - (low[index % 3] + high[index % 3]) / 2);
  let radius = minDistance;
  for (let at = 0; at < moved.length; at += 3) radius = Math.max(radius, Math.hypot(...moved.subarray(at, at + 3)));
  const upright = (all: Float64Array): Float64Array =>
    isYUp ? all : all.map((_, index) => all[index - (index % 3) + ((index + 1) % 3)]);
  const diameter = 2.1 * radius;
  return {
    points: upright(moved).map((value) => value / diameter),
    normals: normals && upright(normals),
    distance: minDistance / diameter,
  };
}

function turned(all: Float64Array, yaw: number, pitch: number): Float64Array {
  const [cy, sy, cp, sp] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  const result = new Float64Array(all.length);
  for (let at = 0; at < all.length; at += 3) {
    const depth = cy * all[at + 2] - sy * all[at];
    result[at] = cy * all[at] + sy * all[at + 2];
    result[at + 1] = cp * all[at + 1] - sp * depth;
    result[at + 2] = sp * all[at + 1] + cp * depth;
  }
  return result;
}

/** A point hides those that are more than this many distances behind it. */
const THICKNESS = 4;

/** Says of each point of a surface, by its offset, whether none hides it. Each point shades 3 by 3 cells of a grid. */
function visibility(points: Float64Array, normals: Float64Array, distance: number): (at: number) => boolean {
  const cells = Math.min(Math.ceil(1.7 / distance), 1024);
  const width = cells + 2;
  const cellOf = (at: number): number =>
    Math.floor((points[at + 1] + 0.5) * cells + 1) * width + Math.floor((points[at] + 0.5) * cells + 1);
  const nearest = new Int32Array(width * width).fill(-1);
  for (let at = 0; at < points.length; at += 3) {
    for (let row = cellOf(at) - width, rows = 0; rows < 3; row += width, rows++) {
      for (let cell = row - 1; cell <= row + 1; cell++) {
        if (nearest[cell] < 0 || points[at + 2] > points[nearest[cell] + 2]) nearest[cell] = at;
      }
    }
  }
  return (at) => {
    const toFront = (axis: number): number => points[nearest[cellOf(at)] + axis] - points[at + axis];
    // On a face that is seen at a shallow angle, a neighbour is far in front. It lies in the same plane, though.
    const offPlane = normals[at] * toFront(0) + normals[at + 1] * toFront(1) + normals[at + 2] * toFront(2);
    return toFront(2) < THICKNESS * distance || Math.abs(offPlane) < distance / 2;
  };
}

/** The points that can be seen, in `shades` lists from the darkest to the brightest. */
export function project(cloud: Cloud, yaw: number, pitch: number, shades: number): number[][] {
  const points = turned(cloud.points, yaw, pitch);
  const normals = cloud.normals && turned(cloud.normals, yaw, pitch);
  const isVisible = normals ? visibility(points, normals, cloud.distance) : (): boolean => true;
  const lightAt = (at: number): number => {
    // All the points of a solid are drawn, and the nearer are the brighter.
    if (!normals) return 0.5 + 1.5 * points[at + 2];
    // A face's back stays dim, but is drawn: the surface may be open, or wound the other way.
    return normals[at + 2] < 0 ? 0 : -0.4 * normals[at] + 0.5 * normals[at + 1] + 0.76 * normals[at + 2];
  };
  const lists = Array.from({ length: shades }, (): number[] => []);
  for (let at = 0; at < points.length; at += 3) {
    const shade = Math.min(Math.max(Math.floor(lightAt(at) * shades), 0), shades - 1);
    if (isVisible(at)) lists[shade].push(points[at] + 0.5, points[at + 1] + 0.5);
  }
  return lists;
}

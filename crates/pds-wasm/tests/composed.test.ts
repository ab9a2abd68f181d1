// Shapes, obstacles, weights, functions and packings, in the installed package.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { PackOptions, SampleOptions } from "../package/index.js";
import { numbersOf, pds, rowsOf, shell, write } from "./project.js";

await pds.init();

const triangle = [0, 0, 30, 2, 4, 20];
const tetrahedron = { vertices: [0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9], faces: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3] };
const feature = (type: string, coordinates: unknown, r?: number): object => ({
  type: "Feature",
  properties: { r },
  geometry: { type, coordinates },
});
const map = {
  type: "FeatureCollection",
  features: [
    feature("LineString", rowsOf([0, 3, 15, 9, 30, 4]), 2),
    feature("MultiPoint", rowsOf([6, 14, 12, 12]), 3),
    feature("Polygon", [rowsOf([8, 1, 14, 1, 11, 5, 8, 1])]),
  ],
};
const ripple = (x: number, y: number): number => 0.5 + 0.3 * Math.sin(x / 9) * Math.cos(y / 7);

test("shapes, margins, obstacles and clearances give the command's points, in either form", () => {
  write("map.geojson", JSON.stringify(map));
  write("triangle.wkt", "POLYGON((0 0,30 2,4 20,0 0))");
  const flags = "--size 30x20 -r 1 --within triangle.wkt --margin 0.5 --obstacles map.geojson --clearance 0.25";
  const expected = numbersOf(shell(`pds sample ${flags}`), 2);
  const options = { size: [30, 20], minDistance: 1, within: triangle, margin: 0.5 };
  assert.deepEqual([...pds.sample({ ...options, obstacles: map, clearance: 0.25 }).points], expected);
  const obstacles = [
    { line: [0, 3, 15, 9, 30, 4], distance: 2, clearance: 0.25 },
    { points: [6, 14, 12, 12], distance: [3, 3], clearance: 0.25 },
    { polygon: [8, 1, 14, 1, 11, 5], clearance: 0.25 },
  ];
  assert.deepEqual([...pds.sample({ ...options, obstacles, clearance: 9 }).points], expected);
});

test("verify passes points that keep to an option, and fails those made without it", () => {
  const [plane, cube] = [{ size: [30, 20] }, { size: [6, 6, 6] }];
  const cases: [SampleOptions, SampleOptions][] = [
    [plane, { within: [triangle, { width: 2, height: 1, values: [1, 0], size: [30, 20] }] }],
    [plane, { margin: 2 }],
    [plane, { obstacles: map }],
    [{ ...plane, obstacles: map }, { clearance: 2 }],
    [plane, { weights: { shape: [1, 3], values: [4, 0, 1] } }],
    [plane, { weights: (x) => Math.max(x - 10, 0), maxDistance: 3 }],
    [{ polygon: triangle }, { density: ripple, maxDistance: 3 }],
    [cube, { within: tetrahedron }],
    [cube, { obstacles: { points: [3, 3, 3], distance: 4 } }],
    [cube, { density: (_x, _y, z) => Number(z > 3), maxDistance: 2 }],
    [{ mesh: tetrahedron }, { weights: [1, 1, 1, 0.1] }],
    [{ mesh: tetrahedron }, { obstacles: { points: [[2, 2]], distance: 3 } }],
  ];
  for (const [index, [place, more]] of cases.entries()) {
    const options = { minDistance: 1, ...place, ...more };
    const verdict = pds.verify(pds.sample(options).points, options);
    assert.ok(verdict.passed && verdict.count > 15, `case ${index}: ${verdict.text}`);
    const without = pds.verify(pds.sample({ minDistance: 1, ...place }).points, { ...options, allowHoles: true });
    assert.ok(!without.passed && !without.undecided, `case ${index}: ${without.text}`);
  }
});

test("a function gives each point its distance, and weights give their share of a count", () => {
  const options = { origin: [-40, 7], size: [60, 40], minDistance: 1, maxDistance: 3 };
  const { points, distances } = pds.sample({ ...options, density: ripple });
  // A cell's centre is at most a quarter unit away on each axis, and the distance changes by under 0.09 a unit.
  assert.ok(rowsOf(points).every(([x, y], row) => Math.abs(1 + 2 * ripple(x, y) - (distances?.[row] ?? 0)) < 0.04));

  const weighted = rowsOf(pds.sample({ size: [3, 1], count: 6000, weights: (x) => Math.floor(x) }).points);
  const counts = [0, 1, 2].map((third) => weighted.filter(([x]) => Math.floor(x) === third).length);
  assert.ok(counts[0] === 0 && Math.abs(counts[1] - 2000) < 100 && counts[1] + counts[2] === 6000, String(counts));
});

test("windows under a function join to the bit, wherever they are cut", () => {
  const functions: SampleOptions[] = [
    { density: (x, y) => ripple(x, y) * (0.5 + 0.5 * Math.sin(x / 200)) },
    { weights: (x, y) => Math.max(ripple(x, y) - 0.4, 0), maxWeight: 0.4 },
    { density: ripple, obstacles: map, within: [-9, -9, 70, -5, 20, 60], margin: 1 },
  ];
  for (const [index, varying] of functions.entries()) {
    const rows = (origin: number[], size: number[]): string[] => {
      const options = { window: true, origin, size, minDistance: 0.7, maxDistance: 2.3, ...varying };
      const { points, notes } = pds.sample(options);
      assert.deepEqual(notes, []);
      return rowsOf(points).map(String);
    };
    const parts = [rows([-20.25, -5], [33.5, 40]), rows([13.25, -5], [46.5, 11]), rows([13.25, 6], [46.5, 29])];
    assert.ok(parts.every((part) => part.length > 30));
    assert.deepEqual(parts.flat().sort(), rows([-20.25, -5], [80, 40]).sort(), `case ${index}`);
  }
});

test("thinning drops the rows that shapes and obstacles forbid, and asks a function at each row", () => {
  const cloud = rowsOf(pds.sample({ size: [30, 20], minDistance: 0.3 }).points);
  shell("pds sample --size 30x20 -r 0.3 -o cloud.csv");
  const confined = { minDistance: 1, within: triangle, obstacles: map };
  const expected = shell("pds thin cloud.csv -r 1 --within triangle.wkt --obstacles map.geojson --indices");
  assert.deepEqual([...pds.thin(cloud, confined)], numbersOf(expected, 1));

  const options = { minDistance: 1, maxDistance: 3, density: ripple };
  const kept = pds.thin(cloud, options);
  assert.deepEqual(kept, pds.thin(cloud, { distances: cloud.map(([x, y]) => 1 + 2 * ripple(x, y)) }));
  const rows = Array.from(kept, (row) => cloud[row]);
  assert.ok(pds.verify(rows, { ...options, subsetOf: cloud }).passed);
  assert.equal(pds.thin(cloud, { ...options, existing: rows }).length, 0);
});

test("a packing is the command's, and verify finds an overlap", () => {
  const options = { size: [30, 20], sizes: { min: 1, max: 3 }, fraction: 0.3, obstacles: map, seed: 4 };
  const { points, diameters, fraction } = pds.pack(options);
  const expected = shell("pds pack --size 30x20 --sizes 1..3 --fraction 0.3 --obstacles map.geojson --seed 4");
  assert.deepEqual(
    rowsOf(points).flatMap((center, row) => [...center, diameters[row]]),
    numbersOf(expected, 3),
  );
  assert.ok(Math.abs(fraction - 0.3) < 0.02 && pds.verify(points, { ...options, diameters }).passed);
  assert.ok(!pds.verify(points, { ...options, diameters: diameters.map((own) => 1.5 * own) }).separated);

  assert.equal(pds.pack({ solid: tetrahedron, sizes: { min: 0.5, max: 1 }, count: 30 }).points.length, 90);
  assert.deepEqual([...pds.pack({ size: [4, 4], sizes: [1, 5, 0.5], partial: true }).indices], [0, 2]);
  assert.throws(() => pds.pack({ size: [4, 4], sizes: [1, 5, 0.5] }), /partial/);
});

test("bad shapes, functions and sizes name their cause", () => {
  const good = { size: [30, 20], minDistance: 1 };
  const varying = { ...good, maxDistance: 2 };
  const cases: [unknown, RegExp][] = [
    [{ ...good, obstacles: [1, 2] }, /obstacles\[0\] must be an object/],
    [{ ...good, obstacles: { distance: 1 } }, /one of points, line and polygon/],
    [{ ...good, obstacles: { points: [1, 2], distance: [1, 2] } }, /1 points, but 2 distances/],
    [{ ...good, obstacles: { points: [1, 2], distance: -1 } }, /obstacle/],
    [{ ...good, clearance: 1 }, /clearance needs obstacles/],
    [{ ...good, margin: -1 }, /margin/],
    [{ ...good, within: map }, /within.features\[0\].geometry.type must be Polygon/],
    [{ ...good, within: tetrahedron }, /within is a solid/],
    [{ ...varying, density: () => -0.5 }, /density must give a number from 0 to 1, but gives -0.5 at \(0.25, 0.25\)/],
    [{ ...varying, weights: () => undefined }, /weights must give .* undefined/],
    [{ ...varying, density: ripple, cellSize: 1e-4 }, /raise cellSize/],
    [{ ...varying, density: ripple, weights: ripple }, /weights cannot be combined with density/],
    [{ ...varying, window: true, weights: ripple }, /needs maxWeight/],
    [{ ...good, weights: { shape: [1, 1], values: [1], repeat: true } }, /weights.repeat needs weights.size/],
    [{ ...good, cellSize: 1 }, /cellSize needs a function/],
  ];
  for (const [options, message] of cases) assert.throws(() => pds.sample(options as SampleOptions), { message });
  assert.throws(() => pds.pack({ size: [9, 9] } as unknown as PackOptions), /sizes must be given/);
  assert.throws(() => pds.pack({ sizes: { min: 1, max: 2 } }), /either count or fraction/);
  assert.throws(() => pds.pack({ sizes: [1, 2], count: 9 }), /need a range/);
});

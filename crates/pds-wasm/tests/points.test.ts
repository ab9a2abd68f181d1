// The installed package makes the points that the library and the command make.

import assert from "node:assert/strict";
import { test } from "node:test";
import type { SampleOptions } from "../package/index.js";
import { numbersOf, pds, rowsOf, shell, write } from "./project.js";

await pds.init();

const box = (...size: number[]): SampleOptions => ({ size, origin: size.map(() => -3.3) });
const view = (low: number, ...size: number[]): SampleOptions => ({ size, origin: size.map(() => low), window: true });
const lake = {
  type: "Polygon",
  coordinates: [rowsOf([0, 0, 20, 1, 19, 9, 23, 10.3, 19, 9.00000001, 9, 21]), rowsOf([7, 5, 12, 6, 9, 11])],
};
const checks = {
  size: [25, 22],
  mask: { width: 7, height: 5, values: new Uint8Array(35).map((_, pixel) => Number(pixel % 3 !== 1)) },
};
const scattered = Array.from({ length: 39 }, (_, n) => [2, 3].map((k) => 30 * (((n + 1) * Math.sqrt(k)) % 1) - 6));

/** From crates/pds-algos/src/field/tests/frozen.rs. Never update one. */
const PINNED: [SampleOptions, number, bigint][] = [
  [box(300, 200), 42_051, 0xc79b_bae2_f0e3_0d44n],
  [{ ...box(300, 200), periodic: true }, 41_823, 0x0f20_8e1d_5f92_e78bn],
  [{ ...box(9, 40), periodic: [true, false] }, 256, 0xd194_ef27_1317_25f4n],
  [box(9, 8, 7), 468, 0x8374_150c_cfe7_950fn],
  [{ ...box(9, 8, 7), periodic: true }, 375, 0xc5ba_1122_1fb4_44abn],
  [view(-32, 64, 64), 2_855, 0xd783_fac1_9611_c266n],
  [view(1e9, 64, 64), 2_855, 0xa913_ed67_9acc_05e7n],
  [{ ...view(-32, 64, 64), precision: "f32" }, 2_842, 0xc8e9_4538_0e6d_c981n],
  [view(-2, 4, 4, 4), 47, 0x5346_abb5_809a_d60fn],
  [{ ball: 12, origin: [1, 2], minDistance: 0.05 }, 126_381, 0xc8c0_a9f1_58ab_820dn],
  [{ ball: 5, origin: [0, 0, 0] }, 476, 0xd466_e02c_b142_fe09n],
  [{ polygon: lake, minDistance: 0.05 }, 63_279, 0x7a00_073d_fde3_77e7n],
  [{ ...checks, minDistance: 0.05 }, 101_691, 0x1676_7db9_9b3d_86a1n],
  [{ ...checks, periodic: true }, 292, 0xb5b7_e315_cd73_aa22n],
  [{ ...box(45, 30), existing: scattered }, 948, 0x2787_1d8e_87a1_0ad3n],
  [{ ...box(45, 30), order: "arrival" }, 978, 0x036c_8433_36ec_7ca2n],
  [{ ...box(45, 30), limit: 200 }, 200, 0x8373_0c9a_9a64_5593n],
  [{ ...box(45, 30), count: 5000, minDistance: undefined }, 5_000, 0xaea4_4ccd_ab84_dac0n],
];

/** FNV-1a. */
function digest(...arrays: (ArrayBufferView | undefined)[]): bigint {
  let hash = 0xcbf2_9ce4_8422_2325n;
  for (const array of arrays) {
    for (const byte of new Uint8Array(array?.buffer ?? new ArrayBuffer(0))) {
      hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x0100_0000_01b3n);
    }
  }
  return hash;
}

test("the pinned digests hold", () => {
  for (const [index, [options, count, pinned]] of PINNED.entries()) {
    const samples = pds.sample({ minDistance: 1, seed: 2026, ids: true, ...options });
    assert.deepEqual([samples.count, digest(samples.points, samples.ids)], [count, pinned], `case ${index}`);
  }
});

const mesh = { vertices: [0, 0, 0, 4, 0, 0, 0, 5, 0, 0, 0, 6], faces: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3] };

test("a mesh has the command's points, on the faces that they name", () => {
  write("mesh.obj", "v 0 0 0\nv 4 0 0\nv 0 5 0\nv 0 0 6\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
  const { points, faces, weights, normals } = pds.sample({ mesh, minDistance: 0.3, seed: 5 });
  assert.deepEqual([...points], numbersOf(shell("pds sample --mesh mesh.obj -r 0.3 --seed 5"), 3));
  assert.ok(faces && weights && normals && faces.length > 100);
  for (const [row, face] of faces.entries()) {
    const x = [0, 1, 2].map((k) => weights[3 * row + k] * mesh.vertices[3 * mesh.faces[3 * face + k]]);
    assert.ok(Math.abs(x[0] + x[1] + x[2] - points[3 * row]) < 1e-12);
    assert.equal(normals[3 * row + 2] === -1, face === 0);
  }
});

test("thinning keeps the command's rows, and higher priorities first", () => {
  const { points, count } = pds.sample({ size: [9, 9, 9], minDistance: 0.7 });
  shell("pds sample --size 9x9x9 -r 0.7 -o cloud.csv");
  const options = { dimension: 3, minDistance: 2, seed: 2n ** 64n - 1n };
  const kept = pds.thin(points, options);
  assert.deepEqual([...kept], numbersOf(shell(`pds thin cloud.csv -r 2 --seed ${options.seed} --indices`), 1));
  const rows = Array.from(kept, (row) => points.subarray(3 * row, 3 * row + 3));
  assert.ok(pds.verify(rows, { ...options, subsetOf: points }).passed);
  assert.equal(pds.verify(rows.slice(1), { ...options, subsetOf: points }).maximal, false);
  const priority = Float32Array.from({ length: count }, (_, row) => row);
  assert.deepEqual([...pds.thin(points, { ...options, priority, limit: 1 })], [count - 1]);
  assert.equal(pds.thin(points, { dimension: 3, count: 40 }).length, 40);
});

test("verify passes what sample makes, and fails it once spoiled", () => {
  const ramp = { minDistance: 0.5, maxDistance: 1.5 };
  const places: SampleOptions[] = [
    { size: [20, 10], periodic: true },
    { size: [5, 5, 5] },
    { polygon: lake },
    { polygon: [0, 0, 20, 0, 0, 20] },
    checks,
    { sphere: 3 },
    { mesh },
    { mesh, minDistance: undefined, distances: [0.3, 0.3, 0.6, 0.9] },
    { size: [20, 10], density: { shape: [2, 3], values: [0, 0.5, 1, 0, 0.5, 1] }, ...ramp },
    { size: [4, 4, 4], density: { shape: [2, 1, 1], values: [0, 1] }, ...ramp },
  ];
  for (const [index, place] of places.entries()) {
    const options = { minDistance: 1, ...place };
    const { points, dimension } = pds.sample(options);
    assert.ok(pds.verify(points, options).passed, `case ${index}`);
    assert.equal(pds.verify(points.subarray(8 * dimension), options).maximal, false, `case ${index}`);
    assert.equal(pds.verify([...points, ...points.subarray(0, dimension)], options).separated, false);
  }
});

test("a density starts at the low corner", () => {
  const density = { shape: [2, 1], values: [0, 1] };
  const { points, distances } = pds.sample({ size: [20, 20], density, minDistance: 1, maxDistance: 3 });
  assert.ok(distances && distances.length > 100);
  assert.ok(distances.every((distance, row) => distance === (points[2 * row + 1] < 10 ? 1 : 3)));
});

test("farthest order chooses points in thinning, and only orders them in sampling", () => {
  const line = { dimension: 1, priority: [1, 0, 0, 0], order: "farthest" } as const;
  assert.deepEqual([...pds.thin([0, 1, 5, 9], { ...line, count: 3 })], [0, 3, 2]);
  const options = { size: [9, 9], minDistance: 1 };
  const { points, gaps } = pds.sample({ ...options, order: "farthest" });
  assert.deepEqual(points.toSorted(), pds.sample(options).points.toSorted());
  assert.ok(gaps?.every((gap, row) => (row === 0 ? gap === Infinity : 1 <= gap && gap <= gaps[row - 1])));
});

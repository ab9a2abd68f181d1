// The package as a user meets it in Node: its errors, its types, its size and the manual's examples.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { SampleOptions } from "../package/index.js";
import { checkout, sources } from "../scripts/folders.js";
import { archive, pds, project, write } from "./project.js";

const good = { size: [30, 20], minDistance: 0.5, seed: 7 };

test("a call before init, and a failed init, say so and do no harm", async () => {
  assert.throws(() => pds.sample(good), /await init\(\)/);
  await assert.rejects(pds.init(new Uint8Array(8)), /cannot load/);
  await Promise.all([pds.init(), pds.init()]);
  assert.ok(pds.sample(good).maximal);
});

test("a solid and a cylinder are filled", () => {
  const solid = { vertices: [0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4], faces: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3] };
  for (const place of [{ solid }, { ball: 1.5, height: 2 }]) {
    const { count, dimension, maximal } = pds.sample({ ...place, minDistance: 0.5 });
    assert.ok(count > 60 && count < 160 && dimension === 3 && maximal, `${count} points`);
  }
});

test("bad input throws an Error that names the cause, and the module works afterwards", () => {
  const before = pds.sample(good);
  const triangle = [0, 0, 0, 1, 0, 0, 0, 1, 0];
  const cases: [unknown, RegExp][] = [
    [undefined, /options must be an object/],
    [{ size: [3, 3] }, /minDistance.*count/],
    [{ ...good, radius: 1 }, /radius is unknown.*minDistance/],
    [{ ...good, minDistance: "1" }, /minDistance must be a number, not "1"/],
    [{ ...good, minDistance: Number.NaN }, /minDistance/],
    [{ ...good, minDistance: -1 }, /minDistance/],
    [{ ...good, minDistance: 1e-6 }, /points|memory/],
    [{ ...good, minDistance: 1e-3 }, /memory/],
    [{ ...good, size: [3] }, /size must have 2 or 3/],
    [{ ...good, size: [3, null] }, /size\[1\]/],
    [{ ...good, size: [3, Number.POSITIVE_INFINITY] }, /size/],
    [{ ...good, origin: [0, 0, 0] }, /origin/],
    [{ ...good, seed: -1 }, /seed/],
    [{ ...good, seed: 0.5 }, /seed/],
    [{ ...good, seed: 2n ** 64n }, /seed/],
    [{ ...good, count: 10 }, /count/],
    [{ count: 2.5 }, /count must be a whole number/],
    [{ ...good, ball: 2 }, /size cannot be combined with ball/],
    [{ ...good, existing: [1, 2, 3] }, /existing must be groups of 2/],
    [{ ...good, maxDistance: 2 }, /maxDistance needs density/],
    [{ ...good, maxDistance: 2, density: { shape: [2, 2], values: [0] } }, /density/],
    [{ ...good, maxDistance: 2, density: { shape: [65536, 65536], values: [] } }, /density|shape/],
    [{ ...good, mask: { width: 65536, height: 65536, values: [] } }, /mask|pixel|width/],
    [{ count: 5, polygon: { type: "Point", coordinates: [0, 0] } }, /polygon.type/],
    [{ count: 5, mesh: { vertices: triangle, faces: [0, 1, -2] } }, /mesh.faces\[2\]/],
    [{ count: 5, mesh: { vertices: triangle, faces: [0, 1, 3] } }, /vert/],
  ];
  for (const [options, message] of cases) {
    assert.throws(
      () => pds.sample(options as SampleOptions),
      (error) => error instanceof Error,
    );
    assert.throws(() => pds.sample(options as SampleOptions), { message });
  }
  assert.throws(() => pds.thin([0, 0, 1, 1], { minDistance: 1 }), /need dimension/);
  assert.throws(() => pds.thin([0, Number.NaN], { minDistance: 1, dimension: 2 }), /finite/);
  assert.throws(() => pds.verify([[0, 0, 0]], good), /points\[0\] must have 2 numbers/);
  assert.deepEqual(pds.sample(good), before);
});

test("progress rises, and throwing from it stops the call", () => {
  const [large, seen] = [{ size: [600, 600], minDistance: 1 }, [] as number[]];
  pds.sample({ ...large, onProgress: (done) => seen.push(done) });
  assert.ok(seen.length > 1 && seen.every((done, index) => done >= (seen[index - 1] ?? 0) && done <= 1));
  const stop = (error: Error) => (): never => {
    throw error;
  };
  assert.throws(() => pds.sample({ ...large, onProgress: stop(new Error("enough")) }), /enough/);
});

test("a trap is an Error too, and a new instance takes over", () => {
  const before = pds.sample(good);
  const onProgress = (): never => {
    throw new WebAssembly.RuntimeError("unreachable");
  };
  assert.throws(() => pds.sample({ ...good, onProgress }), /memory/);
  assert.deepEqual(pds.sample(good), before);
});

test("the whole package is at most 600 kB gzipped", () => {
  assert.ok(statSync(archive).size <= 600_000, `${statSync(archive).size} bytes`);
});

test("its types take right calls and refuse wrong ones", () => {
  const lines = [
    'import { sample } from "pds-sampling";',
    "export const points: Float64Array = sample({ size: [3, 2], minDistance: 1, seed: 7n }).points;",
    "// @ts-expect-error",
    'sample({ minDistance: "1" });',
  ];
  const compiler = join(sources, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "--strict", "--module", "nodenext", write("typed.ts", lines.join("\n"))];
  execFileSync(process.execPath, [compiler, ...flags], { cwd: project, encoding: "utf8" });
});

test("the manual's examples run", () => {
  const docs = readdirSync(join(checkout, "docs"), { recursive: true, encoding: "utf8" });
  const pages = ["README.md", ...docs.filter((name) => name.endsWith(".md")).map((name) => join("docs", name))];
  const examples = pages.flatMap((page) => [
    ...readFileSync(join(checkout, page), "utf8").matchAll(/```js\n(.*?)```/gs),
  ]);
  assert.ok(examples.length > 0);
  for (const [, code] of examples) execFileSync(process.execPath, [write("example.js", code)], { encoding: "utf8" });
});

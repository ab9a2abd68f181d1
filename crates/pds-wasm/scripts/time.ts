// Times calls of the package. Each line of the standard input is a `Request` in JSON. Each gets one line at once: the
// seconds of its quickest run and the points that it gave, or "refused", with the cause on the standard error.

import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import type { PackOptions, Points, SampleOptions, ThinOptions } from "../package/index.js";
import { pds } from "./loaded.js";

/** The `points` to thin are listed, or else are in a file of `f64` in this machine's byte order, with nothing else. */
type Request =
  | { call: "sample"; options: SampleOptions }
  | { call: "thin"; options: ThinOptions; points: Points | string }
  | { call: "pack"; options: PackOptions };

/** A call is repeated until it has taken this long in all. */
const ENOUGH_SECONDS = 0.2;

/** The call, which gives its number of points. */
function prepare(request: Request): () => number {
  switch (request.call) {
    case "sample":
      return () => pds.sample(request.options).count;
    case "pack":
      return () => pds.pack(request.options).count;
    case "thin": {
      const { points, options } = request;
      const cloud = typeof points === "string" ? new Float64Array(new Uint8Array(readFileSync(points)).buffer) : points;
      return () => pds.thin(cloud, options).length;
    }
    default:
      throw new TypeError("call must be sample, thin or pack");
  }
}

function time(call: () => number): string {
  let [least, total, count] = [Infinity, 0, 0];
  while (total < ENOUGH_SECONDS) {
    const start = performance.now();
    count = call();
    const seconds = (performance.now() - start) / 1000;
    [least, total] = [Math.min(least, seconds), total + seconds];
  }
  return `${least} ${count}`;
}

for await (const line of createInterface(process.stdin)) {
  const call = prepare(JSON.parse(line));
  try {
    console.log(time(call));
  } catch (error) {
    console.error(String(error));
    console.log("refused");
  }
}

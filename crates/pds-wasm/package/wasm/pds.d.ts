// The exports of ../../src, as wasm-bindgen wraps them. Only the playground's module has the last five.

import type { Packing, Samples, Verdict } from "../types.js";

/** Options that have passed the checks, with every list of numbers as a Float64Array. */
type Checked = object;

export interface RawSamples
  extends Pick<Samples, "points" | "dimension" | "minDistance" | "maxDistance" | "maximal" | "notes"> {
  distances: Float64Array<ArrayBuffer>;
  ids: BigUint64Array<ArrayBuffer>;
  /** Row by row, a value for each of `columns`. */
  extras: Float64Array;
  columns: string[];
}

/** The corners of the box around a place, and the place's own length, area or volume. */
export interface Bounds {
  low: Float64Array;
  high: Float64Array;
  measure: number;
}

export default function load(options: { module_or_path: unknown }): Promise<unknown>;
export function __wbg_reset_state(): void;
export function sample(options: Checked): RawSamples;
export function thin(points: Float64Array, options: Checked): Uint32Array<ArrayBuffer>;
export function pack(options: Checked): Packing;
export function bounds(options: Checked): Bounds;
export function verify(points: Float64Array, options: Checked): Verdict;

export function algorithms(): { name: string; summary: string; source: string }[];
export function spectrum(sets: Float64Array[], side: number, reach: number): Float64Array;
export function readImage(name: string, bytes: Uint8Array): { width: number; height: number; grey: Float32Array };
export function stipple(grey: Float32Array, options: Checked): { points: Float64Array; dotSize: number };
export function readMesh(
  name: string,
  bytes: Uint8Array,
): { vertices: Float64Array; faces: Float64Array; isYUp: boolean };

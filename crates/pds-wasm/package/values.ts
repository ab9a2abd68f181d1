// Checks of single values. Each gives the form that the module takes, or throws an error that names the option.

export type Check<T> = (value: unknown, name: string) => T;

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return isList(value) ? "an array" : "an object";
}

export function refuse(name: string, wanted: string, value: unknown): never {
  throw new TypeError(`${name} must be ${wanted}, not ${describe(value)}`);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export const number: Check<number> = (value, name) =>
  typeof value === "number" ? value : refuse(name, "a number", value);

export const flag: Check<boolean> = (value, name) =>
  typeof value === "boolean" ? value : refuse(name, "true or false", value);

/** A count or an index, which the module holds in 32 bits. */
export const whole: Check<number> = (value, name) =>
  typeof value === "number" && value >>> 0 === value ? value : refuse(name, "a whole number from 0 to 2^32 - 1", value);

export const seed: Check<bigint> = (value, name) => {
  const exact = Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof exact === "bigint" && BigInt.asUintN(64, exact) === exact) return exact;
  return refuse(name, "a whole number from 0 to 2^53 - 1, or a bigint below 2^64", value);
};

export const callback: Check<unknown> = (value, name) =>
  typeof value === "function" ? value : refuse(name, "a function", value);

export function oneOf(...words: string[]): Check<string> {
  return (value, name) => words.find((word) => word === value) ?? refuse(name, `one of ${words.join(", ")}`, value);
}

export const list: Check<ArrayLike<unknown>> = (value, name) =>
  isList(value) ? value : refuse(name, "an array", value);

export const numbers: Check<Float64Array> = (value, name) => {
  if (value instanceof Float64Array) return value;
  const items = list(value, name);
  const all = new Float64Array(items.length);
  for (let index = 0; index < all.length; index++) {
    const item = items[index];
    all[index] = typeof item === "number" ? item : refuse(`${name}[${index}]`, "a number", item);
  }
  return all;
};

export function wholes(values: Float64Array, name: string): Float64Array {
  const bad = values.findIndex((value) => value >>> 0 !== value);
  if (bad >= 0) whole(values[bad], `${name}[${bad}]`);
  return values;
}

/** Flat numbers, from flat numbers or from rows of `width`. */
export function flat(value: unknown, name: string, width: number): Float64Array {
  const items = list(value, name);
  if (!isList(items[0])) {
    if (items.length % width === 0) return numbers(items, name);
    throw new RangeError(`${name} must be groups of ${width} numbers, but has ${items.length}`);
  }
  const all = new Float64Array(items.length * width);
  for (let index = 0; index < items.length; index++) {
    const row = numbers(items[index], `${name}[${index}]`);
    if (row.length !== width) throw new RangeError(`${name}[${index}] must have ${width} numbers, not ${row.length}`);
    all.set(row, index * width);
  }
  return all;
}

type Checks = Record<string, Check<unknown>>;
export type Fields<C extends Checks> = { [Key in keyof C]?: ReturnType<C[Key]> };

/** An object with no keys but those of `checks`. A key whose value is undefined counts as absent. */
export function record<C extends Checks>(checks: C, required: (keyof C & string)[] = []): Check<Fields<C>> {
  return (value, name) => {
    if (typeof value !== "object" || value === null || isList(value)) return refuse(name, "an object", value);
    const checked: Record<string, unknown> = {};
    for (const [key, field] of Object.entries(value)) {
      if (field === undefined) continue;
      const check = Object.hasOwn(checks, key) ? checks[key] : undefined;
      if (!check) throw new TypeError(`${key} is unknown in ${name}; choose from ${Object.keys(checks).join(", ")}`);
      checked[key] = check(field, name === "options" ? key : `${name}.${key}`);
    }
    const missing = required.find((key) => !(key in checked));
    if (missing) throw new TypeError(`${name}.${missing} must be given`);
    return checked as Fields<C>;
  };
}

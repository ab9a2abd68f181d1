// The form's fields are the settings, and the address mirrors those that differ from their defaults.

import { find } from "./page.js";

export const form: HTMLFormElement = find("#settings");

function field(name: string, from: HTMLFormElement = form): HTMLInputElement {
  return from.elements.namedItem(name) as HTMLInputElement;
}

export function text(name: string, from: HTMLFormElement = form): string {
  const { type, checked, value } = field(name, from);
  if (type === "checkbox") return checked ? "1" : "0";
  return value;
}

export const number = (name: string): number => Number(text(name));

/** The seed, which a number could not hold. It throws if the field has none. */
export function seed(): bigint {
  const typed = text("seed").trim();
  const isValid = /^\d+$/.test(typed) && BigInt(typed) < 2n ** 64n;
  field("seed").ariaInvalid = String(!isValid);
  if (isValid) return BigInt(typed);
  throw new Error(`The seed must be a whole number from 0 to ${2n ** 64n - 1n}, not "${typed}".`);
}

function assign(name: string, value: string): void {
  const [input, before] = [field(name), text(name)];
  // A slider would take its middle for a value that is no number.
  if (input.type === "range" && !Number.isFinite(Number.parseFloat(value))) return;
  if (input.type === "checkbox") input.checked = value === "1";
  else input.value = value;
  if (input.value === "" || input.validity?.valid === false) input.value = before;
}

type Values = Record<string, string | number>;

/** Changes settings as a user would. A value that is out of range is clamped or ignored. */
export function change(values: Values): void {
  for (const [name, value] of Object.entries(values)) assign(name, String(value));
  form.dispatchEvent(new Event("input"));
}

/** As `change`, but the browser's Back button undoes it. */
export function goTo(values: Values): void {
  history.replaceState(null, "", address());
  history.pushState(null, "", address());
  change(values);
}

const defaults = new Map<string, string>();

/** The settings that differ from their defaults. */
const changed = (): [string, string][] =>
  [...defaults].filter(([name, usual]) => text(name) !== usual).map(([name]) => [name, text(name)]);

const address = (): string => (changed().length > 0 ? `?${new URLSearchParams(changed())}` : location.pathname);

/** Every setting as the address has it. */
function inAddress(): [string, string][] {
  const still: [string, string][] = matchMedia("(prefers-reduced-motion)").matches ? [["turn", "0"]] : [];
  return [...defaults, ...still, ...new URLSearchParams(location.search)].filter(([name]) => defaults.has(name));
}

/** Takes the settings from the address, now and after Back or Forward. What the user has changed already stays. */
export function followAddress(): void {
  const pristine = form.cloneNode(true) as HTMLFormElement;
  pristine.reset();
  for (const { name } of form.querySelectorAll<HTMLInputElement>("[name]")) defaults.set(name, text(name, pristine));
  for (const [name, value] of [...inAddress(), ...changed()]) assign(name, value);
  addEventListener("popstate", () => change(Object.fromEntries(inAddress())));
}

let timer: number | undefined;

/** Browsers limit how often the address may change, so this waits for a pause. */
export function writeAddress(): void {
  clearTimeout(timer);
  timer = window.setTimeout(() => history.replaceState(null, "", address()), 200);
}

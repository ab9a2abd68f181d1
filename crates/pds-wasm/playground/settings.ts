// The form's fields are the settings, and the address mirrors those that differ from their defaults.

import { find } from "./page.js";

export const form: HTMLFormElement = find("#settings");

function field(name: string): HTMLInputElement {
  return form.elements.namedItem(name) as HTMLInputElement;
}

export function text(name: string): string {
  const { type, checked, value, validity, defaultValue } = field(name);
  if (type === "checkbox") return checked ? "1" : "0";
  return validity?.valid === false ? defaultValue : value;
}

export const number = (name: string): number => Number(text(name));

function assign(name: string, value: string): void {
  const [input, before] = [field(name), text(name)];
  // A slider would take its middle for a value that is no number.
  if (input.type === "range" && !Number.isFinite(Number.parseFloat(value))) return;
  if (input.type === "checkbox") input.checked = value === "1";
  else input.value = value;
  if (input.value === "" || input.validity?.valid === false) input.value = before;
}

/** Changes settings as a user would. A value that is out of range is clamped or ignored. */
export function change(values: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(values)) assign(name, String(value));
  form.dispatchEvent(new Event("input"));
}

const defaults = new Map<string, string>();

export function readAddress(): void {
  for (const { name } of form.querySelectorAll<HTMLInputElement>("[name]")) defaults.set(name, text(name));
  if (matchMedia("(prefers-reduced-motion)").matches) assign("turn", "0");
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (defaults.has(name)) assign(name, value);
  }
}

let timer: number | undefined;

/** Browsers limit how often the address may change, so this waits for a pause. */
export function writeAddress(): void {
  clearTimeout(timer);
  timer = window.setTimeout(() => {
    const changed = [...defaults].filter(([name, usual]) => text(name) !== usual);
    const query = new URLSearchParams(changed.map(([name]) => [name, text(name)]));
    history.replaceState(null, "", changed.length > 0 ? `?${query}` : location.pathname);
  }, 200);
}

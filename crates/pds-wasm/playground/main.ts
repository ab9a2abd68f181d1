// Keeps the chosen view in step with the settings.

import { offer, suspendOffers } from "./downloads.js";
import { complain, find, say, type View } from "./page.js";
import { change, followAddress, form, seed, text, writeAddress } from "./settings.js";
import { compare, listSamplers } from "./views/compare.js";
import { mesh } from "./views/mesh.js";
import { stipple } from "./views/stipple.js";
import { world } from "./views/world.js";

const VIEWS: Record<string, View> = { world, compare, stipple, mesh };
/** The names of the files that each view reads. */
const FILES: Record<string, RegExp> = { stipple: /\.(png|jpe?g)$/i, mesh: /\.(obj|stl|ply|off|glb|gltf)$/i };
const current = (): View => VIEWS[text("view")];

let frame = 0;

function drawSoon(): void {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => current().draw());
}

function setBusy(isBusy: boolean): void {
  form.ariaBusy = String(isBusy);
  find("progress").removeAttribute("value");
  suspendOffers(isBusy);
}

let running: AbortController | undefined;
let described: View | undefined;

/** Cancels the update that is running, and starts one for the present settings. */
async function update(): Promise<void> {
  running?.abort();
  running = new AbortController();
  const { signal } = running;
  setBusy(true);
  complain("");
  if (described !== current()) {
    described = current();
    say("");
    offer();
  }
  try {
    seed();
    await current().update(signal);
  } catch (error) {
    if (!signal.aborted) complain(error);
  }
  if (signal.aborted) return;
  drawSoon();
  setBusy(false);
}

function refresh(): void {
  for (const part of document.querySelectorAll<HTMLElement>("[data-view]")) {
    part.hidden = part.dataset.view !== text("view");
  }
  for (const shown of document.querySelectorAll(".value")) {
    const { valueAsNumber } = shown.nextElementSibling as HTMLInputElement;
    shown.textContent = valueAsNumber.toLocaleString("en", { maximumFractionDigits: 1 });
  }
  writeAddress();
  if (current() === world) drawSoon();
  void update();
}

/** Gives a file to the view that its name suits, or else to the present one, which says what is wrong with it. */
function open(file: File | undefined): void {
  if (!file) return;
  const view = Object.keys(FILES).find((view) => FILES[view].test(file.name)) ?? text("view");
  if (view in FILES) {
    VIEWS[view].open?.(file);
    change({ view });
  } else {
    complain(`${file.name} is not named as a PNG or JPEG for Photo, nor as an OBJ, STL, PLY, OFF or glTF for Mesh.`);
  }
}

function acceptFiles(): void {
  for (const input of form.querySelectorAll<HTMLInputElement>("[type=file]")) {
    input.addEventListener("input", (event) => {
      event.stopPropagation();
      open(input.files?.[0]);
      // A browser says nothing when the choice stays the same.
      input.value = "";
    });
  }
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files[0]);
  });
}

form.addEventListener("submit", (event) => event.preventDefault());
setBusy(true);
try {
  await listSamplers();
  followAddress();
  acceptFiles();
  form.addEventListener("input", refresh);
  addEventListener("resize", () => (current() === world ? refresh() : drawSoon()));
  refresh();
} catch (error) {
  complain(error);
  setBusy(false);
}

// Keeps the chosen view in step with the settings.

import { offer } from "./downloads.js";
import { complain, find, say, type View } from "./page.js";
import { change, form, readAddress, text, writeAddress } from "./settings.js";
import { compare, listSamplers } from "./views/compare.js";
import { mesh } from "./views/mesh.js";
import { stipple } from "./views/stipple.js";
import { world } from "./views/world.js";

const VIEWS: Record<string, View> = { world, compare, stipple, mesh };
const current = (): View => VIEWS[text("view")];

let frame = 0;

function drawSoon(): void {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => current().draw());
}

let [isRunning, isStale] = [false, false];
let described: View | undefined;

/** Changes that arrive during an update are served together by the next. */
async function update(): Promise<void> {
  isStale = true;
  if (isRunning) return;
  isRunning = true;
  form.ariaBusy = "true";
  while (isStale) {
    isStale = false;
    find("progress").removeAttribute("value");
    complain("");
    if (described !== current()) {
      described = current();
      say("");
      offer();
    }
    await current().update().catch(complain);
    drawSoon();
  }
  isRunning = false;
  form.ariaBusy = "false";
}

function refresh(): void {
  for (const part of document.querySelectorAll<HTMLElement>("[data-view]")) {
    part.hidden = part.dataset.view !== text("view");
  }
  for (const output of document.querySelectorAll("output")) {
    output.value = (output.nextElementSibling as HTMLInputElement).value;
  }
  writeAddress();
  if (current() === world) drawSoon();
  void update();
}

function open(file: File | undefined, view: string): void {
  if (!file) return;
  VIEWS[view].open?.(file);
  change({ view });
}

function acceptFiles(): void {
  for (const view of ["stipple", "mesh"]) {
    const input = find<HTMLInputElement>(`#${view}-file`);
    input.addEventListener("input", (event) => {
      event.stopPropagation();
      open(input.files?.[0], view);
    });
  }
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    const file = event.dataTransfer?.files[0];
    open(file, file?.type.startsWith("image/") && !/\.(obj|stl|ply|off)$/i.test(file.name) ? "stipple" : "mesh");
  });
}

form.addEventListener("submit", (event) => event.preventDefault());
try {
  await listSamplers();
  readAddress();
  acceptFiles();
  form.addEventListener("input", refresh);
  addEventListener("resize", () => (current() === world ? refresh() : drawSoon()));
  refresh();
} catch (error) {
  complain(error);
}

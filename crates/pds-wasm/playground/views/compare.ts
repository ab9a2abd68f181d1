// Another sampler beside the default one.

import { type Offer, offer } from "../downloads.js";
import type { Study } from "../jobs.js";
import { blank, counted, dots, find, fitted, say, type View } from "../page.js";
import { number, seed, text } from "../settings.js";
import { run } from "../work.js";

const PAPER = "#f6f4ee";
/** The power that is painted white. White noise has 1. */
const BRIGHTEST = 2.5;

interface Panel extends Study {
  id: string;
  algorithm: string;
  side: number;
  seed: bigint;
}

let panels: Panel[] = [];
const descriptions = new Map<string, string>();

/** Fills the list of samplers. The address can choose one only after that. */
export async function listSamplers(): Promise<void> {
  for (const { name, summary, source } of await run("algorithms", undefined)) {
    if (name === "field") continue;
    descriptions.set(name, `${source}: ${summary}.`);
    find("[name=algorithm]").append(new Option(name, name, name === "bridson", name === "bridson"));
  }
}

function offerOf({ algorithm, side, seed, points }: Panel): Offer {
  return {
    name: algorithm,
    code: `pds sample --algorithm ${algorithm} --size ${side}x${side} -r 1 --seed ${seed} -o ${algorithm}.csv`,
    table: () => ({ points, dimension: 2 }),
    drawing: () => ({ points, size: [side, side], radius: 0.3 }),
  };
}

/** Takes the last sampler's points away, so that they are not mistaken for the next one's. */
function clear(): void {
  panels = [];
  for (const part of document.querySelectorAll("figcaption *, #about")) part.textContent = "";
  for (const canvas of document.querySelectorAll<HTMLCanvasElement>("figure canvas")) blank(canvas);
}

async function update(signal: AbortSignal): Promise<void> {
  if (panels[0]?.algorithm !== text("algorithm")) clear();
  const study = async (id: string, algorithm: string): Promise<Panel> => {
    const request = { algorithm, side: number("side"), seed: seed() };
    return { id, ...request, ...(await run("study", request, signal)) };
  };
  panels = await Promise.all([study("#theirs", text("algorithm")), study("#ours", "field")]);
  for (const { id, algorithm, points, holes } of panels) {
    const room = holes.length > 0 ? `room for ${holes.length / 2} more` : "no room for more";
    find(`${id} b`).textContent = algorithm === "field" ? "pds" : algorithm;
    find(`${id} span`).textContent = `${counted(points.length / 2, "point")},\n${room}`;
  }
  find("#about").textContent = descriptions.get(panels[0].algorithm) ?? "";
  say("");
  offer(...panels.map(offerOf));
}

function drawPoints({ id, side, points, holes }: Panel): void {
  const context = fitted(find(`${id} .points`), [side, side], PAPER);
  context.clip(new Path2D(`M0 0H${side}V${side}H0Z`));
  dots(context, holes, 0.55, "#e5342b");
  dots(context, holes, 0.36, "#fbd9d3");
  dots(context, points, 0.24, "#17212b");
}

function drawSpectrum({ id, spectrum }: Panel): void {
  const width = Math.sqrt(spectrum.length);
  const image = new ImageData(width, width);
  spectrum.forEach((power, pixel) => {
    const share = Math.min(power / BRIGHTEST, 1);
    image.data.set([255 * share ** 1.5, 255 * share ** 0.85, 255 * share ** 0.8, 255], 4 * pixel);
  });
  const canvas = Object.assign(find<HTMLCanvasElement>(`${id} .spectrum`), { width, height: width });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

function draw(): void {
  panels.forEach(drawPoints);
  panels.forEach(drawSpectrum);
}

export const compare: View = { update, draw };

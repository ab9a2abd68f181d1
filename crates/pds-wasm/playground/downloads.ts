// Points as files, beside the command that makes the same ones.

import { complain, find } from "./page.js";

export interface Table {
  points: Float64Array;
  dimension: number;
  ids?: BigUint64Array;
}

/** Dots in a box, with y upward. */
export interface Drawing {
  points: ArrayLike<number>;
  origin?: number[];
  size: number[];
  radius: number;
}

export interface Offer {
  /** The files' name, without its extension. */
  name: string;
  /** The command, without its output. */
  command: string;
  /** The file that the command reads. */
  input?: File;
  table(): Table | Promise<Table>;
  drawing(): Drawing | Promise<Drawing>;
}

/** A file's name as one word of a POSIX shell that is no flag. */
export function quoted(name: string): string {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

function csv({ points, dimension, ids }: Table): string {
  const lines = [[..."xyz".slice(0, dimension), ...(ids ? ["id"] : [])].join()];
  for (let row = 0; row * dimension < points.length; row++) {
    lines.push(points.subarray(row * dimension, (row + 1) * dimension).join() + (ids ? `,${ids[row]}` : ""));
  }
  return `${lines.join("\n")}\n`;
}

function svg({ points, origin = [0, 0], size, radius }: Drawing): string {
  const short = (value: number): number => Number(value.toPrecision(6));
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size.join(" ")}">`,
    '<rect width="100%" height="100%" fill="white"/>',
  ];
  for (let index = 0; index < points.length; index += 2) {
    const [x, y] = [points[index] - origin[0], size[1] - (points[index + 1] - origin[1])];
    lines.push(`<circle cx="${short(x)}" cy="${short(y)}" r="${short(radius)}"/>`);
  }
  return `${lines.join("\n")}\n</svg>\n`;
}

function save(file: File): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function button(label: string, make: () => Promise<File>): HTMLButtonElement {
  const element = Object.assign(document.createElement("button"), { type: "button", textContent: label });
  element.addEventListener("click", () => make().then(save, complain));
  return element;
}

/** A browser would break a line after a flag's dash, so each word is a box of its own. */
function code(command: string): HTMLElement {
  const element = document.createElement("code");
  for (const word of command.split(/( )/)) {
    element.append(word === " " ? word : Object.assign(document.createElement("span"), { textContent: word }));
  }
  return element;
}

function row({ name, command, input, table, drawing }: Offer): HTMLElement {
  const element = document.createElement("div");
  element.append(
    code(`${command} -o ${name}.csv`),
    button("CSV", async () => new File([csv(await table())], `${name}.csv`, { type: "text/csv" })),
    button("SVG", async () => new File([svg(await drawing())], `${name}.svg`, { type: "image/svg+xml" })),
  );
  if (input) element.append(button("Its input", async () => input));
  return element;
}

export function offer(...offers: Offer[]): void {
  find("#downloads").replaceChildren(...offers.map(row));
}

// Points as files, beside the command or the call that makes the same ones.

import { complain, find } from "./page.js";

export interface Table {
  points: Float64Array;
  dimension: number;
  /** The name of each point's layer. */
  layers?: string[];
}

/** Dots in a box, with y upward. */
export interface Drawing {
  points: ArrayLike<number>;
  origin?: number[];
  size: number[];
  /** One for all, or one for each. */
  radius: number | number[];
}

export interface Offer {
  /** The files' name, without its extension. */
  name: string;
  /** The command or the call that makes the points. */
  code: string;
  /** The file that it needs. */
  input?(): File | Promise<File>;
  table(): Table;
  drawing(): Drawing;
}

/** A file's name as one word of a POSIX shell that is no flag. */
export function quoted(name: string): string {
  const path = name.startsWith("-") ? `./${name}` : name;
  return /^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

function csv({ points, dimension, layers }: Table): string {
  const lines = [[..."xyz".slice(0, dimension), ...(layers ? ["layer"] : [])].join()];
  for (let row = 0; row * dimension < points.length; row++) {
    lines.push(points.subarray(row * dimension, (row + 1) * dimension).join() + (layers ? `,${layers[row]}` : ""));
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
    const own = typeof radius === "number" ? radius : radius[index / 2];
    lines.push(`<circle cx="${short(x)}" cy="${short(y)}" r="${short(own)}"/>`);
  }
  return `${lines.join("\n")}\n</svg>\n`;
}

function save(file: File): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

const ACTIONS: Record<string, (offer: Offer) => unknown> = {
  Copy: ({ code }) => navigator.clipboard.writeText(code),
  CSV: ({ name, table }) => save(new File([csv(table())], `${name}.csv`, { type: "text/csv" })),
  SVG: ({ name, drawing }) => save(new File([svg(drawing())], `${name}.svg`, { type: "image/svg+xml" })),
  "Its input": async ({ input }) => input && save(await input()),
};

const rows = find("#downloads");
let offered: Offer[] = [];

function addRow(index: number): Element {
  const buttons = Object.entries(ACTIONS).map(([label, act]) => {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: label });
    button.addEventListener("click", () => {
      if (button.ariaDisabled !== "true") Promise.resolve(offered[index]).then(act).catch(complain);
    });
    return button;
  });
  const row = document.createElement("div");
  row.append(document.createElement("code"), ...buttons);
  return rows.appendChild(row);
}

/** A browser would break a line after a flag's dash, so each word is a box of its own. */
function words(code: string): (string | HTMLElement)[] {
  const box = (word: string): HTMLElement => Object.assign(document.createElement("span"), { textContent: word });
  return code.split(/( )/).map((word) => (word === " " ? word : box(word)));
}

/** Shows these in place of the last. The buttons that are there stay, so that they keep the focus. */
export function offer(...offers: Offer[]): void {
  offered = offers;
  while (rows.children.length > offers.length) rows.lastElementChild?.remove();
  for (const [index, { code, input }] of offers.entries()) {
    const row = rows.children[index] ?? addRow(index);
    row.firstElementChild?.replaceChildren(...words(code));
    row.lastElementChild?.toggleAttribute("hidden", !input);
  }
}

/** While a job runs, the buttons would give the last one's points. `disabled` would take the focus from them. */
export function suspendOffers(isSuspended: boolean): void {
  for (const button of rows.querySelectorAll("button")) button.ariaDisabled = String(isSuspended);
}

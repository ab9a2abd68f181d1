// A user's project outside the checkout, with the packed package installed in it.

import { execFileSync, execSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { built, sources } from "../scripts/folders.js";

export const project: string = realpathSync(mkdtempSync(join(tmpdir(), "pds-web-")));
process.on("exit", () => rmSync(project, { recursive: true, force: true }));

/** Writes a file of the project, and gives its path. */
export function write(name: string, contents: string | Uint8Array): string {
  writeFileSync(join(project, name), contents);
  return join(project, name);
}

const { version } = JSON.parse(readFileSync(join(sources, "package/package.json"), "utf8"));
export const archive: string = join(project, "pds-sampling.tgz");
copyFileSync(join(built, `pds-sampling-${version}.tgz`), archive);
write("package.json", '{ "type": "module" }');
execSync("npm install --offline --no-audit --no-fund ./pds-sampling.tgz", { cwd: project });

const entry = write("entry.js", 'export * from "pds-sampling";');
export const pds: typeof import("../package/index.js") = await import(pathToFileURL(entry).href);

/** Runs a line of the shell in the project, where `pds` is the program that PDS_COMMAND names. */
export function shell(line: string): string {
  const script = `pds() { "\${PDS_COMMAND:?}" "$@"; }; ${line}`;
  return execFileSync("sh", ["-c", script], { cwd: project, encoding: "utf8", maxBuffer: 1e8, stdio: "pipe" });
}

/** The numbers in the first `columns` columns of CSV with a header, row by row. */
export function numbersOf(csv: string, columns: number): number[] {
  const rows = csv.trim().split("\n").slice(1);
  return rows.flatMap((row) => row.split(",").slice(0, columns).map(Number));
}

/** Flat points in the plane as rows. */
export function rowsOf(flat: ArrayLike<number>): number[][] {
  return Array.from({ length: flat.length / 2 }, (_, row) => [flat[2 * row], flat[2 * row + 1]]);
}

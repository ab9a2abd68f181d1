// Makes the package and the site in target/web, around the modules that `cargo xtask web` has put there.

import { execFileSync, execSync } from "node:child_process";
import { cpSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { built, checkout, sources } from "./folders.js";

/** Copies the files of a folder whose names match. */
function copy(from: string, to: string, names: RegExp): void {
  const filter = (path: string): boolean => statSync(path).isDirectory() || names.test(path);
  cpSync(from, join(built, to), { recursive: true, filter });
}

/**
 * Copies a module with its script. Sorting the functions by name brings like ones together, which saves 2% after gzip.
 * The names themselves are dropped.
 */
function copyModule(name: string, to: string): void {
  const from = join(built, "modules", name);
  copy(from, to, /\.js$/);
  const flags = ["--reorder-functions-by-name", "--output", join(built, to, "pds_bg.wasm")];
  execFileSync(process.execPath, [
    join(sources, "node_modules/binaryen/bin/wasm-opt"),
    join(from, "pds_bg.wasm"),
    ...flags,
  ]);
}

for (const old of ["package", "playground"]) rmSync(join(built, old), { recursive: true, force: true });

copy(join(sources, "dist/package"), "package", /(\.js|(index|module|types)\.d\.ts)$/);
copy(join(sources, "package"), "package", /\.json$/);
copyModule("package", "package/wasm");
cpSync(join(checkout, "docs/guides/javascript.md"), join(built, "package/README.md"));
for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) cpSync(join(checkout, name), join(built, "package", name));
execSync("npm pack ./package --silent", { cwd: built });

// The site has the package's scripts, over a module with more in it.
copy(join(sources, "playground"), "playground", /\.(html|css)$/);
copy(join(sources, "dist/playground"), "playground/app", /\.js$/);
copy(join(sources, "dist/package"), "playground/package", /\.js$/);
copyModule("playground", "playground/package/wasm");

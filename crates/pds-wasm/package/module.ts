// Loading the WebAssembly module, and keeping it sound.

import load, { __wbg_reset_state as restart } from "./wasm/pds.js";

/** Where the module is, or the module itself. */
export type ModuleSource = string | URL | Response | BufferSource | WebAssembly.Module;

let loading: Promise<void> | undefined;
let isReady = false;

function ownAddress(): URL {
  const beside = new URL("./wasm/pds_bg.wasm", import.meta.url);
  // Vite's development server moves a dependency's scripts, and leaves its other files behind.
  return new URL(beside.href.replace("/node_modules/.vite/deps/", "/node_modules/pds-sampling/"));
}

async function open(source: ModuleSource): Promise<ModuleSource> {
  if (!(source instanceof URL && source.protocol === "file:" && "process" in globalThis)) return source;
  // Node cannot fetch a file. The name is a variable so that bundlers leave it alone.
  const name = "node:fs/promises";
  const { readFile } = await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
  return readFile(source);
}

/** Loads the module, which is beside this script unless `source` is given. Further calls cost nothing. */
export function init(source?: ModuleSource): Promise<void> {
  loading ??= open(source ?? ownAddress())
    .then((opened) => load({ module_or_path: opened }))
    .then(
      () => {
        isReady = true;
      },
      (cause: unknown) => {
        loading = undefined;
        throw new Error(`cannot load the module of pds-sampling: ${cause}`, { cause });
      },
    );
  return loading;
}

/** Calls into the module. A trap leaves its memory in no known state, so a new instance takes over. */
export function guarded<T>(call: () => T): T {
  if (!isReady) throw new Error("pds-sampling is not loaded yet; await init() first");
  try {
    return call();
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    restart();
    throw new Error("the job stopped, most likely as it needs more memory than WebAssembly has", { cause });
  }
}

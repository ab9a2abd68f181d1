import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { built } from "./folders.js";

/** The package that `cargo xtask web` made, ready for use. */
export const pds: typeof import("../package/index.js") = await import(
  pathToFileURL(join(built, "package/index.js")).href
);
await pds.init();

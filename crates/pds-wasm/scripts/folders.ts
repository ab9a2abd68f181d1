import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The crate's folder. This script runs from dist/scripts. */
export const sources: string = fileURLToPath(new URL("../..", import.meta.url));

export const checkout: string = join(sources, "../..");

/** What `cargo xtask web` made. */
export const built: string = join(checkout, "target/web");

// Usage: serve.js PORT

import { join } from "node:path";
import { built } from "./folders.js";
import { serve } from "./server.js";

try {
  const { url } = await serve(join(built, "playground"), Number(process.argv[2]));
  console.log(`The playground is at ${url} until you press Ctrl-C.`);
} catch (error) {
  console.error(`${error}; choose another port with --port`);
  process.exitCode = 1;
}

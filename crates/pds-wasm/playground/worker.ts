// Runs each job that arrives, and answers on the port that came with it.

import { guarded, init } from "../package/module.js";
import { type Answer, type Jobs, jobs } from "./jobs.js";

addEventListener("message", async ({ data, ports: [port] }: MessageEvent<{ job: keyof Jobs; request: never }>) => {
  const answer = (message: Answer): void => port.postMessage(message);
  try {
    await init();
    answer({ result: guarded(() => jobs[data.job](data.request, (done) => answer({ done }))) });
  } catch (error) {
    answer({ error: error instanceof Error ? error.message : String(error) });
  }
});

// Runs each job that arrives, and answers on the port that came with it.

import { init } from "../package/module.js";
import { type Answer, type Jobs, jobs } from "./jobs.js";

type Order = { module: WebAssembly.Module; job: keyof Jobs; request: never };

addEventListener("message", async ({ data, ports: [port] }: MessageEvent<Order>) => {
  const answer = (message: Answer): void => port.postMessage(message);
  try {
    await init(data.module);
    answer({ result: await jobs[data.job](data.request, (done) => answer({ done })) });
  } catch (error) {
    answer({ error: error instanceof Error ? error.message : String(error) });
  }
});

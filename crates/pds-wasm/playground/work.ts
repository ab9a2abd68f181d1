// The page's end of the worker.

import type { Answer, Input, Jobs } from "./jobs.js";
import { complain, find } from "./page.js";

const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
worker.addEventListener("error", () => complain("This browser could not start the worker."));

export function run<Job extends keyof Jobs>(
  job: Job,
  request: Parameters<Jobs[Job]>[0],
): Promise<ReturnType<Jobs[Job]>> {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ job, request }, [port2]);
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }: MessageEvent<Answer>) => {
      if ("done" in data) {
        find<HTMLProgressElement>("progress").value = data.done;
        return;
      }
      port1.close();
      if ("error" in data) reject(new Error(data.error));
      else resolve(data.result as ReturnType<Jobs[Job]>);
    };
  });
}

/** A view's file: the last that worked, or else an example. */
export class Source {
  #next: File | undefined;
  #current: File | undefined;
  /** Whether the worker holds the current file. */
  #isSent = false;
  readonly #example: () => Promise<File>;

  constructor(example: () => Promise<File>) {
    this.#example = example;
  }

  open(file: File): void {
    this.#next = file;
  }

  /** Runs a job on the file. A new file that fails is dropped, and the old one stays. */
  async use<T>(job: (input: Input) => Promise<T>): Promise<[T, File]> {
    const [next, held] = [this.#next, this.#current];
    this.#next = undefined;
    const file = next ?? held ?? (await this.#example());
    const bytes = file === held && this.#isSent ? undefined : new Uint8Array(await file.arrayBuffer());
    this.#isSent = false;
    const result = await job({ name: file.name, bytes });
    [this.#current, this.#isSent] = [file, true];
    return [result, file];
  }
}

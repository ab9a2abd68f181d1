// The page's end of the workers.

import type { Answer, Input, Jobs } from "./jobs.js";
import { find } from "./page.js";

/** Compiled once here, so that a new worker starts quickly. */
const compiled = fetch(new URL("../package/wasm/pds_bg.wasm", import.meta.url))
  .then((response) => (response.ok ? response.arrayBuffer() : Promise.reject(`status ${response.status}`)))
  .then((bytes) => WebAssembly.compile(bytes))
  .catch((cause) => Promise.reject(new Error(`The WebAssembly module did not load (${cause}). Reload to try again.`)));

/** A job can only be cancelled by ending its worker, so short jobs have a worker of their own. */
const workers: { short?: Worker; long?: Worker } = {};

/** Runs a job. A long one takes a `signal`, which cancels it. */
export async function run<Job extends keyof Jobs>(
  job: Job,
  request: Parameters<Jobs[Job]>[0],
  signal?: AbortSignal,
): Promise<Awaited<ReturnType<Jobs[Job]>>> {
  const module = await compiled;
  signal?.throwIfAborted();
  const kind = signal ? "long" : "short";
  workers[kind] ??= new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  const worker = workers[kind];
  const { port1, port2 } = new MessageChannel();
  const finished = new AbortController();
  worker.postMessage({ module, job, request }, [port2]);
  const answer = new Promise((resolve, reject) => {
    const end = (cause: unknown): void => {
      worker.terminate();
      if (workers[kind] === worker) workers[kind] = undefined;
      reject(cause);
    };
    signal?.addEventListener("abort", () => end(signal.reason), { signal: finished.signal });
    const failure = "The worker's script did not load. Reload to try again.";
    worker.addEventListener("error", () => end(new Error(failure)), { signal: finished.signal });
    port1.onmessage = ({ data }: MessageEvent<Answer>) => {
      if ("done" in data) find<HTMLProgressElement>("progress").value = data.done;
      else if ("error" in data) reject(new Error(data.error));
      else resolve(data.result);
    };
  });
  try {
    return (await answer) as Awaited<ReturnType<Jobs[Job]>>;
  } finally {
    finished.abort();
    port1.close();
  }
}

/** The module has 4 GB in all, and holds both a file and what it reads from it. */
const MOST_BYTES = 1e9;

/** A view's file: the last that worked, or else an example. */
export class Source {
  #next: Input | undefined;
  #current: Input | undefined;
  #opened = 0;
  readonly #example: () => Promise<File>;

  constructor(example: () => Promise<File>) {
    this.#example = example;
  }

  open(file: File): void {
    this.#next = { file, version: ++this.#opened };
  }

  /** Runs a job on the file. A new file that fails is dropped, and the old one stays. */
  async use<T>(signal: AbortSignal, job: (input: Input) => Promise<T>): Promise<[T, File]> {
    const input = this.#next ?? this.#current ?? { file: await this.#example(), version: 0 };
    const { name, size } = input.file;
    try {
      if (size > MOST_BYTES) throw new Error(`has ${(size / 1e9).toFixed(1)} GB, and this page reads up to 1 GB`);
      const result = await job(input);
      this.#current = input;
      return [result, input.file];
    } catch (cause) {
      const { message } = cause as Error;
      throw message.startsWith(name) ? cause : new Error(`${name}: ${message}`, { cause });
    } finally {
      if (!signal.aborted && this.#next === input) this.#next = undefined;
    }
  }
}

// Threads in Node and in browsers, behind one interface.

import { type WorkerNews, type WorkerSetup, workerSource } from "./worker-source.ts";

export interface WorkerListener {
  news(news: WorkerNews): void;
  /** It threw, or could not start. */
  failed(cause: unknown): void;
  /** It has gone, for whatever reason. Only Node says so. */
  exited(cause: string): void;
}

export interface WorkerHandle {
  /** Whether it keeps the process alive. At first it does not. */
  hold(isHeld: boolean): void;
  terminate(): void;
}

const node = typeof globalThis.process?.getBuiltinModule === "function" ? globalThis.process : undefined;

/** In a page, only trying shows whether its policy allows workers. */
export const mustProbeWorkers: boolean = !node;

export function hardwareThreads(): number {
  return node?.getBuiltinModule("node:os").availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer === "function" && (node !== undefined || globalThis.crossOriginIsolated !== false);
}

/** Why no worker can start, where that is known without trying. */
export function workerObstacle(): string | undefined {
  if (!canShareMemory()) {
    return (
      "there is no SharedArrayBuffer. Serve the page with Cross-Origin-Opener-Policy: same-origin " +
      "and Cross-Origin-Embedder-Policy: require-corp"
    );
  }
  return node?.permission?.has("worker") === false ? "Node may not start workers. Pass --allow-worker" : undefined;
}

/** Advice for a worker that failed to start. */
export const startAdvice: string = node
  ? "Check the process's limits on threads and memory"
  : "If the page has a Content-Security-Policy, allow worker-src blob:";

export function startWorker(setup: WorkerSetup, listener: WorkerListener): WorkerHandle {
  return node ? startNodeWorker(node, setup, listener) : startWebWorker(setup, listener);
}

function startNodeWorker(process: NodeJS.Process, setup: WorkerSetup, listener: WorkerListener): WorkerHandle {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const source = `${workerSource}
    const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
    work(workerData, (news) => parentPort.postMessage(news));`;
  // The parent's flags and NODE_OPTIONS may name loaders, which are slow to start or fail in a worker.
  const worker = new Worker(source, { eval: true, workerData: setup, execArgv: [], env: {} });
  worker.on("message", listener.news);
  worker.on("error", listener.failed);
  worker.on("exit", (code) => listener.exited(`exit code ${code}`));
  worker.unref();
  return { hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()), terminate: () => void worker.terminate() };
}

let scriptUrl: string | undefined;

function startWebWorker(setup: WorkerSetup, listener: WorkerListener): WorkerHandle {
  const source = `${workerSource}\nonmessage = ({ data }) => work(data, (news) => postMessage(news));`;
  scriptUrl ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(scriptUrl, { name: "ampflow" });
  worker.onmessage = ({ data }) => listener.news(data);
  worker.onerror = (event) => {
    event.preventDefault();
    listener.failed(event.message ?? "its script was refused");
  };
  worker.postMessage(setup);
  return { hold: () => {}, terminate: () => worker.terminate() };
}

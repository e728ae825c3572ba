// A worker's whole program. It is text, so that no bundler has to find a file, and no minifier or
// coverage tool can rewrite it. After its first message a worker never returns to its event loop:
// jobs and their code arrive through shared memory, by the protocol of `tickets.ts`.

import { PAGE_BYTES } from "../heap/layout.ts";
import { Field } from "../launch/record.ts";
import { Control, LINE_WORDS } from "./tickets.ts";

/** What a worker is sent. */
export interface WorkerSetup {
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly thread: number;
  /** The last of them is the spare, which stands in for the calling thread and runs only while that is away. */
  readonly threads: number;
}

/** What a worker sends: it has started, it has ended a job, or it has touched the heap for the last time. */
export type WorkerNews = "ready" | "finished" | "left";

/** How long an idle worker stays awake. Much longer keeps the engine's own compiler and collector from the core. */
const SPIN_MS = 0.2;
/** A worker forgets the modules that it has gone longest without. */
export const MAX_INSTANCES = 256;

/** Declares `work(setup, post)`. */
export const workerSource: string = `
function work({ memory, control, thread, threads }, post) {
  const isSpare = thread === threads - 1;
  const lineOf = (worker) => ${Control.workers} + ${LINE_WORDS} * worker;
  const instances = new Map();
  let heap = new Int32Array(memory.buffer);
  let lastId, lastRun;

  function entryOf(record) {
    const id = heap[record + ${Field.moduleId}];
    if (id === lastId) return lastRun;
    lastId = id;
    lastRun = instances.get(id) ?? compile(record);
    instances.delete(id);
    instances.set(id, lastRun);
    if (instances.size > ${MAX_INSTANCES}) instances.delete(instances.keys().next().value);
    return lastRun;
  }

  function compile(record) {
    const address = heap[record + ${Field.codeAddress}] >>> 0;
    const bytes = new Uint8Array(heap.buffer, address, heap[record + ${Field.codeLength}]).slice();
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), { heap: { memory } }).exports.run;
  }

  function offerAfter(record) {
    new Float64Array(heap.buffer, 4 * (record + ${Field.endTime}), 1)[0] = performance.timeOrigin + performance.now();
    const next = heap[record + ${Field.next}];
    Atomics.store(control, ${Control.record}, next);
    if (next === 0) {
      if (Atomics.load(control, ${Control.isCallerAway})) post("finished");
      return;
    }
    const chunks = heap[next + ${Field.chunks}];
    for (let share = 0; share < threads; share++) control[lineOf(share) + ${Control.taken}] = 0;
    Atomics.add(control, ${Control.limit}, chunks);
    if (chunks > 1) Atomics.notify(control, ${Control.limit}, chunks - 1);
  }

  function take(chunks) {
    for (let share = thread; ; share = (share + 1) % threads) {
      const start = Math.floor((share * chunks) / threads);
      const end = Math.floor(((share + 1) * chunks) / threads);
      const chunk = start + Atomics.add(control, lineOf(share) + ${Control.taken}, 1);
      if (chunk < end) return chunk;
    }
  }

  function runChunk() {
    if (heap.length < control[${Control.pages}] * ${PAGE_BYTES / 4}) {
      memory.grow(0);
      heap = new Int32Array(memory.buffer);
    }
    const record = Atomics.load(control, ${Control.record});
    const chunk = take(heap[record + ${Field.chunks}]);
    if (!Atomics.load(heap, record + ${Field.stop})) entryOf(record)(4 * record, thread, chunk);
    const limit = Atomics.load(control, ${Control.limit});
    if (((Atomics.add(control, ${Control.done}, 1) + 1) | 0) === limit) offerAfter(record);
  }

  function isRelieved() {
    return isSpare && !Atomics.load(control, ${Control.isCallerAway});
  }

  function callerNeedsCore() {
    return isSpare && (isRelieved() || Atomics.load(control, ${Control.record}) === 0);
  }

  function awaitOffer(limit) {
    const bedtime = performance.now() + ${SPIN_MS};
    while (!callerNeedsCore() && performance.now() < bedtime) {
      for (let spin = 0; spin < 500; spin++) if (Atomics.load(control, ${Control.limit}) !== limit) return;
    }
    if (!isRelieved()) Atomics.wait(control, ${Control.limit}, limit);
  }

  Atomics.store(control, lineOf(thread) + ${Control.isReady}, 1);
  post("ready");
  for (;;) {
    const ticket = Atomics.load(control, ${Control.next});
    const limit = Atomics.load(control, ${Control.limit});
    if (Atomics.load(control, ${Control.quit})) return post("left");
    if (isRelieved()) Atomics.wait(control, ${Control.isCallerAway}, 0);
    else if (ticket === limit) awaitOffer(limit);
    else if (Atomics.compareExchange(control, ${Control.next}, ticket, ticket + 1) === ticket) runChunk();
  }
}`;

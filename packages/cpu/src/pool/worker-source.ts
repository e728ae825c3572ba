// A worker's whole program. It is text, so that no bundler has to find a file, and no minifier or
// coverage tool can rewrite it. After its first message a worker never returns to its event loop:
// jobs and their code arrive through shared memory, by the protocol of `tickets.ts`.

import { PAGE_BYTES } from "../heap/layout.ts";
import { Field } from "../launch/record.ts";
import { Control } from "./tickets.ts";

/** What a worker is sent. */
export interface WorkerSetup {
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly thread: number;
  /** The spare stands in for the calling thread, and runs only while that is away. */
  readonly isSpare: boolean;
}

/** What a worker sends: it has started, it has ended a job, or it has touched the heap for the last time. */
export type WorkerNews = "ready" | "finished" | "left";

/** About a tenth of a millisecond, which bridges the gap between one dispatch and the next. */
const SPINS = 20_000;
/** A worker forgets the modules that it has gone longest without. */
export const MAX_INSTANCES = 256;

/** Declares `work(setup, post)`. */
export const workerSource: string = `
function work({ memory, control, thread, isSpare }, post) {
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
    heap[next + ${Field.firstTicket}] = Atomics.load(control, ${Control.limit});
    Atomics.add(control, ${Control.limit}, chunks);
    if (chunks > 1) Atomics.notify(control, ${Control.limit}, chunks - 1);
  }

  function runChunk(ticket) {
    if (heap.length < control[${Control.pages}] * ${PAGE_BYTES / 4}) {
      memory.grow(0);
      heap = new Int32Array(memory.buffer);
    }
    const record = Atomics.load(control, ${Control.record});
    if (!Atomics.load(heap, record + ${Field.stop})) {
      entryOf(record)(4 * record, thread, ticket - heap[record + ${Field.firstTicket}]);
    }
    const limit = Atomics.load(control, ${Control.limit});
    if (((Atomics.add(control, ${Control.done}, 1) + 1) | 0) === limit) offerAfter(record);
  }

  function awaitOffer(limit) {
    for (let spin = 0; spin < ${SPINS}; spin++) if (Atomics.load(control, ${Control.limit}) !== limit) return;
    Atomics.wait(control, ${Control.limit}, limit);
  }

  Atomics.store(control, ${Control.ready} + thread, 1);
  post("ready");
  for (;;) {
    const ticket = Atomics.load(control, ${Control.next});
    const limit = Atomics.load(control, ${Control.limit});
    if (Atomics.load(control, ${Control.quit})) return post("left");
    if (isSpare && !Atomics.load(control, ${Control.isCallerAway})) Atomics.wait(control, ${Control.isCallerAway}, 0);
    else if (ticket === limit) awaitOffer(limit);
    else if (Atomics.compareExchange(control, ${Control.next}, ticket, ticket + 1) === ticket) runChunk(ticket);
  }
}`;

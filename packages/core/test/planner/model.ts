// Random programs, run on ampflow and on plain typed arrays side by side.

import assert from "node:assert/strict";
import { AmpError, arrayView, copy, i32 } from "ampflow";
import fc from "fast-check";
import { spanOf } from "../../src/data/array-view.ts";
import { privateAccelerator } from "../runtime/observe.ts";
import { checkDirectory } from "./directory-invariants.ts";

const [ROWS, COLUMNS] = [4, 6];
const CELLS = ROWS * COLUMNS;
const KINDS = ["wrapped", "empty", "array", "wrapped"];

/** Each has a plain meaning: the same function, run as JavaScript. `x` is read and `y` is written. */
const lineKernels = [
  {
    sameThread: true,
    run: ([i], { y, k }) => {
      y[i] = k + i;
    },
  },
  {
    sameThread: true,
    run: ([i], { x, y, k }) => {
      y[i] = (x[i] + k) & 0xffff;
    },
  },
  {
    sameThread: true,
    run: ([i], { x, y }) => {
      y[i] = (y[i] * 3 + x[i]) & 0xffff;
    },
  },
  {
    sameThread: true,
    run: ([i], { x, y }) => {
      if (x[i] % 2 === 1) return;
      y[i] = x[i] + 1;
    },
  },
  {
    sameThread: false,
    run: ([i], { x, y, n }) => {
      y[i] = x[n - 1 - i];
    },
  },
  {
    sameThread: false,
    run: ([i], { x, y, n }) => {
      y[(i + 1) % n] = x[i] ^ 5;
    },
  },
];

function blockKernel([row, column], { x, y }) {
  y[row][column] = (y[row][column] + x[row][column] + row) & 0xffff;
}

const small = fc.nat(7);
// Few offsets and lengths, so that views often coincide, overlap, and share a domain.
const place = fc.record({ source: fc.nat(KINDS.length - 1), offset: fc.constantFrom(0, 0, 0, 1, 2, 8, 13) });
const shape = fc.constantFrom([8], [8], [8], [8], [1], [CELLS], [2, 3], [ROWS, 1]);
const weights = {
  launch: 16,
  copy: 4,
  write: 2,
  read: 2,
  copyOut: 1,
  refresh: 2,
  discard: 1,
  synchronize: 2,
  prefetch: 1,
  replace: 1,
  flush: 1,
  wait: 1,
  pause: 1,
};
const action = fc.oneof(...Object.entries(weights).map(([name, weight]) => ({ arbitrary: fc.constant(name), weight })));
const step = fc.record({
  action,
  x: place,
  y: place,
  shape,
  queue: fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, { arbitrary: small, weight: 1 }),
  k: small,
});

const programs = fc.array(step, { minLength: 1, maxLength: 40, size: "max" });

/** Three views of one accelerator, and two other accelerators. The first view gets most of the work. */
export async function queuesOn(name, { fusion = true, memoryBudget = undefined } = {}) {
  const [first, second, third] = await Promise.all(
    [name, "reference", "reference"].map((each) => privateAccelerator(each, { memoryBudget })),
  );
  const immediate = first.createView({ queuingMode: "immediate" });
  return [first.createView({ fusion }), first.createView({ fusion }), second.defaultView, immediate, third.defaultView];
}

/** With `mayFail`, any step may end in an `AmpError` instead of the right values, but never in wrong ones. */
export const agreesWithModel = (queues, mayFail = false) =>
  fc.asyncProperty(programs, (program) => runProgram(program, queues, mayFail));

async function runProgram(program, queues, mayFail) {
  const world = new World(queues);
  const attempt = async (action) => {
    try {
      await action();
    } catch (error) {
      if (!(mayFail && error instanceof AmpError)) throw error;
    }
  };
  try {
    for (const { action, x, y, shape, queue, k } of program) {
      const [from, to] = [world.select(x, shape), world.select(y, shape)];
      const waiting = world[action]({ x: from, y: to, queue: queues[queue % queues.length], k });
      if (waiting) await attempt(() => waiting);
      if (!mayFail) for (const { view, model } of world.sources) checkDirectory(spanOf(view, "test").source, model);
    }
    for (const check of world.finalChecks()) await attempt(check);
  } finally {
    for (const { view } of world.sources) view.dispose();
  }
}

class World {
  /** What was not awaited at its step, each with its check. */
  outstanding = [];

  constructor(queues) {
    this.queues = queues;
    this.sources = KINDS.map((kind, seed) => this.create(kind, seed));
  }

  create(kind, seed) {
    const model = Int32Array.from({ length: CELLS }, (_, cell) => (kind === "empty" ? 0 : 100 * seed + cell));
    if (kind === "empty") return { kind, model, view: arrayView(i32, [CELLS]) };
    if (kind === "array") return { kind, model, view: this.queues[seed % this.queues.length].array(model) };
    const raw = model.slice();
    return { kind, model, raw, view: arrayView(raw) };
  }

  /** A view, with the cells of the model that it stands for. */
  select({ source, offset }, shape) {
    const data = this.sources[source];
    if (shape.length === 1) {
      const start = offset % (CELLS - shape[0] + 1);
      return {
        data,
        view: data.view.section([start], shape),
        cells: Array.from({ length: shape[0] }, (_, i) => start + i),
      };
    }
    const [top, left] = [offset % (ROWS - shape[0] + 1), offset % (COLUMNS - shape[1] + 1)];
    const cellAt = (i) => (top + Math.floor(i / shape[1])) * COLUMNS + left + (i % shape[1]);
    const view = data.view.viewAs([ROWS, COLUMNS]).section([top, left], shape);
    return { data, view, cells: Array.from({ length: shape[0] * shape[1] }, (_, i) => cellAt(i)) };
  }

  launch({ x, y, queue, k }) {
    const isBlock = y.view.rank === 2;
    const kernel = isBlock ? { sameThread: true, run: blockKernel } : lineKernels[k % lineKernels.length];
    const isShared = x.data === y.data && x.cells.some((cell) => y.cells.includes(cell));
    if (isShared && !(kernel.sameThread && x.cells[0] === y.cells[0])) return;

    const n = y.cells.length;
    queue.parallelForEach(y.view.extent, { x: x.view, y: y.view, k, n }, kernel.run);
    const [xs, ys] = [valuesOf(x), valuesOf(y)];
    if (isBlock) {
      const [height, width] = y.view.extent;
      const rows = (values) => Array.from({ length: height }, (_, row) => values.subarray(row * width));
      for (let i = 0; i < n; i++) kernel.run([Math.floor(i / width), i % width], { x: rows(xs), y: rows(ys) });
    } else {
      for (let i = 0; i < n; i++) kernel.run([i], { x: xs, y: ys, k, n });
    }
    store(y, ys);
  }

  copy({ x, y }) {
    copy(x.view, y.view);
    store(y, valuesOf(x));
  }

  write({ y, k }) {
    const values = Int32Array.from(y.cells, (cell) => 1000 * k + cell);
    y.view.write(values);
    store(y, values);
    values.fill(-1);
  }

  read({ x }) {
    const expected = valuesOf(x);
    this.expectLater(x.view.read(), (actual) => assert.deepEqual(actual, expected));
  }

  /** Through a typed array, which the second copy uses before the first has filled it. */
  copyOut({ x, y }) {
    const [between, expected] = [new Int32Array(x.cells.length).fill(-1), valuesOf(x)];
    const filled = copy(x.view, between);
    copy(between, y.view);
    store(y, expected);
    this.outstanding.push(async () => {
      await filled;
      assert.deepEqual(between, expected);
    });
  }

  refresh({ y, k }) {
    if (y.data.raw) for (const cell of y.cells) y.data.raw[cell] = y.data.model[cell] = 2000 + k + cell;
    y.view.refresh();
  }

  discard({ y }) {
    y.view.discardData();
    store(y, new Int32Array(y.cells.length));
  }

  async synchronize({ x, k }) {
    const future = x.view.synchronize();
    if (k % 2 === 1) return;
    await future;
    assertWrittenBack(x.data, x.cells);
  }

  prefetch({ x, queue }) {
    x.view.synchronizeTo(queue);
  }

  replace({ y: { data }, k }) {
    this.expectLater(data.view.dispose(), () => assertWrittenBack(data, [...data.model.keys()]));
    this.sources[this.sources.indexOf(data)] = this.create(data.kind, k);
  }

  flush({ queue }) {
    queue.flush();
  }

  async wait({ queue }) {
    await queue.wait();
  }

  /** Lets whatever is under way land. */
  async pause() {
    await new Promise(setImmediate);
  }

  expectLater(promise, check) {
    const outcome = Promise.allSettled([promise]);
    this.outstanding.push(async () => {
      const [{ status, value, reason }] = await outcome;
      if (status === "rejected") throw reason;
      check(value);
    });
  }

  finalChecks() {
    const reads = this.sources.map(
      ({ view, model }) =>
        async () =>
          assert.deepEqual(await view.read(), model),
    );
    return [...reads, ...this.outstanding, ...this.queues.map((queue) => () => queue.wait())];
  }
}

function valuesOf({ data, cells }) {
  return Int32Array.from(cells, (cell) => data.model[cell]);
}

function store({ data, cells }, values) {
  for (const [i, cell] of cells.entries()) data.model[cell] = values[i];
}

/** Discarded cells are zeros in the model, and are not written back. */
function assertWrittenBack({ raw, model }, cells) {
  if (raw) for (const cell of cells) if (model[cell] !== 0) assert.equal(raw[cell], model[cell]);
}

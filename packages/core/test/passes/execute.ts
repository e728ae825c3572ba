// Runs a launch without barriers over plain bytes, forgiving what the fast accelerators forgive, and
// records what it touches. An access that strays with no guard to stop it is an error.

import {
  binaryMeaning,
  fitTo,
  type Launch,
  meaningOf,
  operandsOf,
  sizeOf,
  storageBytes,
  verifyKernel,
} from "@ampflow/core/internal";

const arrayTypes = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
};

export interface Touch {
  readonly view: number;
  readonly index: number[];
  readonly writes: boolean;
  /** Whether it read a byte that its thread had not written. */
  readonly seesEarlierValue: boolean;
}

export interface Execution {
  readonly touches: Touch[];
  /** For each buffer, the bytes that were written. */
  readonly written: Set<number>[];
  isRacy: boolean;
}

/** `memoryOf` gives the bytes of a source, which are changed in place. */
export function execute(launch: Launch, memoryOf: (source) => ArrayBuffer): Execution {
  const { kernel, extent, args } = launch;
  verifyKernel(kernel);
  const execution: Execution = { touches: [], written: kernel.buffers.map(() => new Set()), isRacy: false };
  const [writers, readers] = [0, 1].map(() => kernel.buffers.map(() => new Map<number, number>()));
  const variables = new Map();
  const scratch = new Map();
  let thread = 0;

  function coordinate({ of, axis }) {
    const global = Math.floor(thread / sizeOf(extent.slice(axis + 1))) % extent[axis];
    const tile = kernel.tile?.[axis];
    return { global, local: global % tile, tile: Math.floor(global / tile), extent: extent[axis] }[of];
  }

  function evaluate(expr): number {
    if (expr.kind === "constant") return expr.value;
    if (expr.kind === "param") return fitTo[expr.type](args[expr.slot]);
    if (expr.kind === "variable") return variables.get(expr);
    if (expr.kind === "coordinate") return coordinate(expr);
    if (expr.kind === "load") return access(expr.place, true);
    return meaningOf(expr)(...operandsOf(expr).map(evaluate));
  }

  function access({ view, indices, storage, offset, guards }, reads: boolean, update?): number {
    const isInside = (index, length) => evaluate(index) >= 0 && evaluate(index) < evaluate(length);
    const index = indices.map(evaluate);
    if (!guards.map((guard) => isInside(guard.index, guard.extent)).every(Boolean)) return 0;
    if (!indices.every((at, axis) => isInside(at, view.extents[axis])))
      throw new Error(`${view.name}[${index}] strays`);

    const element = index.reduce((sum, at, axis) => sum + at * evaluate(view.strides[axis]), 0);
    const size = storageBytes[storage];
    const start = evaluate(view.origin) * view.alignment + element * view.elementBytes + evaluate(offset) * size;
    const { memory } = view;
    if (memory.kind === "buffer") note(view, index, start, size, reads, !!update);
    else if (!scratch.has(memory)) scratch.set(memory, new ArrayBuffer(memory.byteLength));

    const cell = new arrayTypes[storage](scratch.get(memory) ?? memoryOf(launch.sources[memory.slot]), start, 1);
    const [earlier] = cell;
    if (update) cell[0] = update(earlier);
    return earlier;
  }

  function note(view, index, start, size, reads, writes) {
    const { slot } = view.memory;
    let seesEarlierValue = false;
    for (let byte = start; byte < start + size; byte++) {
      const [writer, reader] = [writers[slot].get(byte), readers[slot].get(byte)];
      seesEarlierValue ||= reads && writer !== thread;
      execution.isRacy ||= (writer ?? thread) !== thread || (writes && (reader ?? thread) !== thread);
      if (reader === undefined) readers[slot].set(byte, thread);
      if (writes) writers[slot].set(byte, thread);
      if (writes) execution.written[slot].add(byte);
    }
    execution.touches.push({ view: kernel.views.indexOf(view), index, writes, seesEarlierValue });
  }

  /** Returns the label that a break is on its way to. */
  function run(body) {
    for (const statement of body) {
      const exit = step(statement);
      if (exit && exit !== (statement.body && statement.label)) return exit;
    }
  }

  function step(statement) {
    let exit: object | undefined;
    switch (statement.kind) {
      case "declare":
      case "assign":
        variables.set(statement.variable, evaluate(statement.value));
        break;
      case "store":
      case "atomic": {
        const value = evaluate(statement.value);
        const update = statement.op
          ? (earlier) => binaryMeaning(statement.op, statement.value.type)(earlier, value)
          : () => value;
        variables.set(statement.result, access(statement.place, statement.kind === "atomic", update));
        break;
      }
      case "if":
        return run(evaluate(statement.condition) ? statement.whenTrue : statement.whenFalse);
      case "block":
        return run(statement.body);
      case "loop":
        while (!exit) exit = run(statement.body);
        break;
      case "for": {
        const [from, to] = [evaluate(statement.from), evaluate(statement.to)];
        for (let at = from; !exit && (statement.step > 0 ? at < to : at > to); at += statement.step) {
          variables.set(statement.counter, at);
          exit = run(statement.body);
        }
        break;
      }
      case "break":
        return statement.label;
      default:
        throw new Error(`A ${statement.kind} cannot be executed here.`);
    }
    return exit;
  }

  for (; thread < sizeOf(extent); thread++) {
    scratch.clear();
    run(kernel.body);
  }
  return execution;
}

/** What each source holds before any launch. */
export const firstContents = new WeakMap<object, ArrayBuffer>();

/** Each such memory makes its own copy of a source when it is first asked for. */
export function freshMemory(): (source) => ArrayBuffer {
  const copies = new Map();
  return (source) => copies.get(source) ?? copies.set(source, firstContents.get(source).slice(0)).get(source);
}

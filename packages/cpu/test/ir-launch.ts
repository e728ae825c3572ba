// Builds kernels as IR and runs them straight on a back end, with no compiler or planner between.

import {
  type Backend,
  BlockBuilder,
  contiguousRun,
  ir,
  type Kernel,
  mapExpressions,
  rewriteExpression,
  rewriteStatements,
  storageBytes,
} from "@ampflow/core/internal";

export const arrayTypes = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
};

export class IrLaunch {
  readonly block = new BlockBuilder();
  readonly args = [];
  /** The first contents of each buffer. */
  readonly contents = [];
  readonly #parts = { params: [], buffers: [], scratch: [], views: [] };

  constructor(
    readonly extent: number[],
    readonly tile?: number[],
  ) {}

  get kernel(): Kernel {
    const { extent, tile, block } = this;
    const fixed = { name: "test", sourceText: "", checks: false, textures: [] };
    return { ...fixed, ...this.#parts, rank: extent.length, tile, body: block.statements };
  }

  param(value, type = "i32") {
    const { params } = this.#parts;
    params.push({ kind: "param", type, name: "p", slot: this.args.push(value) - 1 });
    return params.at(-1);
  }

  /** A packed array whose elements have `fields` scalars each. */
  array(storage, shape, fill = (_position) => 0, fields = 1) {
    const { buffers, views } = this.#parts;
    const sizeFrom = (axis) => shape.slice(axis).reduce((size, length) => size * length, 1);
    this.contents.push(arrayTypes[storage].from({ length: sizeFrom(0) * fields }, (_, position) => fill(position)));
    buffers.push({ kind: "buffer", name: `a${buffers.length}`, slot: buffers.length });
    const strides = shape.map((_, axis) => (axis === shape.length - 1 ? ir.int(1) : this.param(sizeFrom(axis + 1))));
    const extents = shape.map((length) => this.param(length));
    const array = this.#access(buffers.at(-1), storage, fields, extents, strides);
    views.push(array.view);
    return array;
  }

  scratch(kind, storage, length) {
    const memory = { kind, name: kind, byteLength: length * storageBytes[storage] };
    this.#parts.scratch.push(memory);
    return this.#access(memory, storage, 1, [ir.int(length)], [ir.int(1)]);
  }

  barrier() {
    this.block.emit({ kind: "barrier", fence: "all", site: undefined });
  }

  /** Allocates and fills the buffers, and gives the step that runs the kernel on them. */
  prepare(backend: Backend) {
    const kernel = backend.capabilities.isDebug ? withExplicitGuards(this.kernel) : this.kernel;
    const memories = this.contents.map(({ buffer, byteLength }) => {
      const memory = backend.allocate(byteLength);
      backend.write(memory, [contiguousRun(0, byteLength)], new Uint8Array(buffer));
      return memory;
    });
    return { kind: "dispatch", program: backend.compile(kernel), extent: this.extent, args: this.args, memories };
  }

  /** Gives the last contents of each buffer. */
  async run(backend: Backend, step = this.prepare(backend)) {
    const results = this.contents.map((contents) => contents.slice());
    const downloads = results.map(({ buffer, byteLength }, slot) => ({
      kind: "download",
      memory: step.memories[slot],
      runs: [contiguousRun(0, byteLength)],
      bytes: new Uint8Array(buffer),
    }));
    const { failures } = await backend.submit([step, ...downloads], { timed: false });
    for (const memory of step.memories) backend.free(memory);
    if (failures.length > 0) throw failures[0].error;
    return results;
  }

  #access(memory, storage, fields, extents, strides) {
    const alignment = storageBytes[storage];
    const view = {
      name: memory.name,
      memory,
      elementBytes: alignment * fields,
      alignment,
      origin: ir.int(0),
      extents,
      strides,
    };
    const at = (indices, field = 0) =>
      ir.placeIn(
        view,
        indices.map((index) => ir.typed("i32", index)),
        storage,
        field,
      );
    const type = ir.loadedType(storage);
    return {
      view,
      type,
      fields,
      get: (indices, field = 0) => ir.load(at(indices, field)),
      set: (indices, value, field = 0) =>
        this.block.emit({ kind: "store", place: at(indices, field), value: ir.typed(type, value) }),
      atomic: (op, indices, value, expected?) => {
        const result = { kind: "variable", type, name: "earlier", mutable: false };
        this.block.emit({ kind: "atomic", op, place: at(indices), value: ir.typed(type, value), expected, result });
        return result;
      },
    };
  }
}

/** The reference reports a failed guard, so it is given a kernel that tests first. */
function withExplicitGuards(kernel: Kernel): Kernel {
  const guardLoad = (expr) => (expr.kind === "load" ? ir.select(ir.guardsHold(expr.place.guards), expr, 0) : expr);
  const body = rewriteStatements(kernel.body, (original) => {
    const statement = mapExpressions(original, (expr) => rewriteExpression(expr, guardLoad));
    if (statement.kind !== "store") return statement;
    return { kind: "if", condition: ir.guardsHold(statement.place.guards), whenTrue: [statement], whenFalse: [] };
  });
  return { ...kernel, body };
}

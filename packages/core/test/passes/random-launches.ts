// Random IR, leaning towards what the analysis reasons about: near-affine indices, tests on the
// thread's position, early exits, counted loops, and views that share a source.

import {
  BlockBuilder,
  i16,
  i32,
  ir,
  type Launch,
  leavesOf,
  packedStrides,
  sizeOf,
  storageBytes,
  u8,
  vec2,
} from "@ampflow/core/internal";
import type { Choices } from "../fuzz/choices.ts";
import { firstContents } from "./execute.ts";

const SOURCE_BYTES = 2048;

/** A few sources, a domain, and views of about its size. */
export function randomWorld(choices: Choices) {
  const extent = choices.several(1, 2, () => choices.pick([4, 3, 1, 6, 2]));
  const sources = Array.from({ length: 4 }, (_, id) => ({ id }));
  for (const source of sources) {
    const contents = Int32Array.from({ length: SOURCE_BYTES / 4 }, (_, at) => ((at * 7 + source.id * 3) % 11) - 2);
    firstContents.set(source, contents.buffer);
  }
  const views = choices.several(3, 5, (position) => {
    const elementType = choices.pick([i32, i32, i32, u8, i16, vec2(i32)]);
    const near = choices.oneIn(5) ? [sizeOf(extent) * choices.between(1, 2)] : extent;
    const shape = near.map((length) => Math.max(1, length + choices.pick([0, 0, 0, 0, 1, -1, 2])));
    const strides = packedStrides(shape.map((length) => length * choices.pick([1, 1, 2])));
    const byteOffset = choices.pick([0, 0, 0, 1, shape.at(-1), 64]) * elementType.byteLength;
    const source = sources[choices.oneIn(4) ? 0 : position % sources.length];
    return { kind: "view", source, elementType, byteOffset, shape, strides, isReadonly: false };
  });
  return { extent, sources, views };
}

/** `wildness` is roughly how many indices in ten are not the thread's own. */
export function randomLaunch(choices: Choices, { extent, views: all }, { wildness, mayTile = false }): Launch {
  const params = [];
  const args = [];
  const param = (value) => {
    params.push({ kind: "param", type: "i32", name: `p${params.length}`, slot: args.push(value) - 1 });
    return params.at(-1);
  };
  const captures = choices.several(1, 3, () => choices.pick(all));
  const sources = [...new Set(captures.map(({ source }) => source))];
  const buffers = sources.map((_, slot) => ({ kind: "buffer", name: `b${slot}`, slot }));
  const views = captures.map(({ source, elementType, byteOffset, shape, strides }, at) => ({
    name: `v${at}`,
    memory: buffers[sources.indexOf(source)],
    elementBytes: elementType.byteLength,
    alignment: elementType.alignment,
    origin: param(byteOffset / elementType.alignment),
    extents: shape.map(param),
    strides: [...strides.slice(0, -1).map(param), ir.int(1)],
  }));
  const memory = { kind: "local", name: "local", byteLength: 12 };
  const local = {
    name: "local",
    memory,
    elementBytes: 4,
    alignment: 4,
    origin: ir.int(0),
    extents: [ir.int(3)],
    strides: [ir.int(1)],
  };
  const tile = mayTile && choices.oneIn(3) ? extent.map((length) => (length % 2 ? length : 2)) : undefined;
  const numbers = [param(choices.between(-1, 5)), param(choices.pick([2, 0, 2 ** 31 - 1, -(2 ** 31), 2 ** 30]))];

  const types = new Map(views.map((view, at) => [view, captures[at].elementType])).set(local, i32);
  const body = new BodyWriter(choices, { extent, tile, types, numbers, wildness }).write(local);
  const kernel = {
    name: "random",
    sourceText: "",
    rank: extent.length,
    tile,
    checks: false,
    params,
    buffers,
    scratch: [memory],
    views,
    textures: [],
    body,
  };
  return { kernel, extent, args, sources, views: captures, textures: [] };
}

class BodyWriter {
  readonly block = new BlockBuilder();
  variables = [];
  labels = [];

  constructor(
    readonly choices: Choices,
    readonly setting,
  ) {}

  write(local) {
    for (const at of [0, 1, 2])
      this.block.emit({ kind: "store", place: ir.placeIn(local, [ir.int(at)], "i32"), value: ir.int(at) });
    this.block.block("kernel", (label) => this.body(3, [label]));
    return this.block.statements;
  }

  body(depth, labels = [], variables = []) {
    const outer = [this.variables, this.labels];
    this.variables = [...this.variables, ...variables];
    this.labels = [...this.labels, ...labels];
    this.choices.several(1, 3, () => this.statement(depth));
    [this.variables, this.labels] = outer;
  }

  statement(depth) {
    const { choices, block } = this;
    const nest = depth > 0 ? 1 : 0;
    const mutables = this.variables.filter(({ mutable }) => mutable);
    const exit = () => block.break(choices.pick(this.labels));
    choices.weighted(
      [10, () => this.store(this.place())],
      [
        3,
        () => this.variables.push(choices.oneIn(2) ? block.var("m", this.integer(2)) : block.let("c", this.integer(2))),
      ],
      [mutables.length && 3, () => block.assign(choices.pick(mutables), this.integer(2))],
      [
        3 * nest,
        () =>
          block.if(
            this.condition(1),
            () => this.body(depth - 1),
            choices.oneIn(2) ? () => this.body(depth - 1) : undefined,
          ),
      ],
      [2, () => block.if(this.condition(1), exit)],
      [nest, () => block.block("block", (label) => this.body(depth - 1, [label]))],
      [2 * nest, () => this.for(depth)],
      [nest, () => this.loop(depth)],
      [1, () => this.storeInBothArms()],
      [1, () => this.atomic()],
      [nest && depth < 3 ? 1 : 0, exit],
    );
  }

  store(place) {
    this.block.emit({ kind: "store", place, value: this.integer(2) });
  }

  storeInBothArms() {
    const place = this.place();
    this.block.if(
      this.condition(1),
      () => this.store(place),
      () => this.store(place),
    );
  }

  atomic() {
    const place = this.place();
    if (place.storage !== "i32") return;
    const result = { kind: "variable", type: "i32", name: "earlier", mutable: false };
    this.block.emit({ kind: "atomic", op: "add", place, value: this.integer(1), expected: undefined, result });
    this.variables.push(result);
  }

  for(depth) {
    const { choices, block } = this;
    const label = { name: "for" };
    const counter = { kind: "variable", type: "i32", name: "k", mutable: false };
    const step = choices.pick([1, 1, 1, 2, -1]);
    const from = choices.oneIn(3) ? ir.rem(this.integer(1), 5) : ir.int(choices.between(0, 2));
    const { types } = this.setting;
    const length = choices.pick([
      ir.int(2),
      ir.int(4),
      choices.pick([...types.keys()]).extents.at(-1),
      ir.and(this.integer(1), 3),
    ]);
    const body = block.collect(() => this.body(depth - 1, [label], [counter, counter]));
    block.emit({
      kind: "for",
      label,
      counter,
      from,
      to: step > 0 ? ir.add(from, length) : ir.sub(from, length),
      step,
      body,
    });
  }

  loop(depth) {
    const { block } = this;
    const rounds = block.var("rounds", ir.int(0));
    block.loop("loop", (label) => {
      block.assign(rounds, ir.add(rounds, 1));
      block.if(ir.gt(rounds, 2), () => block.break(label));
      this.body(depth - 1, [label], [block.let("round", rounds)]);
    });
  }

  place() {
    const { choices } = this;
    const { types, extent, wildness } = this.setting;
    const view = choices.pick([...types.keys()]);
    const own = extent.map((_, axis) => ir.coordinate("global", axis));
    const flat = own.reduce((row, column) => ir.add(ir.mul(row, ir.coordinate("extent", 1)), column));
    const isWild = () => view.memory.kind === "local" || choices.below(10) >= 10 - wildness;
    const indices = (view.extents.length === own.length ? own : [flat]).map((index) =>
      isWild() ? this.index(index) : index,
    );
    const { type, byteOffset } = choices.pick(leavesOf(types.get(view)));
    return ir.placeIn(view, indices, type.storage, byteOffset / storageBytes[type.storage]);
  }

  index(own) {
    const { choices } = this;
    return choices.weighted(
      [3, () => this.leaf()],
      [2, () => ir.add(own, choices.pick([1, -1, 2]))],
      // Back inside the view only by wrapping.
      [1, () => ir.add(ir.add(own, 2 ** 31 - 1), ir.add(this.leaf(), 2 ** 31 - 1))],
      [3, () => ir.add(ir.mul(own, choices.pick([2, -1, 4])), this.leaf())],
      [2, () => ir.binary(choices.pick(["div", "rem", "shr", "and"]), this.index(own), choices.pick([1, 2, 3, 4]))],
      [2, () => this.integer(2, false)],
    );
  }

  leaf() {
    const { choices, variables } = this;
    const { extent, tile, numbers, types } = this.setting;
    const kinds = tile ? ["global", "local", "tile", "extent"] : ["global", "global", "extent"];
    return choices.weighted(
      [3, () => ir.int(choices.pick([0, 1, 2, 3, -1, 31, 2 ** 30]))],
      [3, () => ir.coordinate(choices.pick(kinds), choices.below(extent.length))],
      [variables.length && 5, () => choices.pick(variables)],
      [1, () => choices.pick(numbers)],
      [1, () => choices.pick(choices.pick([...types.keys()]).extents)],
    );
  }

  integer(depth, mayLoad = true) {
    const { choices } = this;
    if (depth === 0) return this.leaf();
    const part = () => this.integer(depth - 1, mayLoad);
    const op = () => choices.pick(["add", "sub", "mul", "div", "rem", "min", "max", "and", "or", "xor", "shl", "shr"]);
    return choices.weighted(
      [2, () => this.leaf()],
      [mayLoad ? 5 : 1, () => ir.load(this.place())],
      [5, () => ir.binary(op(), part(), part())],
      [1, () => ir.convert("i32", ir.binary(op(), ir.convert("u32", part()), ir.convert("u32", part())))],
      [1, () => ir.unary(choices.pick(["neg", "abs", "not", "clz"]), part())],
      [1, () => ir.select(this.condition(0), part(), part())],
    );
  }

  condition(depth) {
    const { choices } = this;
    const op = () => choices.pick(["lt", "le", "eq", "ne"]);
    const { extent, types } = this.setting;
    const position = () => ir.coordinate("global", choices.below(extent.length));
    return choices.weighted(
      [3, () => ir.compare(op(), this.integer(1), this.leaf())],
      [3, () => choices.pick([ir.lt, ir.ge])(position(), choices.pick(choices.pick([...types.keys()]).extents))],
      [1, () => ir.compare(op(), ir.convert("u32", this.integer(1)), ir.convert("u32", this.leaf()))],
      [depth * 3, () => ir.binary(choices.pick(["and", "or"]), this.condition(depth - 1), this.condition(depth - 1))],
      [depth, () => ir.not(this.condition(depth - 1))],
    );
  }
}

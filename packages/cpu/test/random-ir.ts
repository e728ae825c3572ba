// Random kernels without races, leaning towards what a vectoriser can get wrong: every type and
// access pattern, tests on the index, exits from nested loops, and values that cross barriers.

import { ir, isFloat } from "@ampflow/core/internal";
import type { Choices } from "../../core/test/fuzz/choices.ts";
import { arrayTypes, IrLaunch } from "./ir-launch.ts";

const NUMBER_TYPES = ["i32", "i32", "f32", "u32", "f64"];
const FLOATS = [0, -0, 1, -1, 0.5, 2.5, -3.75, 1e10, NaN, Infinity];
const INTEGERS = [0, 1, 2, 3, 4, 7, -1, -5, 32, 255, 2 ** 31 - 1, -(2 ** 31)];
const EXTENTS = [[1], [3], [5], [17], [333], [1027], [9, 35], [40, 3], [12, 64], [21, 6], [70, 1], [3, 9, 18]];
const TILES = [[1], [4], [6], [32], [4, 8], [8, 16], [3, 5], [8, 1], [2, 2, 4]];

export function randomIr(choices: Choices, isTiled: boolean): IrLaunch {
  const tile = isTiled ? choices.pick(TILES) : undefined;
  const extent =
    tile?.map((length) => length * choices.pick(tile.length > 1 ? [1, 2, 3] : [1, 9])) ?? choices.pick(EXTENTS);
  const launch = new IrLaunch(extent, tile);
  new Writer(choices, launch).write();
  return launch;
}

class Writer {
  variables = [];
  /** Those that a single thread may leave. */
  labels = [];

  constructor(
    readonly choices: Choices,
    readonly launch: IrLaunch,
  ) {
    const { extent, tile } = launch;
    const storage = () => choices.pick(Object.keys(arrayTypes));
    const fields = () => choices.pick([1, 1, 1, 2, 3, 4, 5]);
    const near = () => extent.map((length) => Math.max(1, length + choices.pick([0, 0, 0, -1, 2])));
    const noise = (at) => (at % 13 === 5 ? FLOATS[at % 10] : ((at * 7919) % 601) / 4 - 60);
    this.block = launch.block;
    this.own = extent.map((_, axis) => ir.coordinate("global", axis));
    this.inputs = choices.several(2, 3, () => launch.array(storage(), near(), noise, fields()));
    this.outputs = choices.several(2, 3, () => launch.array(storage(), near(), () => 9, fields()));
    this.totals = launch.array("i32", [8]);
    this.atomicOp = choices.pick(["add", "sub", "min", "max", "or", "xor"]);
    this.local = launch.scratch("local", storage(), 3);
    this.numbers = [launch.param(choices.between(0, 5)), launch.param(choices.pick(INTEGERS))];
    if (!tile) return;
    this.shared = launch.scratch(
      "tile",
      storage(),
      tile.reduce((size, length) => size * length),
    );
    this.rank = tile.reduce(
      (row, length, axis) => ir.add(ir.mul(row, length), ir.coordinate("local", axis)),
      ir.int(0),
    );
  }

  write() {
    for (const at of [0, 1, 2]) this.local.set([at], at);
    this.block.block("kernel", (label) => {
      for (const type of NUMBER_TYPES) this.variables.push(this.block.var("m", this.value(type, 1)));
      if (this.shared) this.spine(2, [label]);
      else this.scope([label], [], () => this.statements(3));
      for (const variable of this.variables) this.store(variable);
    });
  }

  scope(labels, variables, write) {
    const outer = [this.variables, this.labels];
    [this.variables, this.labels] = [
      [...this.variables, ...variables],
      [...this.labels, ...labels],
    ];
    write();
    [this.variables, this.labels] = outer;
  }

  /** Code that the whole tile runs. Threads may leave `tailLabels` after its last barrier. */
  spine(depth, tailLabels) {
    const { choices, block } = this;
    const nested = (variables, labels = []) => this.scope([], variables, () => this.spine(depth - 1, labels));
    const agreed = () => ir.lt(ir.coordinate("tile", 0), choices.pick([1, 2, this.numbers[0]]));
    const loop = (counter, label) => {
      nested([counter]);
      if (choices.oneIn(2)) block.if(agreed(), () => block.break(label));
    };
    choices.several(1, 3, () =>
      choices.weighted(
        [3, () => this.statements(1)],
        [3, () => this.exchange()],
        [depth, () => block.for("round", 0, this.numbers[0], loop)],
        [
          depth,
          () =>
            block.if(
              agreed(),
              () => nested([]),
              () => nested([]),
            ),
        ],
        [depth, () => block.block("helper", (label) => nested([], [label]))],
      ),
    );
    if (depth > 0 && choices.oneIn(2)) block.if(agreed(), () => nested([], tailLabels));
    this.scope(tailLabels, [], () => this.statements(2));
  }

  exchange() {
    const { shared, launch } = this;
    shared.set([this.rank], this.value(shared.type, 2));
    launch.barrier();
    this.variables.push(this.block.let("other", shared.get([this.index(this.rank)])));
    launch.barrier();
  }

  statements(depth) {
    this.choices.several(1, 3, () => this.statement(depth));
  }

  statement(depth) {
    const { choices, block, local } = this;
    const nested = (labels = [], variables = []) => this.scope(labels, variables, () => this.statements(depth - 1));
    const exit = () => block.break(choices.pick(this.labels));
    const [nest, mayExit] = [Math.sign(depth), Math.sign(this.labels.length)];
    const declare = (how) =>
      this.variables.push(block[how]("v", this.value(choices.pick([...NUMBER_TYPES, "bool"]), 2)));
    choices.weighted(
      [4, () => this.store(this.value(choices.pick(NUMBER_TYPES), 3))],
      [3, () => declare(choices.pick(["let", "var"]))],
      [5, () => this.assign(choices.pick(this.variables.filter(({ mutable }) => mutable)))],
      [1, () => local.set([this.index(ir.int(1))], this.value(local.type, 1))],
      [1, () => this.totals.atomic(this.atomicOp, [ir.and(this.value("i32", 1), 7)], this.value("i32", 1))],
      [4 * nest, () => block.if(this.value("bool", 2), nested, choices.oneIn(2) ? nested : undefined)],
      [3 * mayExit, () => block.if(this.value("bool", 2), exit)],
      [nest, () => block.block("block", (label) => nested([label]))],
      [3 * nest, () => this.counted(nested)],
      [nest, () => this.uncounted(nested)],
    );
  }

  assign(variable) {
    const value = this.value(variable.type, 2);
    const isSum = variable.type !== "bool" && this.choices.oneIn(2);
    this.block.assign(variable, isSum ? ir.add(variable, value) : value);
  }

  store(value) {
    const output = this.choices.pick(this.outputs);
    const first = this.choices.below(output.fields);
    const last = this.choices.oneIn(2) ? first : first + output.fields - 1;
    for (let field = first; field <= last; field++) {
      output.set(
        this.own,
        this.cast(output.type, field === first ? value : this.value("i32", 1)),
        field % output.fields,
      );
    }
  }

  counted(nested) {
    const { choices, block } = this;
    const [label, counter] = [{ name: "for" }, { kind: "variable", type: "i32", name: "k", mutable: false }];
    const step = choices.pick([1, 1, 1, 3, -1, -2]);
    const from = choices.pick([ir.int(0), ir.sub(choices.pick(this.own), 1), ir.rem(this.value("i32", 1), 5)]);
    const length = choices.pick([ir.int(3), this.numbers[0], ir.and(this.value("i32", 1), 3)]);
    const body = block.collect(() => nested([label], [counter, counter]));
    block.emit({ kind: "for", label, counter, from, to: (step > 0 ? ir.add : ir.sub)(from, length), step, body });
  }

  uncounted(nested) {
    const { block } = this;
    const rounds = block.var("rounds", ir.and(this.value("i32", 0), 1));
    block.loop("loop", (label) => {
      block.assign(rounds, ir.add(rounds, 1));
      block.if(ir.gt(rounds, 3), () => block.break(label));
      nested([label], [block.let("round", rounds)]);
    });
  }

  index(own) {
    const { choices } = this;
    const shifted = () => ir.add(own, choices.pick([1, -1, 2]));
    const length = ir.coordinate("extent", this.own.length - 1);
    return choices.weighted(
      [6, () => own],
      [3, shifted],
      [1, () => ir.min(ir.max(shifted(), 0), ir.sub(length, 1))],
      [1, () => ir.rem(ir.add(shifted(), length), length)],
      [1, () => ir.sub(length, own)],
      [1, () => ir.mul(own, choices.pick([2, 3, this.numbers[0]]))],
      [3, () => this.value("i32", 0)],
    );
  }

  /** A float that is out of range may become any integer, so it is brought into range first. */
  cast(type, value) {
    if (!isFloat(value.type) || isFloat(type)) return ir.convert(type, value);
    const size = ir.unary("abs", value);
    return ir.convert(type, ir.select(ir.lt(size, 2e9), type === "u32" ? size : value, 7));
  }

  value(type, depth) {
    const { choices } = this;
    if (type === "bool") return this.condition(depth);
    if (depth === 0) return this.leaf(type);
    const part = () => this.value(type, depth - 1);
    const bitwise = isFloat(type) ? [] : ["rem", "and", "or", "xor", "shl", "shr"];
    const unary = isFloat(type) ? ["floor", "ceil", "trunc", "roundEven", "sqrt"] : ["not", "clz", "popcount"];
    return choices.weighted(
      [2, () => this.leaf(type)],
      [4, () => this.cast(type, this.load())],
      [6, () => ir.binary(choices.pick(["add", "sub", "mul", "div", "min", "max", ...bitwise]), part(), part())],
      [1, () => ir.unary(choices.pick(type === "u32" ? unary : ["neg", "abs", ...unary]), part())],
      [1, () => ir.select(this.condition(depth - 1), part(), part())],
      [2, () => this.cast(type, this.value(choices.pick([...NUMBER_TYPES, "bool"]), depth - 1))],
    );
  }

  load() {
    const { choices } = this;
    if (choices.oneIn(8)) return this.local.get([this.index(ir.int(1))]);
    const array = choices.pick(choices.oneIn(6) ? this.outputs : this.inputs);
    const indices = this.outputs.includes(array) ? this.own : this.own.map((own) => this.index(own));
    return array.get(indices, choices.below(array.fields));
  }

  leaf(type) {
    const { choices } = this;
    const variables = this.variables.filter((variable) => variable.type === type);
    const kinds = this.shared ? ["global", "local", "tile"] : ["global", "global", "extent"];
    return choices.weighted(
      [3, () => ir.constant(type, choices.pick(isFloat(type) ? FLOATS : INTEGERS))],
      [3, () => ir.convert(type, ir.coordinate(choices.pick(kinds), choices.below(this.own.length)))],
      [1, () => ir.convert(type, choices.pick(this.numbers))],
      [variables.length && 5, () => choices.pick(variables)],
    );
  }

  condition(depth) {
    const { choices } = this;
    const op = () => choices.pick(["lt", "le", "eq", "ne"]);
    const axis = choices.below(this.own.length);
    const border = () => choices.pick([1, ir.sub(ir.coordinate("extent", axis), 2), this.numbers[0]]);
    const type = choices.pick(NUMBER_TYPES);
    const flags = this.variables.filter((variable) => variable.type === "bool");
    const inner = Math.max(0, depth - 1);
    return choices.weighted(
      [4, () => ir.compare(op(), this.value(type, inner), this.value(type, inner))],
      [3, () => ir.compare(op(), this.own[axis], border())],
      [flags.length && 2, () => choices.pick(flags)],
      [depth, () => ir.binary(choices.pick(["and", "or"]), this.condition(inner), this.condition(inner))],
      [depth, () => ir.not(this.condition(inner))],
    );
  }
}

// Checks the rules that `nodes.ts` states. Tests run it after every pass, and `reference` before every kernel.

import { storageBytes } from "../elements/element-type.ts";
import { isConstant, loadedType } from "./build.ts";
import { fitTo, isFloat, isInteger } from "./evaluate.ts";
import type { BinaryOp, Expr, Kernel, Label, Place, Statement, UnaryOp, ValueType, Variable } from "./nodes.ts";
import { printStatements } from "./print.ts";
import { bodiesOf, declaredBy, expressionsOf, forEachSubexpression } from "./walk.ts";

const isNumber = (type: ValueType) => type !== "bool";
const isBits = (type: ValueType) => !isFloat(type);
const isWord = (type: ValueType) => type === "f32" || isInteger(type);

const accepts: Readonly<Record<UnaryOp | BinaryOp, (type: ValueType) => boolean>> = {
  neg: isNumber,
  abs: isNumber,
  not: isBits,
  floor: isFloat,
  ceil: isFloat,
  trunc: isFloat,
  roundEven: isFloat,
  sqrt: isFloat,
  clz: isInteger,
  popcount: isInteger,
  add: isNumber,
  sub: isNumber,
  mul: isNumber,
  div: isNumber,
  rem: isInteger,
  min: isNumber,
  max: isNumber,
  and: isBits,
  or: isBits,
  xor: isBits,
  shl: isInteger,
  shr: isInteger,
};

/** Throws if the kernel is malformed, which is a bug in whatever produced it. */
export function verifyKernel(kernel: Kernel): void {
  new Verifier(kernel).verify();
}

function allAre(type: ValueType, ...exprs: readonly Expr[]): boolean {
  return exprs.every((expr) => expr.type === type);
}

function isWellTyped(expr: Expr): boolean {
  switch (expr.kind) {
    case "constant":
      return Object.is(fitTo[expr.type](expr.value), expr.value);
    case "param":
    case "variable":
    case "coordinate":
    case "convert":
      return true;
    case "unary":
      return allAre(expr.type, expr.operand) && accepts[expr.op](expr.type);
    case "binary":
      return allAre(expr.type, expr.left, expr.right) && accepts[expr.op](expr.type);
    case "compare":
      return expr.left.type === expr.right.type && (isNumber(expr.left.type) || expr.op === "eq" || expr.op === "ne");
    case "select":
      return allAre("bool", expr.condition) && allAre(expr.type, expr.whenTrue, expr.whenFalse);
    case "bitcast":
      return isWord(expr.operand.type);
    case "splitDouble":
      return allAre("f64", expr.operand);
    case "joinDouble":
      return allAre("u32", expr.low, expr.high);
    case "call": {
      const { parameters, result } = expr.callee;
      const float = [expr, ...expr.args].some(({ type }) => type === "f64") ? "f64" : "f32";
      const expected = [result, ...parameters].map((type) => (type === "float" ? float : type));
      return expected.join() === [expr, ...expr.args].map(({ type }) => type).join();
    }
    case "load":
      return expr.type === loadedType(expr.place.storage);
  }
}

class Verifier {
  readonly #kernel: Kernel;
  readonly #declared = new Set<Variable>();
  readonly #inScope = new Set<Variable | Label>();
  #current: Statement | undefined;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
  }

  verify(): void {
    const { params, buffers, body } = this.#kernel;
    for (const list of [params, buffers]) {
      this.#expect(
        list.every(({ slot }, position) => slot === position),
        "a slot is not its position",
      );
    }
    this.#body(body);
  }

  #expect(holds: boolean, problem: string): void {
    if (holds) return;
    const where = this.#current ? `\n  in: ${printStatements([this.#current]).split("\n")[0]}` : "";
    throw new Error(`Malformed IR in ${this.#kernel.name}: ${problem}${where}`);
  }

  #body(body: readonly Statement[]): void {
    for (const statement of body) {
      this.#current = statement;
      for (const expr of expressionsOf(statement)) forEachSubexpression(expr, (part) => this.#expression(part));
      this.#statement(statement);

      for (const variable of declaredBy(statement)) {
        this.#expect(!this.#declared.has(variable), `${variable.name} is declared twice`);
        this.#declared.add(variable);
        this.#inScope.add(variable);
      }
      if ("body" in statement) {
        this.#expect(!this.#inScope.has(statement.label), "a label is nested in itself");
        this.#inScope.add(statement.label);
      }
      for (const nested of bodiesOf(statement)) this.#body(nested);
      if ("body" in statement) this.#inScope.delete(statement.label);
      if (statement.kind === "for") this.#inScope.delete(statement.counter);
    }
    for (const variable of body.flatMap(declaredBy)) this.#inScope.delete(variable);
  }

  #statement(statement: Statement): void {
    switch (statement.kind) {
      case "declare":
      case "assign":
        this.#expect(allAre(statement.variable.type, statement.value), "the value is not of the variable's type");
        if (statement.kind === "declare") break;
        this.#expect(statement.variable.mutable, "the variable is immutable");
        this.#expression(statement.variable);
        break;
      case "store":
      case "atomic":
        this.#place(statement.place);
        this.#expect(
          allAre(loadedType(statement.place.storage), statement.value),
          "the value is not of the place's type",
        );
        if (statement.kind === "store") break;
        this.#expect(storageBytes[statement.place.storage] === 4, "an atomic needs 32-bit storage");
        this.#expect((statement.op === "compareExchange") === !!statement.expected, "wrong operands for the atomic");
        break;
      case "if":
        this.#expect(allAre("bool", statement.condition), "the condition is not a bool");
        break;
      case "for":
        this.#expect(allAre("i32", statement.counter, statement.from, statement.to), "the range is not of i32");
        this.#expect(!statement.counter.mutable, "the counter is mutable");
        this.#expect(Number.isInteger(statement.step) && statement.step !== 0, "the step is zero or fractional");
        break;
      case "break":
        this.#expect(this.#inScope.has(statement.label), "the label does not enclose the break");
        break;
      case "barrier":
        this.#expect(!!this.#kernel.tile, "the kernel is not tiled");
        break;
      case "report":
        this.#expect(this.#kernel.checks, "the kernel was compiled without checks");
        break;
      case "textureRead":
      case "textureWrite":
        this.#expect(this.#kernel.textures.includes(statement.texture), "the texture is not the kernel's");
        break;
      case "block":
      case "loop":
        break;
    }
  }

  #expression(expr: Expr): void {
    const { params, rank, tile } = this.#kernel;
    this.#expect(isWellTyped(expr), `${"op" in expr ? expr.op : expr.kind} is ill-typed as ${expr.type}`);
    if (expr.kind === "variable") this.#expect(this.#inScope.has(expr), `${expr.name} is out of scope`);
    if (expr.kind === "param") this.#expect(params[expr.slot] === expr, `the param ${expr.name} is not the kernel's`);
    if (expr.kind === "load") this.#place(expr.place);
    if (expr.kind === "coordinate") {
      const exists = expr.axis < rank && (!!tile || expr.of === "global" || expr.of === "extent");
      this.#expect(exists, `there is no coordinate ${expr.of}.${expr.axis}`);
    }
  }

  #place({ view, indices, storage, offset, guards }: Place): void {
    const { views, buffers, scratch } = this.#kernel;
    const { memory, origin, extents, strides } = view;
    const isListed =
      memory.kind === "buffer" ? views.includes(view) && buffers[memory.slot] === memory : scratch.includes(memory);
    this.#expect(isListed, `the view ${view.name} or its memory is not the kernel's`);
    this.#expect(indices.length === extents.length && strides.length === extents.length, "the ranks differ");
    this.#expect(strides.length === 0 || isConstant(strides.at(-1)!, 1), "the last stride is not 1");
    this.#expect(storageBytes[storage] <= view.alignment, "the storage is wider than the view's alignment");

    const geometry = [origin, ...extents, ...strides];
    const bounds = guards.flatMap(({ index, extent }) => [index, extent]);
    this.#expect(allAre("i32", offset, ...indices, ...bounds, ...geometry), "an index is not an i32");
    for (const operand of geometry) this.#expression(operand);
  }
}

import {
  type Atomic,
  type Barrier,
  type Block,
  type Expr,
  type For,
  forEachStatement,
  type If,
  ir,
  isStable,
  type Place,
  type Statement,
} from "@ampflow/core/internal";
import { literal, operand } from "./code.ts";
import type { ExpressionPrinter } from "./expressions.ts";
import { type Ending, Jumps } from "./jumps.ts";
import { indent, type ShaderWriter } from "./shader-writer.ts";
import type { TextureBindings } from "./texture-bindings.ts";

/** The barrier calls that order a kernel's buffers and textures, if any of them needs it. */
export type GlobalFences = readonly string[];

export class StatementPrinter {
  readonly #writer: ShaderWriter;
  readonly #expressions: ExpressionPrinter;
  readonly #textures: TextureBindings;
  readonly #globalFences: GlobalFences;
  readonly #jumps: Jumps;

  constructor(writer: ShaderWriter, expressions: ExpressionPrinter, textures: TextureBindings, fences: GlobalFences) {
    this.#writer = writer;
    this.#expressions = expressions;
    this.#textures = textures;
    this.#globalFences = fences;
    this.#jumps = new Jumps(writer);
  }

  print(body: readonly Statement[], ending: Ending): void {
    for (const [position, statement] of body.entries()) {
      this.#statement(statement, position === body.length - 1 ? ending : undefined);
      if (statement.kind === "break") return;
    }
  }

  #statement(statement: Statement, ending: Ending): void {
    const writer = this.#writer;
    switch (statement.kind) {
      case "declare": {
        const { variable, value } = statement;
        const text = this.#text(value);
        writer.write(`${variable.mutable ? "var" : "let"} ${writer.names.of(variable)} = ${text};`);
        break;
      }
      case "assign":
        writer.write(`${writer.names.of(statement.variable)} = ${this.#text(statement.value)};`);
        break;
      case "store": {
        const { place, value } = statement;
        const expressions = this.#expressions;
        this.#guarded(place, () =>
          expressions.arrayOf(place).store(place.storage, expressions.address(place), expressions.print(value)),
        );
        break;
      }
      case "atomic":
        if (statement.place.view.memory.kind === "local") this.print(withoutAtomicity(statement), undefined);
        else this.#atomic(statement);
        break;
      case "if":
        this.#if(statement, ending);
        break;
      case "block":
        this.#block(statement, ending);
        break;
      case "loop":
        this.#jumps.loop(statement.label, "loop", () => this.#loopBody(statement.body));
        break;
      case "for":
        this.#jumps.loop(statement.label, this.#forHead(statement), () => this.#loopBody(statement.body));
        break;
      case "break":
        this.#jumps.break(statement.label);
        break;
      case "barrier":
        this.#barrier(statement);
        break;
      case "textureRead":
      case "textureWrite":
        this.#textures.print(statement, (expr) => this.#expressions.print(expr));
        break;
      case "report":
        break;
      default:
        statement satisfies never;
    }
  }

  #text(expr: Expr): string {
    return this.#expressions.print(expr).text;
  }

  #guarded(place: Place, body: () => void): void {
    const isInside = this.#expressions.holds(place.guards);
    if (isInside.constant === 1) body();
    else if (isInside.constant === undefined) this.#writer.nest(`if ${isInside.text}`, this.#writer.collect(body));
  }

  #atomic({ op, place, value, expected, result }: Atomic): void {
    const writer = this.#writer;
    const expressions = this.#expressions;
    const type = ir.loadedType(place.storage);
    const name = result && writer.names.of(result);
    const isGuarded = place.guards.length > 0;
    if (name && isGuarded) writer.write(`var ${name} = ${literal(type, 0).text};`);
    this.#guarded(place, () => {
      const operands = [expressions.address(place), expressions.print(value)] as const;
      const earlier = expressions.arrayOf(place).atomic(op, type, ...operands, expected && expressions.print(expected));
      writer.write(`${name && !isGuarded ? "let " : ""}${name ?? "_"} = ${earlier.text};`);
    });
  }

  #if({ condition, whenTrue, whenFalse }: If, ending: Ending): void {
    const writer = this.#writer;
    const test = this.#text(condition);
    const taken = writer.collect(() => this.print(whenTrue, ending));
    const otherwise = writer.collect(() => this.print(whenFalse, ending));
    if (otherwise.length === 0 && taken.length === 1 && whenTrue[0]?.kind === "break") {
      writer.write(`if ${test} { ${taken[0]} }`);
      return;
    }
    writer.write([`if ${test} {`, ...indent(taken)]);
    const continuesChain = whenFalse.length === 1 && whenFalse[0]!.kind === "if" && otherwise[0]?.startsWith("if ");
    if (continuesChain) writer.write([`} else ${otherwise[0]}`, ...otherwise.slice(1)]);
    else writer.write(otherwise.length === 0 ? "}" : ["} else {", ...indent(otherwise), "}"]);
  }

  #block({ label, body }: Block, ending: Ending): void {
    const isTarget = contains(body, (statement) => statement.kind === "break" && statement.label === label);
    if (isTarget) this.#jumps.block(label, ending, () => this.print(body, ending));
    else this.print(body, ending);
  }

  #loopBody(body: readonly Statement[]): void {
    // Threads that `continue` apart never count as together again, which a barrier needs.
    this.print(body, contains(body, ({ kind }) => kind === "barrier") ? undefined : "continue");
  }

  #forHead({ counter, from, to, step }: For): string {
    const name = this.#writer.names.of(counter);
    const start = this.#text(from);
    const printed = this.#expressions.print(to);
    const limit = isStable(to) || printed.constant !== undefined ? printed : this.#writer.let("end", printed);
    const end = operand(limit);
    const [test, sign, distance] = step > 0 ? ["<", "+", `${end} - ${name}`] : [">", "-", `${name} - ${end}`];
    const size = Math.abs(step);
    // A long last step must not wrap round to the other end of the integers.
    const mayWrap = !(Math.abs((limit.constant ?? Infinity) + step) < 2 ** 31);
    const advance =
      size === 1 ? `${sign}${sign}` : ` ${sign}= ${mayWrap ? `i32(min(${size}u, u32(${distance})))` : size}`;
    return `for (var ${name} = ${start}; ${name} ${test} ${end}; ${name}${advance})`;
  }

  #barrier({ fence }: Barrier): void {
    const global = fence === "tile" ? [] : this.#globalFences;
    this.#writer.write(fence === "global" && global.length > 0 ? global : ["workgroupBarrier();", ...global]);
  }
}

export function contains(body: readonly Statement[], matches: (statement: Statement) => boolean): boolean {
  let found = false;
  forEachStatement(body, (statement) => {
    found ||= matches(statement);
  });
  return found;
}

/** No other thread can see a local array, and WGSL has no atomics there. */
function withoutAtomicity({ op, place, value, expected, result }: Atomic): Statement[] {
  const earlier = result ?? { kind: "variable", type: value.type, name: "earlier", mutable: false };
  const updated =
    op === "exchange"
      ? value
      : op === "compareExchange"
        ? ir.select(ir.eq(earlier, expected!), value, earlier)
        : ir.binary(op, earlier, value);
  return [
    { kind: "declare", variable: earlier, value: ir.load(place) },
    { kind: "store", place, value: updated },
  ];
}

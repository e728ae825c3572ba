// The IR as text, for the inspector and for tests. `a[i]?` is an access that still has guards.

import type { BinaryOp, CompareOp, Constant, Expr, Kernel, Place, Statement, Variable, View } from "./nodes.ts";

const symbols: Readonly<Partial<Record<BinaryOp | CompareOp, string>>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  and: "&",
  or: "|",
  xor: "^",
  shl: "<<",
  shr: ">>",
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
};

export function printKernel(kernel: Kernel): string {
  const printer = new Printer();
  const tile = kernel.tile ? `, tile ${kernel.tile.join("x")}` : "";
  const params = kernel.params.map((param) => printer.declaration(param));
  return [
    `kernel ${kernel.name} (rank ${kernel.rank}${tile})`,
    ...(params.length > 0 ? [`params ${params.join(", ")}`] : []),
    ...kernel.views.map((view) => printer.view(view)),
    ...kernel.textures.map((texture) => `texture ${printer.name(texture)}`),
    ...kernel.scratch.map((memory) => `${memory.kind} ${memory.name}: ${memory.byteLength} bytes`),
    ...printer.body(kernel.body),
  ].join("\n");
}

export function printStatements(body: readonly Statement[]): string {
  return new Printer().body(body).join("\n");
}

export function printExpression(expr: Expr): string {
  return new Printer().expression(expr);
}

function printConstant({ type, value }: Constant): string {
  if (type === "bool") return String(value === 1);
  if (type === "i32") return String(value);
  if (type === "u32") return `${value}u`;
  if (!Number.isFinite(value)) return String(value);
  const digits = Object.is(value, -0) ? "-0" : String(type === "f32" ? shortestSingle(value) : value);
  return `${digits}${type === "f32" ? "f" : "d"}`;
}

/** The number with the fewest digits that rounds to this `f32`. */
export function shortestSingle(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

class Printer {
  readonly #names = new Map<object, string>();
  readonly #uses = new Map<string, number>();

  /** Tells namesakes apart as `x`, `x#2`. */
  name(named: { readonly name: string }): string {
    let name = this.#names.get(named);
    if (name === undefined) {
      const use = (this.#uses.get(named.name) ?? 0) + 1;
      this.#uses.set(named.name, use);
      name = use === 1 ? named.name : `${named.name}#${use}`;
      this.#names.set(named, name);
    }
    return name;
  }

  declaration(declared: Pick<Variable, "name" | "type">): string {
    return `${this.name(declared)}: ${declared.type}`;
  }

  view(view: View): string {
    const buffer = view.memory.kind === "buffer" ? `buffer ${view.memory.slot}` : view.memory.kind;
    return `view ${this.name(view)}[${this.#list(view.extents)}] of ${view.elementBytes} bytes in ${buffer}`;
  }

  body(body: readonly Statement[]): string[] {
    return body.flatMap((statement) => this.#statement(statement));
  }

  expression(expr: Expr): string {
    switch (expr.kind) {
      case "constant":
        return printConstant(expr);
      case "param":
      case "variable":
        return this.name(expr);
      case "coordinate":
        return `${expr.of}.${expr.axis}`;
      case "unary":
        return `${expr.op}(${this.expression(expr.operand)})`;
      case "binary":
      case "compare": {
        const symbol = symbols[expr.op];
        if (!symbol) return `${expr.op}(${this.#list([expr.left, expr.right])})`;
        return `${this.#operand(expr.left)} ${symbol} ${this.#operand(expr.right)}`;
      }
      case "select":
        return `select(${this.#list([expr.condition, expr.whenTrue, expr.whenFalse])})`;
      case "convert":
        return `${expr.type}(${this.expression(expr.operand)})`;
      case "bitcast":
        return `bitcast<${expr.type}>(${this.expression(expr.operand)})`;
      case "splitDouble":
        return `${expr.half}Bits(${this.expression(expr.operand)})`;
      case "joinDouble":
        return `joinBits(${this.#list([expr.low, expr.high])})`;
      case "call":
        return `${expr.callee.name}(${this.#list(expr.args)})`;
      case "load":
        return this.#place(expr.place);
    }
  }

  #operand(expr: Expr): string {
    const isInfix = (expr.kind === "binary" || expr.kind === "compare") && symbols[expr.op];
    return isInfix ? `(${this.expression(expr)})` : this.expression(expr);
  }

  #list(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.expression(expr)).join(", ");
  }

  #place({ view, indices, storage, offset, guards }: Place): string {
    const isWholeElement = view.elementBytes === view.alignment && offset.kind === "constant" && offset.value === 0;
    const field = isWholeElement ? "" : `.${storage}[${this.expression(offset)}]`;
    return `${this.name(view)}[${this.#list(indices)}]${field}${guards.length > 0 ? "?" : ""}`;
  }

  #nested(head: string, body: readonly Statement[]): string[] {
    return [`${head}:`, ...this.body(body).map((line) => `  ${line}`)];
  }

  #statement(statement: Statement): string | string[] {
    switch (statement.kind) {
      case "declare": {
        const { variable, value } = statement;
        return `${variable.mutable ? "var" : "let"} ${this.declaration(variable)} = ${this.expression(value)}`;
      }
      case "assign":
        return `${this.name(statement.variable)} = ${this.expression(statement.value)}`;
      case "store":
        return `${this.#place(statement.place)} = ${this.expression(statement.value)}`;
      case "atomic": {
        const { op, place, value, expected, result } = statement;
        const binding = result ? `let ${this.declaration(result)} = ` : "";
        return `${binding}atomic.${op}(${this.#place(place)}, ${this.#list(expected ? [expected, value] : [value])})`;
      }
      case "if":
        return [
          ...this.#nested(`if ${this.expression(statement.condition)}`, statement.whenTrue),
          ...(statement.whenFalse.length > 0 ? this.#nested("else", statement.whenFalse) : []),
        ];
      case "block":
      case "loop":
        return this.#nested(`${statement.kind} ${this.name(statement.label)}`, statement.body);
      case "for": {
        const { counter, from, to, step, label, body } = statement;
        const range = `${this.expression(from)} to ${this.expression(to)}${step === 1 ? "" : ` by ${step}`}`;
        return this.#nested(`for ${this.name(counter)} from ${range} as ${this.name(label)}`, body);
      }
      case "break":
        return `break ${this.name(statement.label)}`;
      case "barrier":
        return `barrier ${statement.fence}`;
      case "report": {
        const parts = statement.message.map((part) =>
          typeof part === "string" ? JSON.stringify(part) : this.expression(part),
        );
        return `${statement.effect} ${parts.join(", ")}`;
      }
      case "textureRead": {
        const { texture, lookup, coordinates, results } = statement;
        const detail =
          lookup.kind === "gather" ? `channel ${lookup.channel}` : `level ${this.expression(lookup.level)}`;
        const bindings = results.map((result) => this.declaration(result)).join(", ");
        return `let ${bindings} = ${this.name(texture)}.${lookup.kind}(${this.#list(coordinates)}, ${detail})`;
      }
      case "textureWrite":
        return `${this.name(statement.texture)}.set([${this.#list(statement.coordinates)}], ${this.#list(statement.values)})`;
    }
  }
}

// The notation in which the math library is written: `x.mul(x).add(1)` emits two operators.
//
// Each result gets a variable of its own, except that an operator on constants is computed at once.
// Operators are carried out in the order written, even by a shader compiler: see `opaque.ts`.

import type { BlockBuilder } from "../ir/block-builder.ts";
import * as ir from "../ir/build.ts";
import { meaningOf, type Operation } from "../ir/evaluate.ts";
import type { BinaryOp, Bitcast, CompareOp, Expr, NumberType, UnaryOp, Variable } from "../ir/nodes.ts";
import { operandsOf } from "../ir/walk.ts";
import { opaque } from "./opaque.ts";

/** A plain number takes the type of the `Num` beside it. */
export type Term = Num | number;

type Chain = "sum" | "product";

const CHAINS: Partial<Record<BinaryOp, Chain>> = { add: "sum", sub: "sum", mul: "product", div: "product" };

const termOf = (term: Term): ir.Term => (typeof term === "number" ? term : term.expr);

/** A number or a `bool` that has been computed in a block, and is cheap to use again. */
export class Num {
  readonly block: BlockBuilder;
  readonly expr: Expr;
  /** Set on the result of an operator that a shader compiler might regroup with the next. */
  #chain: Chain | undefined;

  constructor(block: BlockBuilder, expr: Expr) {
    this.block = block;
    this.expr = expr;
  }

  /** Computes any expression here. */
  compute(expr: Expr): Num {
    const operands = operandsOf(expr);
    if (operands.length === 0 || !operands.every((operand) => operand.kind === "constant")) {
      return new Num(this.block, this.block.let("t", expr));
    }
    const value = meaningOf(expr as Operation)(...operands.map((operand) => operand.value));
    return new Num(this.block, ir.constant(expr.type, value));
  }

  /** `term` as a `Num` of this one's type. */
  like(term: Term): Num {
    return typeof term === "number" ? new Num(this.block, ir.constant(this.expr.type, term)) : term;
  }

  unary(op: UnaryOp): Num {
    return this.compute(ir.unary(op, this.expr));
  }

  neg(): Num {
    return this.unary("neg");
  }

  abs(): Num {
    return this.unary("abs");
  }

  not(): Num {
    return this.unary("not");
  }

  floor(): Num {
    return this.unary("floor");
  }

  trunc(): Num {
    return this.unary("trunc");
  }

  roundEven(): Num {
    return this.unary("roundEven");
  }

  sqrt(): Num {
    return this.unary("sqrt");
  }

  add(other: Term): Num {
    return this.#binary("add", other);
  }

  sub(other: Term): Num {
    return this.#binary("sub", other);
  }

  /** `other - this`. */
  subFrom(other: Term): Num {
    return this.like(other).sub(this);
  }

  mul(other: Term): Num {
    return this.#binary("mul", other);
  }

  div(other: Term): Num {
    return this.#binary("div", other);
  }

  /** `other / this`. */
  divInto(other: Term): Num {
    return this.like(other).div(this);
  }

  min(other: Term): Num {
    return this.#binary("min", other);
  }

  max(other: Term): Num {
    return this.#binary("max", other);
  }

  and(other: Term): Num {
    return this.#binary("and", other);
  }

  or(other: Term): Num {
    return this.#binary("or", other);
  }

  xor(other: Term): Num {
    return this.#binary("xor", other);
  }

  /** The count is a constant, because WebAssembly cannot shift each lane by its own. */
  shl(count: number): Num {
    return this.#binary("shl", count);
  }

  shr(count: number): Num {
    return this.#binary("shr", count);
  }

  eq(other: Term): Num {
    return this.#compare("eq", other);
  }

  ne(other: Term): Num {
    return this.#compare("ne", other);
  }

  lt(other: Term): Num {
    return this.#compare("lt", other);
  }

  le(other: Term): Num {
    return this.#compare("le", other);
  }

  gt(other: Term): Num {
    return this.like(other).lt(this);
  }

  ge(other: Term): Num {
    return this.like(other).le(this);
  }

  /** On a `bool`. At least one of the two is a `Num`, which gives the type. */
  select(whenTrue: Term, whenFalse: Term): Num {
    return this.compute(ir.select(this.expr, termOf(whenTrue), termOf(whenFalse)));
  }

  /** The same value in another type, or in the type of another `Num`. */
  to(type: NumberType | Num): Num {
    return this.compute(ir.convert(type instanceof Num ? (type.expr.type as NumberType) : type, this.expr));
  }

  /** The same bits in another type. */
  bitsAs(type: Bitcast["type"]): Num {
    return this.compute(ir.bitcast(type, this.expr));
  }

  #binary(op: BinaryOp, other: Term): Num {
    const chain = this.expr.type === "f32" ? CHAINS[op] : undefined;
    const apart = (x: Num) => (chain && x.#chain === chain ? x.compute(ir.call(opaque, x.expr)) : x).expr;
    const result = this.compute(ir.binary(op, apart(this), apart(this.like(other))));
    result.#chain = chain;
    return result;
  }

  #compare(op: CompareOp, other: Term): Num {
    return this.compute(ir.compare(op, this.expr, termOf(other)));
  }
}

/** The values of `usual`, or those of `rare` where `condition` holds. A branch skips the cost of `rare`. */
export function rarely<const Values extends readonly Num[]>(condition: Num, usual: Values, rare: () => Values): Values {
  const { block, expr } = condition;
  if (expr.kind === "constant") return expr.value ? rare() : usual;
  const variables = usual.map((value) => block.var("t", value.expr));
  block.if(expr, () => assignAll(block, variables, rare()));
  return readAll(block, variables);
}

/** Replaces `initial` by `step` of it, at least once, until `isDone`. */
export function repeat<const Values extends readonly Num[]>(
  initial: Values,
  step: (values: Values) => Values,
  isDone: (values: Values) => Num,
): Values {
  const { block } = initial[0]!;
  const variables = initial.map((value) => block.var("t", value.expr));
  block.loop("repeat", (label) => {
    const next = step(readAll(block, variables));
    assignAll(block, variables, next);
    block.if(isDone(next).expr, () => block.break(label));
  });
  return readAll(block, variables);
}

function assignAll(block: BlockBuilder, variables: readonly Variable[], values: readonly Num[]): void {
  for (const [position, variable] of variables.entries()) block.assign(variable, values[position]!.expr);
}

function readAll<Values extends readonly Num[]>(block: BlockBuilder, variables: readonly Variable[]): Values {
  return variables.map((variable) => new Num(block, block.let("t", variable))) as readonly Num[] as Values;
}

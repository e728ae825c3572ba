// Scalar integer arithmetic, kept as sums of multiples. Wrapping addition may be regrouped freely,
// so each sum is added up from its outermost term inwards: the part of an address that a loop does
// not change is then hoisted whole, and neighbouring addresses differ only in their constant.

import type { Region, Value } from "./code.ts";
import type { FunctionBuilder } from "./function-builder.ts";

type Term = readonly [value: Value, factor: number];

interface Sum {
  readonly terms: readonly Term[];
  readonly constant: number;
}

/** A longer sum is treated as one term, which bounds the work of regrouping. */
const MAX_TERMS = 6;

export class Integers {
  readonly #code: FunctionBuilder;
  readonly #sums = new Map<Value, Sum>();

  constructor(code: FunctionBuilder) {
    this.#code = code;
  }

  add(a: Value, b: Value | number): Value {
    return this.addMultiple(a, this.#valueOf(b), 1);
  }

  sub(a: Value, b: Value): Value {
    return this.addMultiple(a, b, -1);
  }

  /** `a + b * factor` */
  addMultiple(a: Value, b: Value, factor: number): Value {
    const [left, right] = [this.#sumOf(a), this.#sumOf(b)];
    const factors = new Map(left.terms);
    for (const [value, times] of right.terms) {
      factors.set(value, ((factors.get(value) ?? 0) + Math.imul(times, factor)) | 0);
    }
    const terms = [...factors].filter(([, times]) => times !== 0);
    return this.#total({ terms, constant: (left.constant + Math.imul(right.constant, factor)) | 0 });
  }

  mul(a: Value, other: Value | number): Value {
    const b = this.#valueOf(other);
    if (b.constant !== undefined) return this.addMultiple(this.#code.int(0), a, b.constant);
    if (a.constant !== undefined) return this.mul(b, a);
    // (y + 1) * stride shares its product with y * stride.
    const [rest, constant] = this.splitConstant(a);
    return this.addMultiple(this.#code.op("i32.mul", rest, b), b, constant);
  }

  min(a: Value, b: Value): Value {
    return this.#code.op("select", a, b, this.#code.op("i32.lt_s", a, b));
  }

  max(a: Value, b: Value): Value {
    return this.#code.op("select", b, a, this.#code.op("i32.lt_s", a, b));
  }

  splitConstant(value: Value): [rest: Value, constant: number] {
    const { terms, constant } = this.#sumOf(value);
    return constant === 0 ? [value, 0] : [this.#total({ terms, constant: 0 }), constant];
  }

  /** Runs `body` for `from`, `from + step` and so on below `to`, both of which are in [0, 2^31). */
  count(from: Value, to: Value, step: number, body: (counter: Value) => void): void {
    const code = this.#code;
    if (from.constant !== undefined && to.constant !== undefined && to.constant - from.constant <= step) {
      if (from.constant < to.constant) body(from);
      return;
    }
    const counter = code.cell(from);
    const iteration = (start: Region) => {
      const current = code.get(counter);
      body(current);
      const next = this.add(current, step);
      code.set(counter, next);
      code.branch(start, code.op("i32.lt_u", next, to));
    };
    code.if(code.op("i32.lt_u", from, to), () => code.loop(iteration));
  }

  #valueOf(operand: Value | number): Value {
    return typeof operand === "number" ? this.#code.int(operand) : operand;
  }

  #sumOf(value: Value): Sum {
    if (value.constant !== undefined) return { terms: [], constant: value.constant };
    return this.#sums.get(value) ?? { terms: [[value, 1]], constant: 0 };
  }

  #total({ terms, constant }: Sum): Value {
    const code = this.#code;
    const outermostFirst = terms.toSorted(([a], [b]) => a.region.depth - b.region.depth || a.id - b.id);
    let total: Value | undefined;
    for (const [value, factor] of outermostFirst) {
      if (total && factor === -1) total = code.op("i32.sub", total, value);
      else {
        const term = factor === 1 ? value : code.op("i32.mul", value, code.int(factor));
        total = total ? code.op("i32.add", total, term) : term;
      }
    }
    if (!total) return code.int(constant);
    if (constant !== 0) total = code.op("i32.add", total, code.int(constant));
    if (terms.length <= MAX_TERMS && total !== terms[0]![0]) this.#sums.set(total, { terms, constant });
    return total;
  }
}

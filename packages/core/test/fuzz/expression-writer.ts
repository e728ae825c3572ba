// Writes random expressions whose value in JavaScript is exactly what a kernel must compute.
//
// Each number carries a bound. Integer arithmetic that might pass 32 bits is wrapped with `| 0`, and
// floats are short binary fractions that no operation rounds, in whatever order a compiler takes them.
// NaN, the infinities and long fractions come from `odd`, and only meet operations that do not round.

import type { Choices } from "./choices.ts";

export interface Bounded {
  readonly text: string;
  /** No smaller than the magnitude. */
  readonly bound: number;
  /** Binary digits after the point. */
  readonly digits?: number;
}

export type Kind = "small" | "int" | "word" | "float" | "bool";

export interface Name {
  readonly text: string;
  readonly kind: Kind | "count" | "total" | "helper";
  readonly isMutable?: boolean;
}

export const SMALL = 1000;
const INT = 2 ** 31;
const FLOAT = { bound: 1024, digits: 4 };
/** Counts and totals grow by a little in each of a bounded number of statements. */
const COUNT = 2 ** 22;
const TOTAL = { bound: 2 ** 18, digits: 4 };

/** What the expressions may read. */
export interface Surroundings {
  names: Name[];
  /** An element of an input, or of an output that the thread owns. Nothing, inside a captured helper. */
  element(view: string, depth: number): string | undefined;
  /** Elements of local arrays and tile memory. */
  scratch(depth: number): string | undefined;
}

export class ExpressionWriter {
  constructor(
    readonly choices: Choices,
    readonly around: Surroundings,
  ) {}

  of(kind: Kind, depth: number): string {
    if (kind === "small") return this.within(SMALL, this.integer(depth));
    if (kind === "float") return this.short(FLOAT.bound, this.float(depth));
    return kind === "int" ? this.integer(depth).text : this[kind](depth);
  }

  named(...kinds: Name["kind"][]): Name | undefined {
    const names = this.around.names.filter(({ kind }) => kinds.includes(kind));
    return names.length > 0 ? this.choices.pick(names.toReversed()) : undefined;
  }

  within(limit: number, { text, bound }: Bounded): string {
    if (bound <= limit) return text;
    return this.choices.pick([
      `(${text} % ${limit})`,
      `(${text} & ${2 ** Math.floor(Math.log2(limit)) - 1})`,
      `Math.max(${-limit}, Math.min(${text}, ${limit}))`,
    ]);
  }

  short(limit: number, { text, bound, digits = 0 }: Bounded): string {
    const coarse = digits > FLOAT.digits ? `(Math.floor(${text} * 16) / 16)` : text;
    if (bound + 1 <= limit) return coarse;
    return this.choices.pick([`(${coarse} % ${limit})`, `Math.min(${limit}, Math.max(${coarse}, ${-limit}))`]);
  }

  integer(depth: number): Bounded {
    const { choices, around } = this;
    const inner = depth > 0 ? 1 : 0;
    const part = () => this.integer(depth - 1);
    const full = (text: string) => ({ text, bound: INT });
    const read = (text: string | undefined, bound: number) => (text ? { text, bound } : this.#literal());
    return choices.weighted(
      [2, () => this.#literal()],
      [7, () => this.#integerName()],
      [3, () => read(around.element(choices.pick(["ints", "outInts"]), depth), INT)],
      [2, () => read(around.element(choices.pick(["narrow", "outNarrow"]), depth), 2 ** 16)],
      [2, () => read(around.scratch(depth), INT)],
      [6 * inner, () => this.#arithmetic(part(), part())],
      [3 * inner, () => this.#division(part(), part())],
      [
        3 * inner,
        () => full(`(${this.#bits(depth)} ${choices.pick(["&", "|", "^", "<<", ">>"])} ${this.#bits(depth)})`),
      ],
      [inner, () => full(choices.pick([`(~${this.#bits(depth)})`, `(${this.#bits(depth)} | 0)`]))],
      [inner, () => ({ text: `Math.clz32(${this.#bits(depth)})`, bound: 32 })],
      [2 * inner, () => full(`(${this.#wide(depth)} ${choices.pick(["| 0", "& -2", ">> 1"])})`)],
      [inner, () => this.#signed(part())],
      [3 * inner, () => this.#oneOf(part(), part(), depth)],
      [inner, () => this.#rounded(this.float(depth - 1))],
      [
        inner,
        () => ({
          text: choices.pick(["(+#)", "Number(#)", "(# ? 1 : 0)"]).replace("#", this.bool(depth - 1)),
          bound: 1,
        }),
      ],
      [2 * inner, () => this.#call(depth)],
      [inner, () => this.#sideEffect(depth)],
    );
  }

  /** From 0 to 2^32 - 1. */
  word(depth: number): string {
    const { choices } = this;
    const inner = depth > 0 ? 1 : 0;
    const part = () => this.word(depth - 1);
    const divisor = () => `((${part()} ${choices.pick(["& 255 | 1", "| 1"])}) >>> 0)`;
    return choices.weighted(
      [1, () => choices.pick(["7", "4000000001", "0xffffffff", "2147483648"])],
      [3, () => this.named("word")?.text ?? "1"],
      [3, () => this.around.element("words", depth) ?? "2"],
      [3 * inner, () => `(${this.#bits(depth)} >>> ${choices.oneIn(2) ? this.integer(0).text : 0})`],
      [2 * inner, () => `((${part()} ${choices.pick(["+", "-"])} ${this.#whole(depth)}) >>> 0)`],
      [inner, () => `Math.${choices.pick(["trunc", "floor"])}(${part()} / ${divisor()})`],
      [inner, () => `(${part()} % ${divisor()})`],
      [inner, () => `(${this.#wide(depth)} >>> 0)`],
      [inner, () => `Math.${choices.pick(["min", "max"])}(${part()}, ${part()})`],
      [inner, () => `(${this.bool(depth - 1)} ? ${part()} : ${part()})`],
    );
  }

  float(depth: number): Bounded {
    const { choices } = this;
    const inner = depth > 0 ? 1 : 0;
    const part = () => this.float(depth - 1);
    const literal = () => ({ text: choices.pick(["0.5", "2.0", "(-1.25)", "7.75", "0"]), bound: 8, digits: 2 });
    const named = (name?: Name) => (name ? { text: name.text, ...(name.kind === "total" ? TOTAL : FLOAT) } : literal());
    const read = (text?: string) => (text ? { text, bound: 64, digits: 2 } : literal());
    return choices.weighted(
      [1, literal],
      [4, () => named(this.named("float", "total"))],
      [4, () => read(this.around.element("floats", depth))],
      [3, () => ({ text: this.of("small", Math.max(0, depth - 1)), bound: SMALL })],
      [7 * inner, () => this.#floatArithmetic(part(), part())],
      [2 * inner, () => this.#oneOf(part(), part(), depth)],
      [inner, () => this.#rounded(part())],
      [inner, () => this.#signed(part())],
    );
  }

  /** Any `f32` at all. */
  odd(depth: number): string {
    const { choices } = this;
    const inner = depth > 0 ? 1 : 0;
    const part = () => this.odd(depth - 1);
    return choices.weighted(
      [1, () => this.float(Math.max(0, depth - 1)).text],
      [4, () => this.around.element("odd", depth) ?? "0.5"],
      [1, () => choices.pick(["Infinity", "NaN", "(-Infinity)"])],
      [
        2 * inner,
        () =>
          `${choices.pick(["Math.abs", "Math.floor", "Math.ceil", "Math.trunc", "Math.round", "Math.sign"])}(${part()})`,
      ],
      [inner, () => `(-${part()})`],
      [2 * inner, () => `Math.${choices.pick(["min", "max"])}(${part()}, ${part()})`],
      [inner, () => `(${this.bool(depth - 1)} ? ${part()} : ${part()})`],
      [inner, () => `(${part()} ${choices.pick(["||", "&&"])} ${part()})`],
    );
  }

  bool(depth: number): string {
    const { choices } = this;
    const inner = depth > 0 ? 1 : 0;
    const below = Math.max(0, depth - 1);
    const compare = (side: () => string) =>
      `(${side()} ${choices.pick(["<", "===", ">", "<=", "!==", ">="])} ${side()})`;
    return choices.weighted(
      [1, () => this.named("bool")?.text ?? "true"],
      [3, () => compare(() => this.of("small", below))],
      [2, () => `((${this.integer(below).text} & ${choices.pick([1, 3, 4])}) === 0)`],
      [2 * inner, () => compare(() => this.#whole(depth))],
      [2 * inner, () => compare(() => (choices.oneIn(3) ? this.odd(below) : this.float(below).text))],
      [inner, () => `Number.${choices.pick(["isNaN", "isFinite", "isInteger"])}(${this.odd(below)})`],
      [inner, () => `(!${choices.oneIn(2) ? this.#bits(depth) : this.bool(below)})`],
      [3 * inner, () => `(${this.bool(below)} ${choices.pick(["&&", "||", "!=="])} ${this.bool(below)})`],
    );
  }

  /** A signed or an unsigned integer. */
  #whole(depth: number): string {
    return this.choices.oneIn(3) ? this.word(depth - 1) : this.integer(depth - 1).text;
  }

  /** Exact in a double but not in 32 bits, so it must be wrapped at once. */
  #wide(depth: number): string {
    const { choices } = this;
    const whole = () => this.#whole(depth);
    return choices.weighted(
      [1, () => `(${whole()} + ${whole()} - ${whole()})`],
      [1, () => `(${whole()} * ${this.of("small", depth - 1)} + ${whole()})`],
      [1, () => `(-${whole()})`],
      [2, () => `(${whole()} ${choices.pick(["/", "%"])} ${whole()})`],
      [2, () => `Math.${choices.pick(["floor", "trunc", "ceil"])}(${whole()} / ${whole()})`],
      [1, () => `Math.${choices.pick(["min", "max"])}(${whole()}, ${whole()})`],
      [1, () => `(${this.bool(depth - 1)} ? ${whole()} : ${whole()})`],
    );
  }

  /** Anything that a bitwise operator converts. */
  #bits(depth: number): string {
    return this.choices.oneIn(6) ? this.odd(depth - 1) : this.#whole(depth);
  }

  #literal(): Bounded {
    const value = this.choices.pick([1, 0, 2, 3, -1, 5, 8, -7, 31, 33, 255, 70_000, 2 ** 31 - 1, -(2 ** 31)]);
    return { text: value < 0 ? `(${value})` : `${value}`, bound: Math.abs(value) };
  }

  #integerName(): Bounded {
    const name = this.named("small", "int", "count");
    return name ? { text: name.text, bound: { small: SMALL, count: COUNT, int: INT }[name.kind] } : this.#literal();
  }

  #fitted(text: string, bound: number): Bounded {
    return bound < INT ? { text, bound } : { text: `(${text} | 0)`, bound: INT };
  }

  #arithmetic(a: Bounded, b: Bounded): Bounded {
    const op = this.choices.pick(["+", "-", "*"]);
    const bound = op === "*" ? a.bound * b.bound : a.bound + b.bound;
    if (bound > 2 ** 52) return { text: `Math.imul(${a.text}, ${b.text})`, bound: INT };
    return this.#fitted(`(${a.text} ${op} ${b.text})`, bound);
  }

  #division(a: Bounded, b: Bounded): Bounded {
    const { choices } = this;
    const divisor = choices.pick(["3", "4", "(-5)", `(${b.text} | 1)`, `(${b.text} || 7)`]);
    return choices.weighted(
      [2, () => ({ text: `(${a.text} % ${divisor})`, bound: a.bound })],
      [2, () => this.#fitted(`Math.${choices.pick(["trunc", "floor"])}(${a.text} / ${divisor})`, a.bound)],
      [1, () => ({ text: `((${a.text} ${choices.pick(["/", "%"])} ${b.text}) | 0)`, bound: a.bound })],
    );
  }

  #signed(value: Bounded): Bounded {
    const text = `${this.choices.pick(["Math.abs", "Math.sign", "-"])}(${value.text})`;
    return { ...value, ...this.#fitted(`(${text})`, Math.max(1, value.bound)) };
  }

  #rounded({ text, bound }: Bounded): Bounded {
    return { text: `(Math.${this.choices.pick(["floor", "round", "trunc", "ceil"])}(${text}) | 0)`, bound: bound + 1 };
  }

  #oneOf(a: Bounded, b: Bounded, depth: number): Bounded {
    const text = this.choices.weighted(
      [2, () => `Math.${this.choices.pick(["min", "max"])}(${a.text}, ${b.text})`],
      [3, () => `(${this.bool(depth - 1)} ? ${a.text} : ${b.text})`],
      [1, () => `(${a.text} ${this.choices.pick(["||", "&&"])} ${b.text})`],
    );
    const either = { text, bound: Math.max(a.bound, b.bound), digits: Math.max(a.digits ?? 0, b.digits ?? 0) };
    return either.digits === 0 || isExact(either) ? either : a;
  }

  #floatArithmetic(a: Bounded, b: Bounded): Bounded {
    const [first, second] = [a.digits ?? 0, b.digits ?? 0];
    const sum = { bound: a.bound + b.bound, digits: Math.max(first, second) };
    const result = this.choices.pick([
      { text: `(${a.text} + ${b.text})`, ...sum },
      { text: `(${a.text} - ${b.text})`, ...sum },
      { text: `(${a.text} * ${b.text})`, bound: a.bound * b.bound, digits: first + second },
      { text: `(${a.text} / 4)`, bound: a.bound / 4, digits: first + 2 },
      { text: `(${a.text} % 2.5)`, bound: 2.5, digits: Math.max(first, 1) },
      { text: `(${a.text} ** 2)`, bound: a.bound ** 2, digits: 2 * first },
    ]);
    return isExact(result) ? result : a;
  }

  #call(depth: number): Bounded {
    const helper = this.named("helper");
    if (!helper) return this.#integerName();
    return { text: `${helper.text}(${this.of("int", depth - 1)}, ${this.of("float", depth - 1)})`, bound: INT };
  }

  #sideEffect(depth: number): Bounded {
    const name = this.named("count", "int");
    if (!name?.isMutable) return this.#integerName();
    if (name.kind === "int") return { text: `(${name.text} ^= ${this.of("int", depth - 1)})`, bound: INT };
    return { text: this.choices.pick([`(${name.text}++)`, `(--${name.text})`]), bound: COUNT };
  }
}

function isExact({ bound, digits = 0 }: Bounded): boolean {
  return Math.max(1, bound) * 2 ** digits <= 2 ** 23;
}

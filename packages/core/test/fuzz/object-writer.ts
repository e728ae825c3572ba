// Writes random kernels that pass objects, vectors and lists around, under every kind of branch, loop and
// jump. Every number is a small integer, so a kernel and JavaScript must agree exactly.

import type { Choices } from "./choices.ts";

type Kind = "point" | "vector" | "pair" | "body" | "points";

/** What each kind holds, by the suffix that reaches it. */
const MEMBERS: Record<Kind, Record<string, Kind | "number">> = {
  point: { ".x": "number", ".y": "number" },
  vector: { ".x": "number", ".y": "number" },
  pair: { "[0]": "number", "[1]": "number" },
  body: { ".at": "point", ".home": "point", ".v": "vector", ".n": "number" },
  points: { "[0]": "point", "[1]": "point" },
};

const COPIES: Record<Kind, (original: string) => string> = {
  point: (original) => `({ ...${original} })`,
  vector: (original) => `${original}.add(1)`,
  pair: (original) => `[...${original}]`,
  body: (original) => `({ ...${original} })`,
  points: (original) => `${original}.slice()`,
};

/** A kernel keeps to a few kinds, so that its statements meet on the same objects. */
const FAMILIES: readonly (readonly Kind[])[] = [
  ["point"],
  ["vector"],
  ["pair"],
  ["point", "body"],
  ["vector", "body"],
  ["point", "points"],
  ["point", "vector", "pair", "body", "points"],
];

/** The kernel's captured helpers. */
export const helpers = {
  pick: (test, a, b) => {
    if (test) return a;
    return b;
  },
  same: (value) => value,
};

interface Name {
  readonly text: string;
  readonly kind: Kind;
  readonly isConst?: boolean;
  readonly mayBeNull?: boolean;
}

interface Context {
  readonly names: Name[];
  readonly closures: { readonly text: string; readonly kind: Kind }[];
  readonly counters: readonly string[];
  /** Writers of the jumps that are allowed here. */
  readonly jumps: readonly ((context: Context) => string)[];
  readonly depth: number;
}

export function writeObjectKernel(choices: Choices): string {
  return new ObjectWriter(choices).kernel();
}

function numbersIn(owner: string, kind: Kind | "number"): string[] {
  return kind === "number"
    ? [owner]
    : Object.entries(MEMBERS[kind]).flatMap(([suffix, held]) => numbersIn(owner + suffix, held));
}

class ObjectWriter {
  readonly #choices: Choices;
  readonly #kinds: readonly Kind[];
  /** Out of 10, how often a value is an existing object. Many aliases are mostly refused, and few test little. */
  readonly #sharing: number;
  #serial = 0;

  constructor(choices: Choices) {
    this.#choices = choices;
    this.#kinds = choices.pick(FAMILIES);
    this.#sharing = choices.pick([1, 3, 6]);
  }

  kernel(): string {
    const top: Context = { names: [], closures: [], counters: [], jumps: [() => "return;"], depth: 0 };
    const declarations = [...this.#kinds, ...this.#kinds].map((kind) => {
      const name = { text: this.#name(kind), kind };
      top.names.push(name);
      const start = () => this.#literal(kind, () => `${++this.#serial}`);
      const replacement = this.#choices.oneIn(2) ? ` if (i === 5) ${name.text} = ${start()};` : "";
      return `let ${name.text} = ${start()};${replacement}`;
    });
    const statements = this.#choices.several(2, 7, () => this.#statement(top));
    const ending = top.names
      .filter(({ mayBeNull }) => !mayBeNull && !this.#choices.oneIn(3))
      .flatMap(({ text, kind }) => numbersIn(text, kind).map((number) => `see(${number});`));
    return [
      "([i], { out, pick, same }, amp) => {",
      "const see = (n) => { out[i] = (out[i] * 31 + n) & 0xfffff; };",
      ...declarations,
      ...statements,
      ending.join(" "),
      "}",
    ].join("\n");
  }

  #statement(context: Context): string {
    const choices = this.#choices;
    const kind = choices.pick(this.#kinds);
    const place = () => this.#place(context, kind, "assignable");
    const value = () => this.#value(context, kind);
    const nesting = context.depth < 3 ? 1 : 0;
    return choices.weighted(
      [4, () => this.#observe(context)],
      [6, () => this.#change(context, kind)],
      [4, () => `${place()} = ${value()};`],
      [2, () => `if (${this.#test(context)}) ${place()} = ${value()};`],
      [1, () => this.#swap(place(), place())],
      [3, () => this.#declaration(context, kind)],
      [2, () => this.#useOptional(context)],
      [3, () => `if (${this.#test(context)}) ${choices.pick(context.jumps)(context)}`],
      [2 * nesting, () => this.#branch(context)],
      [4 * nesting, () => this.#loop(context)],
      [2 * nesting, () => this.#closure(context, kind)],
    );
  }

  #block(context: Context, more: Partial<Context> = {}, last = (_: Context) => ""): string {
    const outer = { ...context, ...more };
    const inner = { ...outer, names: [...outer.names], closures: [...outer.closures], depth: context.depth + 1 };
    const statements = this.#choices.several(1, 3, () => this.#statement(inner));
    return `{\n${statements.join("\n")}\n${last(inner)}}`;
  }

  #branch(context: Context): string {
    const choices = this.#choices;
    const perhapsJump = (inner: Context) => (choices.oneIn(4) ? choices.pick(inner.jumps)(inner) : "");
    const arm = (jumps = context.jumps) => this.#block(context, { jumps }, perhapsJump);
    const label = this.#name("block");
    const leaving = (jump: string) => [...context.jumps, () => jump, () => jump];
    const clause = (head: string) => `${head}: ${arm(leaving("break;"))} ${choices.pick(["break;", ""])}`;
    return choices.weighted(
      [2, () => `if (${this.#test(context)}) ${arm()}`],
      [2, () => `if (${this.#test(context)}) ${arm()} else ${arm()}`],
      [1, () => `${label}: ${arm(leaving(`break ${label};`))}`],
      [1, () => `switch (i % 3) { ${["case 0", "default", "case 1"].map(clause).join("\n")} }`],
    );
  }

  #loop(context: Context): string {
    const choices = this.#choices;
    const [k, label, item] = [this.#name("k"), this.#name("loop"), this.#name("item")];
    const exits = ["break;", "continue;", `break ${label};`, `continue ${label};`];
    const jumps = [...context.jumps, ...exits.map((jump) => () => jump)];
    const body = () => this.#block(context, { jumps, counters: [...context.counters, k] });
    const overObjects = () => {
      const kind = choices.pick(this.#kinds);
      const isList = kind === "point" && this.#kinds.includes("points");
      const list = isList
        ? this.#place(context, "points")
        : `[${this.#place(context, kind)}, ${this.#value(context, kind)}]`;
      const names = [...context.names, { text: item, kind, isConst: true }];
      return `${label}: for (const ${item} of ${list}) ${this.#block(context, { jumps, names })}`;
    };
    return choices.weighted(
      [2, () => `${label}: for (let ${k} = 0; ${k} < i % 4; ${k}++) ${body()}`],
      [2, () => `${label}: for (let ${k} = 0; ${k} < 2; ${k}++) ${body()}`],
      [2, () => `${label}: for (const ${k} of [0, 1]) ${body()}`],
      [1, () => `${label}: for (let ${k} = 0; ${k} < (${this.#field(context)} & 3); ${k}++) ${body()}`],
      [1, () => `let ${k} = 0; ${label}: while (${k}++ < i % 3) ${body()}`],
      [1, () => `let ${k} = 0; ${label}: do ${body()} while (++${k} < i % 3);`],
      [1, overObjects],
    );
  }

  #closure(context: Context, kind: Kind): string {
    const [text, parameter] = [this.#name("f"), this.#name(kind)];
    const result = (inner: Context) => `return ${this.#value(inner, kind)};`;
    const names = [...context.names, ...Array(3).fill({ text: parameter, kind })];
    const body = this.#block(context, { names, jumps: [result] }, result);
    const call = `${text}(${this.#place(context, kind)});`;
    context.closures.push({ text, kind });
    return `const ${text} = (${parameter}) => ${body};\n${call}`;
  }

  #declaration(context: Context, kind: Kind): string {
    const choices = this.#choices;
    const text = this.#name(kind);
    const value = choices.oneIn(2) ? this.#place(context, kind) : this.#value(context, kind);
    const mayBeNull = choices.oneIn(5);
    const isConst = !mayBeNull && choices.oneIn(2);
    const start = mayBeNull ? `null; if (${this.#test(context)}) ${text} = ${value}` : value;
    context.names.push({ text, kind, isConst, mayBeNull });
    return `${isConst ? "const" : "let"} ${text} = ${start};`;
  }

  #useOptional(context: Context): string {
    const choices = this.#choices;
    const optionals = context.names.filter(({ mayBeNull }) => mayBeNull);
    if (optionals.length === 0) return this.#observe(context);
    const { text, kind } = choices.pick(optionals);
    return choices.weighted(
      [2, () => `if (${text}) see(${this.#numberIn(context, text, kind)});`],
      [2, () => `if (${text}) ${this.#numberIn(context, text, kind)} += 1;`],
      [1, () => `${text} ${choices.pick(["=", "??="])} ${this.#value(context, kind)};`],
      [1, () => `${text} = null;`],
    );
  }

  #swap(a: string, b: string): string {
    return this.#choices.oneIn(2) ? `{ const kept = ${a}; ${a} = ${b}; ${b} = kept; }` : `[${a}, ${b}] = [${b}, ${a}];`;
  }

  #change(context: Context, kind: Kind): string {
    const choices = this.#choices;
    const owner = choices.oneIn(6) ? `(${this.#value(context, kind)})` : this.#place(context, kind);
    const field = () => this.#numberIn(context, owner, kind);
    const afterEffect = () => `(${this.#value(context, kind)}, ${this.#number(context)})`;
    return choices.weighted(
      [3, () => `${field()} = ${this.#number(context)};`],
      [3, () => `${field()}${choices.pick(["++", " += 7", " ^= i"])};`],
      [1, () => `${field()} ${choices.pick(["=", "+="])} ${afterEffect()};`],
      [kind === "vector" ? 2 : 0, () => `${owner}.addAssign(${this.#number(context)});`],
      [kind === "vector" ? 1 : 0, () => `${owner}.yx = ${this.#place(context, kind)};`],
      [kind === "pair" || kind === "points" ? 1 : 0, () => `${owner}.reverse();`],
    );
  }

  #observe(context: Context): string {
    const kind = this.#choices.pick(this.#kinds);
    const place = this.#place(context, kind);
    return `see(${this.#numberIn(context, place, kind)} * 7 + ${this.#numberIn(context, place, kind)});`;
  }

  #value(context: Context, kind: Kind, depth = 0): string {
    const choices = this.#choices;
    const inner = () => this.#value(context, kind, depth + 1);
    const place = () => this.#place(context, kind);
    const closures = context.closures.filter((closure) => closure.kind === kind);
    const nesting = depth < 2 ? 1 : 0;
    const part = (held: Kind) => (this.#kinds.includes(held) ? this.#value(context, held, 2) : undefined);
    const fresh = () =>
      choices.oneIn(3) ? COPIES[kind](place()) : this.#literal(kind, () => this.#number(context), part);
    return choices.weighted(
      [10 - this.#sharing, fresh],
      [this.#sharing, place],
      [nesting, () => `(${this.#test(context)} ? ${inner()} : ${inner()})`],
      [nesting, () => `pick(${this.#test(context)}, ${inner()}, same(${inner()}))`],
      [nesting, () => `(${this.#place(context, kind, "assignable")} = ${inner()})`],
      [closures.length > 0 ? 4 * nesting : 0, () => `${choices.pick(closures).text}(${inner()})`],
    );
  }

  #literal(kind: Kind, number: () => string, given = (_: Kind): string | undefined => undefined): string {
    const part = (inner: Kind) => given(inner) ?? this.#literal(inner, number);
    switch (kind) {
      case "point":
        return `({ x: ${number()}, y: ${number()} })`;
      case "vector":
        return `amp.ivec2(${number()}, ${number()})`;
      case "pair":
        return `[${number()}, ${number()}]`;
      case "body":
        return `({ at: ${part("point")}, home: ${part("point")}, v: ${part("vector")}, n: ${number()} })`;
      case "points":
        return `[${part("point")}, ${part("point")}]`;
    }
  }

  /** A variable, or a field of one. */
  #place(context: Context, kind: Kind, need: "readable" | "assignable" = "readable"): string {
    const places = context.names
      .filter(({ mayBeNull }) => !mayBeNull)
      .flatMap((name) => [
        ...(name.kind === kind && !(name.isConst && need === "assignable") ? [name.text] : []),
        ...Object.entries(MEMBERS[name.kind]).flatMap(([suffix, held]) => (held === kind ? [name.text + suffix] : [])),
      ]);
    return this.#perhapsAtRunTime(context, this.#choices.pick(places));
  }

  #numberIn(context: Context, owner: string, kind: Kind): string {
    const [suffix, held] = this.#choices.pick(Object.entries(MEMBERS[kind]));
    const member = this.#perhapsAtRunTime(context, owner + suffix);
    return held === "number" ? member : this.#numberIn(context, member, held);
  }

  #perhapsAtRunTime(context: Context, place: string): string {
    if (!/\[\d]$/.test(place) || !this.#choices.oneIn(4)) return place;
    return `${place.slice(0, -3)}[${this.#choices.pick(["i", ...context.counters])} & 1]`;
  }

  #field(context: Context): string {
    const kind = this.#choices.pick(this.#kinds);
    return this.#numberIn(context, this.#place(context, kind), kind);
  }

  #number(context: Context): string {
    return this.#choices.weighted(
      [3, () => `${++this.#serial}`],
      [1, () => this.#choices.pick(["i", ...context.counters])],
      [2, () => `((${this.#field(context)} + ${++this.#serial}) & 255)`],
    );
  }

  #test(context: Context): string {
    const choices = this.#choices;
    return choices.weighted(
      [4, () => `i & ${1 << choices.below(4)}`],
      [1, () => `${this.#field(context)} & 1`],
      [
        context.counters.length > 0 ? 2 : 0,
        () => `${choices.pick(context.counters)} === ${choices.pick(["1", "i % 2"])}`,
      ],
    );
  }

  #name(stem: string): string {
    return `${stem}_${++this.#serial}`;
  }
}

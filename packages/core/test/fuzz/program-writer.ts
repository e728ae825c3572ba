// Writes random kernels that are free of races: inputs are read anywhere, a thread owns its element of each
// output, `bins` takes one commutative atomic, and tile memory is written and read in separate phases.

import type { Choices } from "./choices.ts";
import { ExpressionWriter, type Kind, type Name, type Surroundings } from "./expression-writer.ts";
import { BIN_COUNT, NARROW_TYPES, type Program } from "./program.ts";

export function writeProgram(choices: Choices): Program {
  const rank = choices.between(1, 2);
  const tile = choices.oneIn(5)
    ? choices.pick(
        rank === 1
          ? [[4], [16], [6], [1], [64]]
          : [
              [2, 4],
              [3, 3],
              [4, 8],
              [5, 1],
            ],
      )
    : undefined;
  // The long rows are enough work for `cpu` to use its unmasked interior code.
  const lengths = [choices.pick([1, 2, 3, 5]), choices.pick([7, 1, 3, 4, 17, 33, 67, 130, 515, 901, 901])].slice(-rank);
  const domain = lengths.map((length, axis) => (tile ? Math.ceil(length / tile[axis]) * tile[axis] : length));
  const strays = choices.oneIn(4);
  const shape = strays ? lengths.map((length) => Math.max(1, length + choices.pick([0, -1, 2]))) : domain;
  const setting = { rank, tile, strays, shape, atomic: choices.pick(["Add", "Min", "Max", "Xor", "Or", "And", "Sub"]) };
  return {
    domain,
    tile,
    shape,
    narrow: choices.pick(Object.keys(NARROW_TYPES)),
    n: choices.pick([3, 0, 1, 4, -2, lengths.at(-1)]),
    kernels: choices.several(1, choices.oneIn(4) ? 2 : 1, () => new KernelWriter(choices, setting).kernel()),
    helper: new KernelWriter(choices, undefined).helper(),
  };
}

const CAPTURES = "ints, words, floats, odd, narrow, outInts, outFloats, outNarrow, bins, helper, n, big, part, flag";
const KINDS: readonly Kind[] = ["small", "int", "float", "word", "bool"];

class KernelWriter implements Surroundings {
  names: Name[] = [];
  readonly #choices: Choices;
  readonly #write: ExpressionWriter;
  /** Nothing, for a helper that sees only its parameters. */
  readonly #setting;
  /** Arrays that may be read here, as `[name, length, isMutable]`. */
  #arrays: [string, number, boolean][] = [];
  /** The statements that may leave from here. */
  #exits: (() => string)[] = [];
  #isInHelper = false;
  #nextName = 0;

  constructor(choices: Choices, setting) {
    this.#choices = choices;
    this.#setting = setting;
    this.#write = new ExpressionWriter(choices, this);
  }

  kernel(): string {
    const { rank, tile } = this.#setting;
    const index = ["row", "col"].slice(-rank);
    this.names = [
      { text: "helper", kind: "helper" },
      { text: "flag", kind: "bool" },
      { text: "part", kind: "float" },
      { text: "big", kind: "int" },
      ...["n", ...(tile ? ["lane", "t.tile[0]"] : []), ...index].map((text) => ({ text, kind: "small" }) as const),
    ];
    const lane = tile && (rank === 1 ? "t.local[0]" : `t.local[0] * ${tile[1]} + t.local[1]`);
    const opening = tile ? [`const [${index}] = t.global;`, `const lane = ${lane};`] : [];
    const declarations = this.#choices.several(1, 3, () => this.#declaration(1));
    const phases = tile ? this.#choices.several(1, 2, () => this.#phase()) : [];
    this.#exits = [() => "return;"];
    const statements = this.#choices.several(1, 7, () => this.#statement(3));
    const body = [...opening, ...declarations, ...phases, ...statements, this.#checksum()];
    return `(${tile ? `t, { ${CAPTURES}, shared }` : `[${index}], { ${CAPTURES} }`}, amp) => ${braces(body)}`;
  }

  helper(): string {
    const [p, q] = [this.#fresh("p"), this.#fresh("q")];
    return this.#scope(() => {
      const visible = this.names.filter(({ kind }) => kind !== "count" && kind !== "total" && kind !== "helper");
      this.names = [...visible, { text: p, kind: "int", isMutable: true }, { text: q, kind: "float" }];
      this.#isInHelper = true;
      this.#exits = [() => `return ${this.#write.of("int", 1)};`];
      const body = this.#choices.several(0, 2, () => this.#statement(1));
      return `(${p}, ${q}) => ${braces([...body, `return ${this.#write.of("int", 2)};`])}`;
    });
  }

  element(view: string, depth: number): string | undefined {
    if (!this.#setting) return undefined;
    const { rank, shape } = this.#setting;
    const own = ["row", "col"].slice(-rank);
    const isOwn = () => view.startsWith("out") || depth === 0 || !this.#choices.oneIn(2);
    return view + own.map((name, axis) => `[${isOwn() ? name : this.#index(shape[axis], depth - 1, name)}]`).join("");
  }

  scratch(depth: number): string | undefined {
    if (this.#arrays.length === 0) return undefined;
    const [name, length] = this.#choices.pick(this.#arrays);
    return `${name}[${depth === 0 ? this.#choices.below(length) : this.#index(length, depth - 1)}]`;
  }

  #index(length: number, depth: number, own = "1"): string {
    const choices = this.#choices;
    const near = () => choices.pick([`${own} + 1`, `${own} - 1`, `${own} * 2`, `${length - 1} - ${own}`]);
    const index = choices.oneIn(2) ? this.#write.of("small", depth) : `(${near()})`;
    if (this.#setting.strays && !choices.oneIn(3)) return choices.oneIn(8) ? this.#write.of("int", depth) : index;
    return choices.pick([
      `Math.min(Math.max(${index}, 0), ${length - 1})`,
      `Math.abs(${index}) % ${length}`,
      `(${index} >>> 0) % ${length}`,
    ]);
  }

  #fresh(stem: string): string {
    return stem + this.#nextName++;
  }

  #scope<T>(write: () => T): T {
    const outer = [this.names, this.#arrays, this.#exits, this.#isInHelper] as const;
    [this.names, this.#arrays] = [[...this.names], [...this.#arrays]];
    const result = write();
    [this.names, this.#arrays, this.#exits, this.#isInHelper] = outer;
    return result;
  }

  #block(depth: number, names: Name[] = [], exits: string[] = []): string {
    return this.#scope(() => {
      this.names.push(...names);
      this.#exits = [...exits.map((exit) => () => exit), ...this.#exits];
      return braces(this.#choices.several(1, 3, () => this.#statement(depth - 1)));
    });
  }

  #statement(depth: number): string {
    const choices = this.#choices;
    const inner = depth > 0 ? 1 : 0;
    const inKernel = this.#isInHelper ? 0 : 1;
    const test = () => this.#write.bool(2);
    return choices.weighted(
      [5, () => this.#assignment()],
      [4 * inKernel, () => this.#store()],
      [3, () => this.#declaration(2)],
      [4 * inner, () => `if (${test()}) ${this.#block(depth)}${choices.oneIn(2) ? ` else ${this.#block(depth)}` : ""}`],
      [4 * inner, () => this.#loop(depth)],
      [inner, () => this.#switch(depth)],
      [this.#exits.length && 3, () => `if (${test()}) ${choices.pick(this.#exits)()}`],
      [
        inKernel,
        () => `amp.atomic${this.#setting.atomic}(bins, ${this.#index(BIN_COUNT, 1)}, ${this.#write.of("int", 1)});`,
      ],
      [inKernel * inner, () => this.#define({ text: this.#fresh("f"), kind: "helper" }, this.helper())],
      [inKernel, () => this.#localArray()],
    );
  }

  #define(name: Name, value: string): string {
    this.names.push(name);
    return `${name.isMutable ? "let" : "const"} ${name.text} = ${value};`;
  }

  #declaration(depth: number): string {
    const kind = this.#choices.pick<Name["kind"]>([...KINDS, "count", "total"]);
    const isSum = kind === "count" || kind === "total";
    const name = { text: this.#fresh(kind), kind, isMutable: isSum || !this.#choices.oneIn(4) };
    return this.#define(name, isSum ? "0" : this.#write.of(kind, depth));
  }

  #assignment(): string {
    const [choices, write] = [this.#choices, this.#write];
    const variables = this.names.filter(({ isMutable }) => isMutable);
    if (variables.length === 0) return this.#declaration(1);
    const { text, kind } = choices.pick(variables);
    if (kind === "count") return `${text} ${choices.pick(["+=", "-="])} ${write.of("small", 2)};`;
    if (kind === "total") return `${text} += ${write.short(64, write.float(2))};`;
    const operator = kind === "int" ? choices.pick(["=", "^=", "=", "<<=", "|="]) : "=";
    return `${text} ${operator} ${write.of(kind as Kind, 3)};`;
  }

  #store(): string {
    const [choices, write] = [this.#choices, this.#write];
    const whole = () =>
      choices.weighted(
        [4, () => write.of("int", 3)],
        [1, () => write.word(2)],
        [1, () => write.odd(2)],
        [1, () => write.float(2).text],
      );
    const arrays = this.#arrays.filter(([, , isMutable]) => isMutable);
    const inArray = ([name, length]) => `${name}[${this.#index(length, 1)}] = ${write.of("int", 2)};`;
    return choices.weighted(
      [2, () => `${this.element("outInts", 0)} ${choices.pick(["=", "^="])} ${whole()};`],
      [3, () => `${this.element("outFloats", 0)} = ${choices.oneIn(3) ? write.odd(3) : write.float(3).text};`],
      [2, () => `${this.element("outNarrow", 0)} = ${whole()};`],
      [1, () => `${this.element("outNarrow", 0)} += ${write.of("small", 1)};`],
      // An even divisor, because the least integer over -1 overflows.
      [1, () => `${this.element("outInts", 0)} = ${write.of("int", 1)} / (${write.of("int", 1)} & -2);`],
      [arrays.length && 6, () => inArray(choices.pick(arrays))],
    );
  }

  #localArray(): string {
    const [name, length] = [this.#fresh("array"), this.#choices.pick([3, 1, 8])];
    this.#arrays.push([name, length, true]);
    return `const ${name} = amp.localArray(amp.${this.#choices.pick(["i32", "i32", "u8", "i16"])}, ${length});`;
  }

  #loop(depth: number): string {
    const choices = this.#choices;
    const [k, label] = [this.#fresh("k"), this.#fresh("loop")];
    const limit = choices.oneIn(2) ? `(${this.#write.of("int", 1)} & 3)` : `${choices.between(1, 4)}`;
    const exits = ["break;", "continue;", `break ${label};`, `continue ${label};`];
    const body = this.#block(depth, [{ text: k, kind: "small" }], exits);
    return choices.pick([
      `${label}: for (let ${k} = 0; ${k} < ${limit}; ${k}++) ${body}`,
      `${label}: for (let ${k} = ${limit}; ${k} >= 0; ${k} -= 2) ${body}`,
      `${label}: for (let ${k} = 8; ${k} > ${limit}; ${k} >>= 1) ${body}`,
      `${label}: for (let ${k} = -1; ${k} <= ${limit} - 1; ++${k}) ${body}`,
      `let ${k} = 0;\n${label}: while (${k}++ < ${limit}) ${body}`,
      `let ${k} = 0;\n${label}: do ${body} while (++${k} < ${limit});`,
    ]);
  }

  #switch(depth: number): string {
    const choices = this.#choices;
    const subject = `${this.#write.of("int", 1)} & 3`;
    const labels = choices.pick([
      ["case 0", "default"],
      ["case 1", "case 3"],
      ["case 2", "default", "case 0"],
    ]);
    const cases = labels.map(
      (label) => `${label}: ${this.#block(depth, [], ["break;"])}${choices.oneIn(3) ? "" : " break;"}`,
    );
    return `switch (${subject}) ${braces(cases)}`;
  }

  /** Every thread writes tile memory, then all read it, perhaps under a branch or loop that the tile agrees on. */
  #phase(): string {
    const [choices, write] = [this.#choices, this.#write];
    const threads = this.#setting.tile.reduce((a, b) => a * b);
    const wait = () => `t.barrier.${choices.pick(["wait", "wait", "waitWithTileStaticMemoryFence"])}();`;
    const k = this.#fresh("k");
    const header = choices.pick(["", `for (let ${k} = 0; ${k} < n % 3 + 1; ${k}++) `, "if (t.tile[0] !== 1) "]);
    return this.#scope(() => {
      const writing = [this.#statement(1), `shared[lane] = ${write.of("int", 2)};`, wait()];
      if (choices.oneIn(3)) {
        writing.push(
          `amp.atomic${this.#setting.atomic}(shared, ${this.#index(threads, 1)}, ${write.of("int", 1)});`,
          wait(),
        );
      }
      const outer = this.#arrays;
      this.#arrays = [...outer, ["shared", threads, false]];
      const reading = [`${this.element("outInts", 0)} ^= shared[${this.#index(threads, 1)}];`, this.#statement(2)];
      return header + braces([...writing, ...reading, wait()]);
    });
  }

  /** Makes every variable count towards the result. */
  #checksum(): string {
    const terms = this.names
      .filter(({ isMutable }) => isMutable)
      .map(({ text, kind }) =>
        kind === "float" || kind === "total" ? `(${text} * 16)` : kind === "bool" ? `+${text}` : text,
      );
    const arrays = this.#arrays.map(([name, length]) => `${name}[${length - 1}]`);
    return `${this.element("outInts", 0)} ^= ${["1", ...terms, ...arrays].join(" ^ ")};`;
  }
}

function braces(lines: readonly string[]): string {
  return `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;
}

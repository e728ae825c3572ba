import { type Code, primary } from "./code.ts";
import { Names } from "./names.ts";
import { SUPPORT_FUNCTIONS, type SupportFunction } from "./support-functions.ts";

/** The names that every shader declares. */
const FIXED_NAMES = ["Arguments", "args", "main", "group", "lane", "zero", "firstGroup", "thread"];

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** What the parts of one shader share while it is written: its names, its functions and the body in progress. */
export class ShaderWriter {
  readonly names: Names;
  readonly #functions = new Map<string, { name: string; text: string }>();
  #lines: string[] = [];

  constructor(builtinsInUse: Iterable<string>) {
    this.names = new Names([...FIXED_NAMES, ...Object.keys(SUPPORT_FUNCTIONS), ...builtinsInUse]);
  }

  /** The functions that were asked for. */
  get functions(): string[] {
    return [...this.#functions.values()].map(({ text }) => text);
  }

  write(lines: string | readonly string[]): void {
    for (const line of typeof lines === "string" ? [lines] : lines) this.#lines.push(line);
  }

  /** Writes `head { body }`. */
  nest(head: string, body: readonly string[]): void {
    this.write([`${head} {`, ...indent(body), "}"]);
  }

  /** Returns what `body` writes instead of adding it here. */
  collect(body: () => void): string[] {
    const outer = this.#lines;
    this.#lines = [];
    body();
    const lines = this.#lines;
    this.#lines = outer;
    return lines;
  }

  /** Evaluates `code` here and names the result. */
  let(hint: string, code: Code): Code {
    const name = this.names.fresh(hint);
    this.write(`let ${name} = ${code.text};`);
    return primary(name);
  }

  /** `code` in a form that is cheap to repeat within one statement. */
  share(hint: string, code: Code): Code {
    return code.constant !== undefined || !/[ ([]/.test(code.text) ? code : this.let(hint, code);
  }

  /** The name of a support function, which the shader then includes. */
  support(name: SupportFunction): string {
    const { text, needs } = SUPPORT_FUNCTIONS[name];
    for (const needed of needs) this.support(needed as SupportFunction);
    this.#functions.set(name, { name, text });
    return name;
  }

  /** The name of a function that is written the first time that its `hint` is asked for. */
  define(hint: string, signature: string, body: () => void): string {
    const key = `${hint}${signature}`;
    if (!this.#functions.has(key)) {
      const name = this.names.fresh(hint);
      const lines = this.collect(() => this.nest(`fn ${name}${signature}`, this.collect(body)));
      this.#functions.set(key, { name, text: lines.join("\n") });
    }
    return this.#functions.get(key)!.name;
  }
}

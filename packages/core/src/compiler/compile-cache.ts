// Remembers what was compiled, by a function's text and then by the tokens of its captures, since
// the function itself is often a fresh closure on every launch. The least recently used go first.

import type { Assumption, Bindings } from "./captures/bindings.ts";
import type { Inputs } from "./captures/read-captures.ts";

const MOST_TEXTS = 512;
const MOST_VARIANTS_OF_A_TEXT = 128;
const MOST_VARIANTS = 2048;

interface Variant<T> {
  readonly tokens: readonly unknown[];
  readonly assumptions: readonly Assumption[];
  readonly result: T;
}

interface Entry<T> {
  readonly text: string;
  /** The most recently used first. */
  readonly variants: Variant<T>[];
  usedAt: number;
}

export class CompileCache<T> {
  readonly #entries = new Map<string, Entry<T>>();
  #latest: Entry<T> | undefined;
  #variants = 0;
  #time = 0;

  find(inputs: Inputs): T | undefined {
    const text = textOf(inputs);
    // Comparing two texts is quicker than hashing one.
    const entry = this.#latest?.text === text ? this.#latest : this.#entries.get(text);
    if (!entry) return undefined;
    this.#latest = entry;
    entry.usedAt = ++this.#time;
    const { variants } = entry;
    for (let position = 0; position < variants.length; position++) {
      const variant = variants[position]!;
      if (!matches(variant, inputs)) continue;
      if (position > 0) variants.unshift(...variants.splice(position, 1));
      return variant.result;
    }
    return undefined;
  }

  /** Compiles, and remembers the result for all inputs that meet the assumptions made on the way. */
  add(bindings: Bindings, compile: (bindings: Bindings) => T): T {
    const { inputs } = bindings;
    const result = compile(bindings);
    const text = textOf(inputs);
    const entry = this.#entries.get(text) ?? { text, variants: [], usedAt: 0 };
    entry.usedAt = ++this.#time;
    this.#entries.set(text, entry);
    entry.variants.unshift({ tokens: inputs.tokens, assumptions: [...bindings.assumptions.values()], result });
    if (entry.variants.length > MOST_VARIANTS_OF_A_TEXT) entry.variants.pop();
    else this.#variants++;
    while (this.#entries.size > MOST_TEXTS || this.#variants > MOST_VARIANTS) this.#evict();
    return result;
  }

  #evict(): void {
    const oldest = [...this.#entries.values()].reduce((a, b) => (a.usedAt < b.usedAt ? a : b));
    this.#entries.delete(oldest.text);
    this.#variants -= oldest.variants.length;
    this.#latest = undefined;
  }
}

/** The kernel comes first among the tokens: its tag, then its text. */
function textOf({ tokens }: Inputs): string {
  return tokens[1] as string;
}

function matches({ tokens, assumptions }: Variant<unknown>, inputs: Inputs): boolean {
  const given = inputs.tokens;
  if (given.length !== tokens.length || given[0] !== tokens[0]) return false;
  for (let position = 2; position < given.length; position++) {
    if (given[position] !== tokens[position]) return false;
  }
  for (const holds of assumptions) if (!holds(inputs)) return false;
  return true;
}

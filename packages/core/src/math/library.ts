// The tables in which the compiler looks functions up. A function that is added to one of the four
// namespaces becomes known to the compiler, the host and TypeScript at once.

import { define, type LibraryFunction } from "./define.ts";
import { fastFunctions } from "./namespaces/fast.ts";
import { javaScriptFunctions } from "./namespaces/javascript.ts";
import { preciseFunctions } from "./namespaces/precise.ts";
import { shaderFunctions } from "./namespaces/shader.ts";
import * as long from "./recipes/long-division.ts";
import { wrapToInt32 } from "./recipes/remainder.ts";

export type { LibraryFunction };

/** A list stands for a function that returns a tuple: each item is computed from the same arguments. */
export type MathEntry = LibraryFunction | readonly LibraryFunction[];

type Unnamed = Omit<LibraryFunction, "name">;

/** A definition that two namespaces share is one function, under its first name. */
const named = new Map<Unnamed, LibraryFunction>();

function withName(definition: Unnamed, name: string): LibraryFunction {
  if (!named.has(definition)) named.set(definition, { ...definition, name });
  return named.get(definition)!;
}

function table(prefix: string, namespace: Record<string, Unnamed | readonly Unnamed[]>): Map<string, MathEntry> {
  return new Map(
    Object.entries(namespace).map(([name, entry]): [string, MathEntry] => [
      name,
      "expand" in entry
        ? withName(entry, prefix + name)
        : entry.map((item, position) => withName(item, `${prefix}${name}.${position}`)),
    ]),
  );
}

export const mathLibrary: Readonly<Record<"Math" | "amp" | "precise" | "fast", ReadonlyMap<string, MathEntry>>> = {
  Math: table("", javaScriptFunctions),
  amp: table("", shaderFunctions),
  precise: table("precise.", preciseFunctions),
  fast: table("fast.", fastFunctions),
};

/** `x ** y`. */
export const power: LibraryFunction = withName(javaScriptFunctions.pow, "pow");

/** `x % y` on floats. */
export const floatRemainder: LibraryFunction = withName(preciseFunctions.fmod, "precise.fmod");

/** `x | 0` on a float. */
export const toInt32: LibraryFunction = withName(define(wrapToInt32, { result: "i32", host: (x) => x | 0 }), "toInt32");

/** `/` on an integer that may be past 32 bits. */
export const longQuotient: LibraryFunction = withName(
  define(long.longQuotient, { parameters: ["u32", "float", "u32"], result: "u32", host: long.hostLongQuotient }),
  "longQuotient",
);

/** What brings such an integer within 32 bits, ahead of `%`. */
export const shortenDividend: LibraryFunction = withName(
  define(long.shortenDividend, { parameters: ["i32", "float", "u32"], result: "i32", host: long.hostShortenDividend }),
  "shortenDividend",
);

// A kernel's text is what the engine was given, after any loader. This undoes what loaders built on
// esbuild, such as tsx, do to it: they put it on one line, number the names that shadow others, and
// wrap inner functions in `__name(…, "name")`.

import { parseExpressionAt } from "acorn";
import { generate } from "astring";

export function tidySource(sourceText: string): string {
  return withOriginalNames(unwrapped(sourceText.includes("\n") ? unindented(sourceText) : reprinted(sourceText)));
}

function unwrapped(text: string): string {
  const inner = text
    .replace(/^ *__name\(\w+, "\w+"\);\n/gm, "")
    .replace(/\b__name\(((?:(?!__name\()[^"])*), "\w+"\)/g, "$1");
  return inner === text ? text : unwrapped(inner);
}

/** The first line starts at the function itself, and the others are indented as they stood in the file. */
function unindented(text: string): string {
  const [first, ...rest] = text.split(/\r?\n/);
  const indent = rest.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return [first, ...rest.map((line) => line.slice(indent))].join("\n");
}

function reprinted(text: string): string {
  try {
    const expression = parseExpressionAt(text, 0, { ecmaVersion: "latest" });
    return expression.end === text.length ? generate(expression) : text;
  } catch {
    // A method is not an expression.
    return text;
  }
}

/** Turns `{ grid: grid2 }` back into `{ grid }`, unless `grid` means something else in the kernel. */
function withOriginalNames(text: string): string {
  let result = text;
  for (const [property, name, numbered] of text.matchAll(/\b([A-Za-z_]\w*): (\w+)(?=,| ?\})/g)) {
    const uses = (word: string): RegExp => new RegExp(`(?<![\\w$.])${word}(?![\\w$])`, "g");
    if (new RegExp(`^${name}\\d+$`).test(numbered!) && text.match(uses(name!))?.length === 1) {
      result = result.replace(property, name!).replace(uses(numbered!), name!);
    }
  }
  return result;
}

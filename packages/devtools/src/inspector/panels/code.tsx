import { parseExpressionAt } from "acorn";
import { generate } from "astring";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";

/** Enough of JavaScript, WGSL and the IR to colour all three. */
const TOKEN =
  /(?<comment>\/\/.*)|\b(?<keyword>const|let|var|if|else|for|while|do|loop|break|continue|continuing|return|switch|case|function|fn|struct|kernel|params|view)\b|(?<type>@\w+|\b(?:[fiu](?:8|16|32|64)|bool|vec[234]\w?|array|Math|amp)\b)|(?<number>(?<![\w$#])(?:0x[\da-f]+|\.?\d[\d.]*(?:e[+-]?\d+)?)[fuid]?\b)/g;

export function Code({ text }: { readonly text: string }): JSX.Element {
  return useMemo(() => <pre class="code">{highlighted(text)}</pre>, [text]);
}

/** A kernel's text as it would stand in a file of its own. Loaders such as tsx put it all on one line. */
export function tidied(sourceText: string): string {
  const [first, ...rest] = sourceText.split(/\r?\n/);
  if (rest.length === 0) return reprinted(sourceText);
  const indents = rest.filter((line) => line.trim()).map((line) => line.search(/\S/));
  const indent = Math.min(...indents);
  return [first, ...rest.map((line) => line.slice(indent))].join("\n");
}

function reprinted(sourceText: string): string {
  try {
    const expression = parseExpressionAt(sourceText, 0, { ecmaVersion: "latest" });
    return expression.end === sourceText.length ? generate(expression) : sourceText;
  } catch {
    // A method is not an expression.
    return sourceText;
  }
}

function highlighted(text: string): (string | JSX.Element)[] {
  const pieces = [];
  let end = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((name) => groups[name]);
    pieces.push(text.slice(end, index), <span class={kind}>{token}</span>);
    end = index + token.length;
  }
  return [...pieces, text.slice(end)];
}

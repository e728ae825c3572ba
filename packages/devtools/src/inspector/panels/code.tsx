import type { JSX } from "preact";
import { useMemo } from "preact/hooks";

/** Enough of JavaScript, WGSL and the IR to colour all three. */
const TOKEN =
  /(?<comment>\/\/.*)|\b(?<keyword>const|let|var|if|else|for|while|do|loop|break|continue|continuing|return|switch|case|function|fn|struct|kernel|params|view)\b|(?<type>@\w+|\b(?:[fiu](?:8|16|32|64)|bool|vec[234]\w?|array|Math|amp)\b)|(?<number>(?<![\w$#])(?:0x[\da-f]+|\.?\d[\d.]*(?:e[+-]?\d+)?)[fuid]?\b)/g;

export function Code({ text }: { readonly text: string }): JSX.Element {
  return useMemo(() => <pre class="code">{highlighted(text)}</pre>, [text]);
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

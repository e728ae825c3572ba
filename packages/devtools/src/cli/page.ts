import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { assetUrl } from "../assets.ts";
import type { Trace } from "../trace/format.ts";

const STYLE = "html, body { height: 100%; margin: 0; color-scheme: light dark; }";

/** The inspector as one HTML file, with the trace inside it. Without a trace, the page asks its server for one. */
export function inspectorPage(trace?: Trace): string {
  const script = readFileSync(assetUrl("inspector.js"), "utf8");
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(STYLE)}`,
    "img-src data:",
    ...(trace ? [] : ["connect-src 'self'"]),
  ];
  // With no "<" in it, nothing in the trace can end its element.
  const json = trace && JSON.stringify(trace).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ampflow</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<body>
<noscript>The inspector needs JavaScript.</noscript>
${json ? `<script type="application/json" id="trace">${json}</script>` : ""}
<script>${script}</script>
</body>
</html>
`;
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

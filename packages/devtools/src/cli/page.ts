import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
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
  // Packed, a trace is a tenth of the size, opens sooner, and has no character that means anything in HTML.
  const packed = trace && gzipSync(JSON.stringify(trace)).toString("base64");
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
${packed ? `<script type="application/gzip" id="trace">${packed}</script>` : ""}
<script>${script}</script>
</body>
</html>
`;
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

// Builds the scripts that the command line hands to a browser and to the inspected program,
// and gathers the licences of the libraries that are bundled with the inspector.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const workspace = new URL("../", import.meta.url);
const assets = new URL("dist/assets/", workspace);
/** Dagre's build has this inside it, so esbuild does not report it. */
const EMBEDDED = ["@dagrejs/graphlib"];

function bundle(entry, options) {
  const entryPoints = [fileURLToPath(new URL(entry, workspace))];
  const { outputFiles, metafile } = buildSync({ entryPoints, bundle: true, write: false, metafile: true, ...options });
  const libraries = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/node_modules\/((@[^/]+\/)?[^/]+)/)?.[1] ?? [],
  );
  return { code: outputFiles[0].text, libraries };
}

function noticeOf(library) {
  const folder = new URL(`../../node_modules/${library}/`, workspace);
  const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${library}\n\n${readFileSync(new URL(licence, folder), "utf8").trim()}\n`;
}

const page = bundle("src/inspector/standalone.ts", { minify: true, target: "es2023", legalComments: "none" });
const libraries = [...new Set([...page.libraries, ...EMBEDDED, "valibot"])].sort();
const notices = ["The ampflow inspector includes these libraries.\n", ...libraries.map(noticeOf)].join("\n---\n\n");
// An HTML parser treats these two specially inside a script element. Esbuild escapes "</script" itself.
const script = `${page.code}/*\n${notices}*/\n`.replaceAll("<!--", "\\x3C!--").replaceAll("\r", "");

mkdirSync(assets, { recursive: true });
writeFileSync(new URL("inspector.js", assets), script);
writeFileSync(new URL("THIRD-PARTY-NOTICES.txt", assets), notices);
writeFileSync(new URL("preload.js", assets), bundle("src/cli/preload.ts", { platform: "node", format: "esm" }).code);

// Every `ts` block in the manual is a whole program. Each is type-checked and run, and what a
// `console.log(...); // comment` prints must be that comment.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { outputOf, repository } from "#testing/processes";

const pages = ["README.md", ...readdirSync(join(repository, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(repository, path), "utf8") }));

const programs = pages.flatMap(({ path, text }) =>
  [...text.matchAll(/^```ts\n(.*?)^```/gms)].map((block) => ({
    name: `${path.replace(/\W/g, "-")}-line-${text.slice(0, block.index).split("\n").length}`,
    code: block[1],
  })),
);

// Inside the repository, so that "ampflow" means the built package.
const folder = join(repository, "out/docs-test");
const squeezed = (text) => text.replace(/(?<=Array)\(\d+\)|\s/g, "").replaceAll("'", '"');

beforeAll(() => {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: "../../examples/tsconfig.json", include: ["."] }),
  );
  for (const { name, code } of programs) {
    writeFileSync(join(folder, `${name}.ts`), code);
    writeFileSync(join(folder, `${name}.js`), transformSync(code, { loader: "ts", target: "node20" }).code);
  }
});

test.each([
  ["the manual's programs", folder],
  ["the examples", "examples"],
])("%s type-check strictly", async (_, project) => {
  expect(await outputOf(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project])).toBe("");
});

test.concurrent.each(programs)("$name runs and prints what it says", async ({ name, code }) => {
  let rest = squeezed(await outputOf(process.execPath, [`${name}.js`], { cwd: folder }));
  for (const [, comment] of code.matchAll(/console\.log\(.*\); \/\/ (.*)$/gm)) {
    const promised = squeezed(comment);
    expect(rest).toContain(promised);
    rest = rest.slice(rest.indexOf(promised) + promised.length);
  }
});

test.each(pages)("the links in $path lead somewhere", ({ path, text }) => {
  const prose = text.replace(/```.*?```|`[^`\n]*`/gs, "");
  const broken = [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(repository, dirname(path), file) : join(repository, path);
    if (!existsSync(target)) return true;
    if (!anchor) return false;
    const headings = readFileSync(target, "utf8").match(/^#+ .*/gm);
    return !headings.some(
      (heading) =>
        heading
          .toLowerCase()
          .replace(/^#+ |[^\w -]/g, "")
          .replaceAll(" ", "-") === anchor,
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

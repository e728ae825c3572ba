// Installs a folder's packages unless they are already current, so that one command works in a fresh clone.
// Usage: node scripts/install.js [folder] [npm flags...]

import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const [folder = ".", ...flags] = process.argv.slice(2);
const root = new URL(`../${folder}/`, import.meta.url);
const modified = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  execSync(`npm ci --include=dev --no-audit --no-fund ${flags.join(" ")}`, {
    cwd: fileURLToPath(root),
    stdio: "inherit",
  });
}

// Builds the workspaces and bundles them. Quiet unless something fails, and quick when nothing changed.

import { spawnSync } from "node:child_process";

const build = spawnSync("turbo run bundle --output-logs=errors-only", {
  shell: true,
  encoding: "utf8",
  env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
});
if (build.status !== 0) {
  console.error(build.error ?? build.stdout + build.stderr);
  process.exitCode = 1;
}

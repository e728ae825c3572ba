// Compares the built declarations with api/ampflow.api.md. With --write, rewrites that report instead.

import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";

const localBuild = process.argv.includes("--write");
const compilerOptions = { target: "esnext", module: "nodenext", strict: true, skipLibCheck: true };
const quiet = { default: { logLevel: ExtractorLogLevel.None } };

// One report covers all the entries, so that the types which they share appear once.
const mainEntryPointFilePath = resolve("out/api/entries.d.ts");
mkdirSync("out/api", { recursive: true });
writeFileSync(
  mainEntryPointFilePath,
  `import * as devtools from "../../dist/devtools.js";
import * as ops from "../../dist/ops.js";
export * from "../../dist/index.js";
export { devtools, ops };`,
);

const config = ExtractorConfig.prepare({
  configObjectFullPath: undefined,
  packageJsonFullPath: resolve("package.json"),
  configObject: {
    projectFolder: resolve("."),
    mainEntryPointFilePath,
    newlineKind: "lf",
    compiler: { overrideTsconfig: { compilerOptions, files: [mainEntryPointFilePath] } },
    apiReport: {
      enabled: true,
      reportFileName: "ampflow",
      reportFolder: resolve("api"),
      reportTempFolder: resolve("out/api"),
      // The types that signatures mention are promises too.
      includeForgottenExports: true,
    },
    messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
  },
});

if (!Extractor.invoke(config, { localBuild, printApiReportDiff: !localBuild }).succeeded) {
  console.error("The public API has changed. If no program breaks by that, run: npm run api");
  process.exitCode = 1;
}

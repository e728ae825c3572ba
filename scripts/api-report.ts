// Compares the built declarations with the reports in api/. With --write, rewrites the reports instead.

import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";

const ENTRIES = { ampflow: "index", "ampflow-ops": "ops", "ampflow-devtools": "devtools" };
const localBuild = process.argv.includes("--write");
const compilerOptions = { target: "esnext", module: "nodenext", strict: true, skipLibCheck: true };
const quiet = { default: { logLevel: ExtractorLogLevel.None } };

mkdirSync("api", { recursive: true });
for (const [reportFileName, entry] of Object.entries(ENTRIES)) {
  const mainEntryPointFilePath = resolve(`dist/${entry}.d.ts`);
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
        reportFileName,
        reportFolder: resolve("api"),
        reportTempFolder: resolve("out/api"),
        // The types that signatures mention are promises too.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
  if (!Extractor.invoke(config, { localBuild, printApiReportDiff: !localBuild }).succeeded) {
    console.error(`The API of ${reportFileName} has changed. If no program breaks by it, run: npm run api`);
    process.exitCode = 1;
  }
}

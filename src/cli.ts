#!/usr/bin/env node
import "./back-ends.ts";

import { createRequire } from "node:module";
import { main } from "@ampflow/devtools/cli";

const { version } = createRequire(import.meta.url)("../package.json");
process.exitCode = await main(process.argv.slice(2), version);

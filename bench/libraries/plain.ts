// Plain loops run in a worker with no loader. Once anything has detached a buffer in a thread, as loaders
// and growing WebAssembly memories do, V8 checks every typed-array access there, at up to 60% more time.

import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { buildSync } from "esbuild";
import type { Library } from "./library.ts";

const pathTo = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

export const plainJavaScript: Library = {
  name: "Plain JS",
  async open({ name }) {
    const outfile = pathTo("../../out/plain-worker.js");
    const entryPoints = [pathTo("plain-worker.ts")];
    // Minifying the syntax writes the constants in, as the engine would.
    buildSync({
      entryPoints,
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      minifySyntax: true,
      external: ["ampflow"],
    });
    const worker = new Worker(outfile, { workerData: name, execArgv: [] });
    await once(worker, "message");

    async function run(allocates: boolean, read = false) {
      worker.postMessage({ allocates, read });
      const [values] = await once(worker, "message");
      return values;
    }
    return {
      resident: (read) => run(false, read),
      hostToHost: (read) => run(true, read),
      close: () => worker.terminate(),
    };
  },
};

// Prints each kernel's text as the loader that runs this script left it.

import { corpus } from "./index.ts";

console.log(JSON.stringify(corpus, (_, value) => (typeof value === "function" ? String(value) : value)));

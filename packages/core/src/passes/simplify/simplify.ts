// The general clean-up that every kernel gets. It never changes a result, not even the sign of a zero.

import type { Kernel, Memory } from "../../ir/nodes.ts";
import { inlineTemporaries } from "./inline-temporaries.ts";
import { numberValues } from "./number-values.ts";
import { removeDeadCode } from "./remove-dead-code.ts";
import { splitLocalArrays } from "./split-local-arrays.ts";
import { tidyBlocks } from "./tidy-blocks.ts";

/** Unrolling makes indices constant, which splits arrays, which may make the bounds of another loop constant. */
const MAX_ROUNDS = 3;

const simplified = new WeakMap<Kernel, Kernel>();

/**
 * An equivalent kernel that does less, with the same params, buffers and views. A kernel with `checks`
 * is left as it is: any of its accesses may be the one that races or strays.
 */
export function simplify(kernel: Kernel): Kernel {
  if (kernel.checks) return kernel;
  let result = simplified.get(kernel);
  if (!result) {
    result = runPasses(kernel);
    simplified.set(kernel, result).set(result, result);
  }
  return result;
}

function runPasses(kernel: Kernel): Kernel {
  let { body } = kernel;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const numbered = numberValues(tidyBlocks(body));
    body = splitLocalArrays(numbered.body, kernel.scratch);
    if (!numbered.isReshaped && body === numbered.body) break;
  }
  const live = removeDeadCode(body);
  const isUsed = (memory: Memory) => live.memories.has(memory);
  return { ...kernel, scratch: kernel.scratch.filter(isUsed), body: inlineTemporaries(live.body) };
}

import type { Features } from "./features.ts";
import { FunctionBuilder } from "./function-builder.ts";
import { Integers } from "./integers.ts";
import { MemoryAccess } from "./memory-access.ts";

/** The tools for writing one function. */
export interface Assembler {
  readonly code: FunctionBuilder;
  readonly integers: Integers;
  readonly memory: MemoryAccess;
  readonly features: Features;
}

export function createAssembler(parameterCount: number, features: Features): Assembler {
  const code = new FunctionBuilder(parameterCount);
  const integers = new Integers(code);
  return { code, integers, memory: new MemoryAccess(code, integers), features };
}

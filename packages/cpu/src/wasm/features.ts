import { encodeFunction } from "./encode-function.ts";
import { encodeModule } from "./encode-module.ts";
import { FunctionBuilder } from "./function-builder.ts";
import type { Opcode } from "./opcodes.ts";

/** What generated code may rely on. */
export interface Features {
  /** Whether other threads see the memory. */
  readonly isShared: boolean;
  readonly hasRelaxedSimd: boolean;
}

/** Throws if the engine has no SIMD, or is not allowed to compile. */
export function probeFeatures(isShared: boolean): Features {
  new WebAssembly.Module(moduleUsing("i32x4.neg"));
  return { isShared, hasRelaxedSimd: WebAssembly.validate(moduleUsing("i32x4.relaxed_trunc_f32x4_s")) };
}

/** `op` takes one vector and gives one. */
function moduleUsing(op: Opcode): Uint8Array<ArrayBuffer> {
  const code = new FunctionBuilder(0);
  code.effect("v128.store", [0, 0], code.int(0), code.op(op, code.repeated("i32", 0)));
  return encodeModule([encodeFunction(code)], false);
}

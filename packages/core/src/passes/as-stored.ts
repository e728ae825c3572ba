import { type Storage, storageBytes } from "../elements/element-type.ts";
import * as ir from "../ir/build.ts";
import type { Expr } from "../ir/nodes.ts";

/** What a load would give after `value` was stored: 8- and 16-bit storage keeps the low bits. */
export function asStored(value: Expr, storage: Storage): Expr {
  const spareBits = 32 - 8 * storageBytes[storage];
  if (spareBits <= 0) return value;
  const isSigned = storage === "i8" || storage === "i16";
  return isSigned ? ir.shr(ir.shl(value, spareBits), spareBits) : ir.and(value, -1 >>> spareBits);
}

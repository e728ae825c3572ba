// Loading and storing one scalar of an element. A scalar that is wider than the memory's alignment,
// as when bytes are reinterpreted as floats, is moved in pieces.

import { type Leaf, type Storage, storageBytes } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, Place } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { ViewValue } from "../values/value.ts";

export interface Element {
  readonly view: ViewValue;
  readonly indices: readonly Expr[];
}

const unsignedOfSize: Record<number, Storage> = { 1: "u8", 2: "u16", 4: "u32" };

export function placeOf(lowering: Lowering, { view, indices }: Element, storage: Storage, at: number): Place {
  if (view.base.memory.kind === "tile" && !lowering.isTiled) {
    lowering.fail(`\`${view.name}\` is tile memory, which needs a tiled domain. Launch over extent.tile(...).`);
  }
  const { byteOffset, ...location } = view.locate(lowering, indices, ir.int(at));
  return {
    ...location,
    storage,
    offset: lowering.let(ir.div(byteOffset, storageBytes[storage])),
    site: lowering.site(),
  };
}

export function assertWritable(lowering: Lowering, view: ViewValue): void {
  if (view.isReadonly) lowering.fail(`\`${view.name}\` is read-only. Capture a writable view to store in it.`);
}

export function loadLeaf(lowering: Lowering, element: Element, { type, byteOffset }: Leaf): Expr {
  const { accessBytes } = element.view;
  const load = (storage: Storage, at: number) =>
    lowering.let(ir.load(placeOf(lowering, element, storage, byteOffset + at)));
  if (type.byteLength <= accessBytes) return load(type.storage, 0);

  const word = (start: number) => {
    let bits: Expr = ir.constant("u32", 0);
    for (let at = 0; at < Math.min(4, type.byteLength); at += accessBytes) {
      bits = ir.or(bits, ir.shl(ir.convert("u32", load(unsignedOfSize[accessBytes]!, start + at)), 8 * at));
    }
    return bits;
  };
  if (type.storage === "f64") return ir.joinDouble(word(0), word(4));
  if (type.storage === "i16") return ir.shr(ir.shl(ir.convert("i32", word(0)), 16), 16);
  return ir.bitcast(type.storage === "f32" || type.storage === "u32" ? type.storage : "i32", word(0));
}

export function storeLeaf(lowering: Lowering, element: Element, { type, byteOffset }: Leaf, value: Expr): void {
  const { accessBytes } = element.view;
  const store = (storage: Storage, at: number, scalar: Expr) =>
    lowering.block.emit({ kind: "store", place: placeOf(lowering, element, storage, byteOffset + at), value: scalar });
  if (type.byteLength <= accessBytes) {
    store(type.storage, 0, value);
    return;
  }
  const storage = unsignedOfSize[accessBytes]!;
  for (let at = 0; at < type.byteLength; at += accessBytes) {
    const word = type.storage === "f64" ? ir.splitDouble(at < 4 ? "low" : "high", value) : ir.bitcast("u32", value);
    store(storage, at, ir.convert(ir.loadedType(storage), ir.shr(word, 8 * (at % 4))));
  }
}

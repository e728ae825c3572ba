import { leavesOf } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import { compilerLimits } from "../limits.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Value, ViewValue } from "../values/value.ts";
import { elementTypeIn, knownInteger } from "./builtin.ts";
import { scratchView } from "./view-geometry.ts";

/** What a local array is called until it is given to a variable. */
export const UNNAMED_ARRAY = "amp.localArray()";

/** `amp.localArray(type, length)`: a thread's own memory, zeroed each time the call runs. */
export function localArray(lowering: Lowering, typeName: Value, size: Value): ViewValue {
  const type = elementTypeIn(lowering, typeName, "amp.localArray");
  const length = knownInteger(lowering, size, "The length of a local array");
  if (length < 1) lowering.fail(`The length of a local array must be at least 1, got ${length}.`);
  lowering.localBytes += length * type.byteLength;
  if (lowering.localBytes > compilerLimits.localBytes) {
    lowering.exceed(
      `has ${lowering.localBytes} bytes of local arrays, and the limit is ${compilerLimits.localBytes}. ` +
        "Give each thread a row of a view instead",
    );
  }

  // Outside a loop the array is one object for the whole run, so variables may refer to it from pass to pass.
  const notes = lowering.notes().at(`${length} ${type.name} ${lowering.flow.isInLoop}`);
  notes.localArray ??= { ...scratchView("local", UNNAMED_ARRAY, type, [length]), isTransient: lowering.flow.isInLoop };
  const { base } = notes.localArray;
  lowering.block.for("position", 0, length, (position) => {
    for (const { type: leaf, byteOffset } of leavesOf(type)) {
      const place = { ...ir.placeIn(base, [position], leaf.storage, byteOffset / leaf.byteLength), guards: [] };
      lowering.block.emit({ kind: "store", place, value: ir.constant(ir.loadedType(leaf.storage), 0) });
    }
  });
  return notes.localArray;
}

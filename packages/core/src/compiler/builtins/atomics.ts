import * as ir from "../../ir/build.ts";
import type { AtomicOp, Variable } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { present, toNumber } from "../numbers/conversions.ts";
import { fromScalar, toScalar } from "../numbers/storage.ts";
import { branch } from "../values/merge.ts";
import { type Builtin, describe, literal, type Use, type Value } from "../values/value.ts";
import { builtin } from "./builtin.ts";
import { assertWritable, placeOf } from "./memory.ts";
import { indicesIn } from "./views.ts";

/** Each function's operation, and how many numbers follow the view and the index. */
const functions: Record<string, [AtomicOp, number]> = {
  atomicAdd: ["add", 1],
  atomicSub: ["sub", 1],
  atomicInc: ["add", 0],
  atomicDec: ["sub", 0],
  atomicMin: ["min", 1],
  atomicMax: ["max", 1],
  atomicAnd: ["and", 1],
  atomicOr: ["or", 1],
  atomicXor: ["xor", 1],
  atomicExchange: ["exchange", 1],
  atomicCompareExchange: ["compareExchange", 2],
};

export function atomicFunctions(): Builtin[] {
  return Object.entries(functions).map(([name, [op, operands]]) =>
    builtin(`amp.${name}`, 2 + operands, (lowering, args, use) => atomic(lowering, `amp.${name}`, op, args, use)),
  );
}

function atomic(lowering: Lowering, name: string, op: AtomicOp, [target, ...args]: readonly Value[], use: Use): Value {
  const view = present(lowering, target!);
  if (view.kind === "choice") {
    const on = (side: Value) => () => atomic(lowering, name, op, [side, ...args], use);
    return branch(lowering, view.condition, use, on(view.whenTrue), on(view.whenFalse));
  }
  if (view.kind !== "view") {
    return lowering.fail(
      `\`${name}\` takes a view and then an index, as in ${name}(counts, i, ...), got ${describe(view)}.`,
    );
  }
  const type = view.elementType;
  const allowed = op === "add" || op === "sub" || op === "exchange" ? ["i32", "u32", "f32"] : ["i32", "u32"];
  if (type.kind !== "scalar" || !allowed.includes(type.name)) {
    return lowering.fail(
      `\`${name}\` works on elements of ${allowed.join(", ")}, and \`${view.name}\` holds ${type.name}.`,
    );
  }
  if (view.accessBytes < 4)
    lowering.fail(`\`${name}\` needs memory that is aligned to 4 bytes. Reinterpret the view on the host.`);
  if (view.base.memory.kind === "local") {
    lowering.fail(`A local array belongs to one thread, so it needs no \`${name}\`. Use an ordinary assignment.`);
  }
  assertWritable(lowering, view);

  const [index, ...operands] = args;
  const indices = indicesIn(lowering, index!, view.extents.length, name);
  const place = placeOf(lowering, { view, indices }, type.storage, 0);
  const scalars = (operands.length > 0 ? operands : [literal(1)]).map((operand) =>
    toScalar(lowering, toNumber(lowering, operand), type, "unasked"),
  );
  const negates = op === "sub" && type.name === "f32";
  const result: Variable = { kind: "variable", type: ir.loadedType(type.storage), name: "earlier", mutable: false };
  lowering.block.emit({
    kind: "atomic",
    op: negates ? "add" : op,
    place,
    value: negates ? ir.unary("neg", scalars[0]!) : scalars.at(-1)!,
    expected: op === "compareExchange" ? scalars[0] : undefined,
    result,
  });
  return fromScalar(lowering, result, type);
}

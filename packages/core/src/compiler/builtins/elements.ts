// Elements as values. Reading one makes a copy; assigning to it, or to any part of it, stores.

import { type ElementType, type Leaf, leavesOf, storedBoolean, u8, vectorType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import { loadedComponent, swizzleLanes, vectorOperations } from "../../language/vector-operations.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { present, toNumber } from "../numbers/conversions.ts";
import { fromScalar, toScalar } from "../numbers/storage.ts";
import { unknownMember } from "../syntax/diagnostic.ts";
import { makeCompound } from "../values/cell.ts";
import { type Compound, indexed } from "../values/compound.ts";
import { ElementCopy } from "../values/element-copy.ts";
import { boolean, describe, isNumber, nameOf, type Reference, UNDEFINED, type Value } from "../values/value.ts";
import { fixedMember, method } from "./builtin.ts";
import { assertWritable, type Element, loadLeaf, storeLeaf } from "./memory.ts";
import { applyOperation, assertDistinct, lanesOf } from "./vectors.ts";

/** The value that an element's scalars make. It takes them from the front of the list. */
export function elementValue(lowering: Lowering, type: ElementType, scalars: Expr[], origin: string): Value {
  if (type === storedBoolean) return boolean(lowering.let(ir.ne(scalars.shift()!, 0)));
  if (type.kind === "scalar") return fromScalar(lowering, scalars.shift()!, type);
  const part = (inner: ElementType) => elementValue(lowering, inner, scalars, origin);
  const compound =
    type.kind === "vector"
      ? makeCompound(
          lowering,
          "vector",
          indexed(Array(type.length).fill(type.component).map(part)),
          loadedComponent(type.component),
        )
      : makeCompound(
          lowering,
          "object",
          Object.entries(type.fields).map(([name, field]) => [name, part(field)]),
        );
  compound.copy = new ElementCopy(lowering, origin);
  return compound;
}

/** The scalars that store a value as an element, in memory order. */
export function elementScalars(lowering: Lowering, type: ElementType, given: Value): Expr[] {
  const value = present(lowering, given);
  if (type === storedBoolean) return elementScalars(lowering, u8, value);
  if (type.kind === "scalar") return [toScalar(lowering, toNumber(lowering, value), type, "unasked")];
  const mismatch = (wanted: string) =>
    lowering.fail(`An element of ${type.name} takes ${wanted}, got ${describe(value)}.`);
  if (type.kind === "vector") {
    const isVector = value.kind === "compound" && value.form !== "object" && value.size === type.length;
    if (!isVector) return mismatch(`a vector of ${type.length} components`);
    return value.items(lowering).flatMap((lane) => elementScalars(lowering, type.component, lane));
  }
  const names = Object.keys(type.fields);
  if (value.kind !== "compound" || !names.every((name) => value.fields.has(name))) {
    return mismatch(`an object { ${names.join(", ")} }`);
  }
  return names.flatMap((name) => elementScalars(lowering, type.fields[name]!, value.get(lowering, name)!));
}

/** An element, or the part of one that has this type and these scalars. */
export function elementReference(
  lowering: Lowering,
  element: Element,
  type: ElementType = element.view.elementType,
  leaves: readonly Leaf[] = leavesOf(type),
): Reference {
  const whole: Reference = {
    read() {
      const scalars = leaves.map((leaf) => loadLeaf(lowering, element, leaf));
      return elementValue(lowering, type, scalars, element.view.name);
    },
    write(value) {
      assertWritable(lowering, element.view);
      const scalars = elementScalars(lowering, type, value);
      for (const [k, leaf] of leaves.entries()) storeLeaf(lowering, element, leaf, scalars[k]!);
    },
  };
  if (type.kind === "scalar") return { ...whole, part: (key) => refusePart(lowering, element, key) };

  const part = (key: Value): Reference | undefined => {
    const name = nameOf(key);
    if (name === undefined) return undefined;
    if (type.kind === "vector") return vectorPart(lowering, element, whole, leaves, name);
    const fields = Object.entries(type.fields);
    const position = fields.findIndex(([field]) => field === name);
    if (position < 0)
      lowering.fail(unknownMember(`an element of \`${element.view.name}\``, name, Object.keys(type.fields)));
    const first = fields.slice(0, position).flatMap(([, field]) => leavesOf(field)).length;
    const field = fields[position]![1];
    return elementReference(lowering, element, field, leaves.slice(first, first + leavesOf(field).length));
  };
  return { ...whole, part };
}

function refusePart(lowering: Lowering, { view }: Element, key: Value): never {
  const advice = isNumber(key) ? " Check the rank of the view." : "";
  const part = isNumber(key) ? "items" : `\`${nameOf(key)}\``;
  return lowering.fail(`This part of \`${view.name}\` is a number, which has no ${part}.${advice}`);
}

function vectorPart(
  lowering: Lowering,
  element: Element,
  whole: Reference,
  leaves: readonly Leaf[],
  name: string,
): Reference | undefined {
  const operation = vectorOperations.get(name);
  if (operation?.result === "assignment") {
    const update = method(name, operation.arity, (args) => {
      const vector = whole.read() as Compound;
      // Narrow components are loaded as i32, which would truncate a result that the store should round.
      const isWidened = vector.component !== leaves[0]!.type;
      const result = applyOperation(
        lowering,
        name,
        isWidened ? { ...operation, result: "vector" } : operation,
        vector,
        args,
      );
      whole.write(isWidened ? result : vector);
      return UNDEFINED;
    });
    return fixedMember(lowering, name, update);
  }
  const lanes = swizzleLanes(name, leaves.length);
  if (!lanes) return undefined;
  const component = leaves[0]!.type;
  const chosen = lanes.map((lane) => leaves[lane]!);
  if (lanes.length === 1) return elementReference(lowering, element, component, chosen);
  const swizzled = elementReference(lowering, element, vectorType(component, lanes.length as 2 | 3 | 4), chosen);
  return {
    ...swizzled,
    write(value) {
      assertDistinct(lowering, name, lanes);
      swizzled.write(makeCompound(lowering, "list", indexed(lanesOf(lowering, value, lanes.length, `.${name}`))));
    },
  };
}

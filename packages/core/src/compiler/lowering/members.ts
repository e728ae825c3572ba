// `value.name` and `value[key]`, for every kind of value.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import { operandsOf } from "../../ir/walk.ts";
import { fixedMember, method } from "../builtins/builtin.ts";
import { listMember } from "../builtins/lists.ts";
import { textureMember } from "../builtins/textures.ts";
import { vectorMember } from "../builtins/vectors.ts";
import { viewMember } from "../builtins/views.ts";
import { present, toIndex } from "../numbers/conversions.ts";
import { fits, range } from "../numbers/range.ts";
import { unknownMember } from "../syntax/diagnostic.ts";
import { type Compound, objectIn } from "../values/compound.ts";
import { branch } from "../values/merge.ts";
import { describe, literal, nameOf, type Reference, text, UNDEFINED, type Use, type Value } from "../values/value.ts";
import type { Lowering } from "./lowering.ts";

/** Loops are unrolled, to make an index into a list known, while they take this many turns in all. */
const MOST_UNROLLED = 256;

export function memberOf(lowering: Lowering, given: Value, key: Value): Reference {
  const value = present(lowering, given);
  const name = nameOf(key);
  const isFunction = value.kind === "closure" || (value.kind === "builtin" && value.call !== undefined);
  if (isFunction && (name === "call" || name === "apply")) {
    return fixedMember(lowering, name, indirectCall(lowering, value, name));
  }
  switch (value.kind) {
    case "view":
      return viewMember(lowering, value, key);
    case "texture":
      return textureMember(lowering, value, key);
    case "choice":
      return either(
        lowering,
        value.condition,
        deferred(lowering, () => memberOf(lowering, value.whenTrue, key)),
        deferred(lowering, () => memberOf(lowering, value.whenFalse, key)),
      );
    case "compound":
      return name === undefined ? itemAt(lowering, value, key) : namedMember(lowering, value, name);
    case "builtin": {
      const member = name === undefined ? undefined : value.members?.get(name);
      if (member) return fixedMember(lowering, name!, member);
      return lowering.fail(unknownMember(describe(value), name ?? "[…]", value.members?.keys()));
    }
    default:
      return lowering.fail(`Cannot take ${name === undefined ? "an item" : `\`${name}\``} of ${describe(value)}.`);
  }
}

/** `f.call(self, x)` and `f.apply(self, list)`, which is how older targets spell a spread. Only a built-in method has a `this`. */
function indirectCall(lowering: Lowering, given: Value, name: "call" | "apply"): Value {
  return method(name, [0, Infinity], ([self = UNDEFINED, ...args], use) => {
    const isMethod = given.kind === "builtin" && given.isTransient;
    const callee = isMethod ? memberOf(lowering, self, text(given.name)).read() : given;
    const apply = (list: Value): Value => {
      if (list.kind === "absent") return lowering.call(callee, [], use);
      if (list.kind === "choice")
        return branch(
          lowering,
          list.condition,
          use,
          () => apply(list.whenTrue),
          () => apply(list.whenFalse),
        );
      if (list.kind !== "compound" || list.form === "object" || list.form === "vector") {
        return lowering.fail(`\`apply\` takes a list of arguments, got ${describe(list)}.`);
      }
      return lowering.call(callee, list.items(lowering), use);
    };
    return name === "call" ? lowering.call(callee, args, use) : apply(args[0] ?? UNDEFINED);
  });
}

function namedMember(lowering: Lowering, compound: Compound, name: string): Reference {
  if (compound.form === "vector") return vectorMember(lowering, compound, name);
  if (compound.form !== "object" && Number.isNaN(Number(name))) return listMember(lowering, compound, name);
  return {
    read: () => compound.get(lowering, name) ?? missing(compound, name),
    write: (value) => compound.set(lowering, name, value),
  };
}

function missing(compound: Compound, name: string): Value {
  return { ...UNDEFINED, cause: `${compound.describe()} has no \`${name}\`` };
}

/** An item at an index that only the run knows: a binary search among them. */
function itemAt(lowering: Lowering, list: Compound, key: Value): Reference {
  if (list.form === "object")
    lowering.fail("A kernel cannot pick an object's field at run time. Use a list or a view.");
  const index = toIndex(lowering, key);
  unrollLoopsBehind(lowering, index);
  const item = (position: number) => memberOf(lowering, list, literal(position));
  if (index.kind === "constant" || list.size === 0) return item(index.kind === "constant" ? index.value : 0);
  const among = (first: number, end: number): Reference => {
    if (end - first === 1) return item(first);
    const middle = (first + end) >> 1;
    return either(lowering, ir.lt(index, middle), among(first, middle), among(middle, end));
  };
  const isInside =
    key.kind === "integer" && !key.nonFinite && !key.isBoolean && fits(key.range, range(0, list.size - 1));
  if (isInside) return among(0, list.size);
  const outside: Reference = {
    read: () => UNDEFINED,
    part: () => outside,
    write: () => lowering.faultIf(ir.bool(true), ["The index", index, `is outside ${list.describe()}.`]),
  };
  return either(lowering, ir.guardsHold([{ index, extent: ir.int(list.size) }]), among(0, list.size), outside);
}

/** If an index depends only on the counters of short loops, asks for those to be unrolled. */
function unrollLoopsBehind(lowering: Lowering, index: Expr): void {
  const leaves = new Set([index]);
  for (const expr of leaves) {
    const definition = expr.kind === "variable" && lowering.definitions.get(expr);
    if (expr.kind === "load" || expr.kind === "coordinate" || expr.kind === "param") return;
    for (const operand of definition ? [definition] : operandsOf(expr)) leaves.add(operand);
  }
  const loops = lowering.unrollable.filter(({ counter }) => !counter || leaves.has(counter));
  if (loops.reduce((trips, loop) => trips * loop.trips, 1) > MOST_UNROLLED) return;
  for (const { notes } of loops) {
    if (notes.form !== "counted") continue;
    notes.form = "unrolled";
    lowering.findings.revise("structure");
  }
}

function either(lowering: Lowering, condition: Expr, a: Reference, b: Reference): Reference {
  const onEach = (use: Use, act: (side: Reference) => Value) =>
    branch(
      lowering,
      lowering.let(condition),
      use,
      () => act(a),
      () => act(b),
    );
  return {
    read: () => onEach("value", (side) => side.read()),
    write: (value) =>
      onEach("effect", (side) => {
        side.write(value);
        return UNDEFINED;
      }),
    part: (key) => either(lowering, condition, partOf(lowering, a, key), partOf(lowering, b, key)),
    settle: () => either(lowering, condition, settled(a), settled(b)),
  };
}

/** As in JavaScript, an owner is found before its key, which could replace it. */
export function settled(owner: Reference): Reference {
  if (owner.part) return owner.settle?.() ?? owner;
  const value = owner.read();
  return { ...owner, read: () => value };
}

/** As in JavaScript, the owner is found now, before the right-hand side of an assignment can replace it. */
function partOf(lowering: Lowering, owner: Reference, key: Value): Reference {
  const part = owner.part?.(key);
  if (part) return part;
  const value = owner.read();
  const object = objectIn(value);
  if (!object) return deferred(lowering, () => memberOf(lowering, value, key));
  const member = memberOf(lowering, object, key);
  return value === object ? member : within(lowering, value, member);
}

/** A part of an optional object, whose absence is a fault only on the path that uses it. */
function within(lowering: Lowering, owner: Value, member: Reference): Reference {
  const find = () => {
    present(lowering, owner);
    return member;
  };
  return {
    ...deferred(lowering, find),
    part: (key) => within(lowering, owner, partOf(lowering, member, key)),
    settle: () => within(lowering, owner, settled(member)),
  };
}

/** A reference that may emit checks as it is found, and so is found only on the path that uses it. */
function deferred(lowering: Lowering, find: () => Reference): Reference {
  return {
    read: () => find().read(),
    write: (value) => find().write(value),
    part: (key) => deferred(lowering, () => partOf(lowering, find(), key)),
  };
}

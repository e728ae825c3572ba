// The members of lists and extents. A list's length is fixed, so its methods are unrolled.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { arithmetic } from "../numbers/arithmetic.ts";
import { compareNumbers } from "../numbers/comparison.ts";
import { present, toNumber, toTruth } from "../numbers/conversions.ts";
import { equals } from "../numbers/operators.ts";
import { unknownMember } from "../syntax/diagnostic.ts";
import { makeList } from "../values/cell.ts";
import { Compound, type Field, indexed, objectIn } from "../values/compound.ts";
import { branch } from "../values/merge.ts";
import { boolean, literal, type Reference, UNDEFINED, type Use, type Value } from "../values/value.ts";
import { fixedMember, knownInteger, method } from "./builtin.ts";
import { coordinatesIn } from "./views.ts";

type Members = Record<string, () => Value>;

const TILED_MEMBERS = ["global", "local", "tile", "tileOrigin", "barrier"];

export function listMember(lowering: Lowering, list: Compound, name: string): Reference {
  const members = { ...listMembers(lowering, list), ...(list.form === "extent" && extentMembers(lowering, list)) };
  if (Object.hasOwn(members, name)) return fixedMember(lowering, name, members[name]!());
  if (TILED_MEMBERS.includes(name)) {
    lowering.fail(`Only the index of a tiled domain has \`${name}\`. Launch over extent.tile(...).`);
  }
  const advice = name === "push" || name === "pop" ? " A list's length is fixed; use amp.localArray and a count." : "";
  return lowering.fail(unknownMember(list.describe(), name, Object.keys(members)) + advice);
}

function listMembers(lowering: Lowering, list: Compound): Members {
  const positions = Array.from({ length: list.size }, (_, position) => position);
  const item = (position: number) => list.get(lowering, String(position)) ?? UNDEFINED;
  const visit = (callback: Value, position: number, use: Use, ...first: Value[]) =>
    lowering.call(callback, [...first, item(position), literal(position), list], use);
  const known = (value: Value) => knownInteger(lowering, value, "A position in a list");
  const listOf = (make: (position: number) => Value) => makeList(lowering, positions.map(make));
  const overwrite = (items: readonly Value[]) => {
    for (const [position, value] of items.entries()) list.set(lowering, String(position), value);
    return list;
  };
  const flattened = (value: Value) =>
    objectIn(value)?.form === "list" ? (present(lowering, value) as Compound).items(lowering) : [value];

  /** The first position that passes, or -1. Later ones are not tested. */
  const search = (passes: (position: number) => Expr) =>
    positions.reduce<Value>((found, position) => {
      const test = () =>
        branch(
          lowering,
          passes(position),
          "value",
          () => literal(position),
          () => literal(-1),
        );
      return branch(lowering, isFound(lowering, found), "value", () => found, test);
    }, literal(-1));
  const accepts = (callback: Value) => (position: number) => toTruth(lowering, visit(callback, position, "test"));
  const holds = (wanted: Value) => (position: number) => equals(lowering, item(position), wanted, true);
  const isNaNLike = (value: Value) => lowering.not(equals(lowering, value, value, true));

  return {
    length: () => literal(list.size),
    at: () => method("at", 1, ([position]) => item(positions.at(known(position!)) ?? -1)),
    slice: () => method("slice", [0, 2], (ends) => makeList(lowering, positions.slice(...ends.map(known)).map(item))),
    concat: () =>
      method("concat", [0, Infinity], (more) =>
        makeList(lowering, [...positions.map(item), ...more.flatMap(flattened)]),
      ),
    entries: () =>
      method("entries", 0, () =>
        iterator(
          lowering,
          positions.map((k) => () => makeList(lowering, [literal(k), item(k)])),
        ),
      ),
    fill: () => method("fill", 1, ([value]) => overwrite(positions.map(() => value!))),
    reverse: () => method("reverse", 0, () => overwrite(positions.map(item).reverse())),
    map: () => method("map", 1, ([callback]) => listOf((k) => visit(callback!, k, "value"))),
    forEach: () =>
      method("forEach", 1, ([callback]) => {
        for (const position of positions) visit(callback!, position, "effect");
        return UNDEFINED;
      }),
    reduce: () =>
      method("reduce", [1, 2], ([callback, initial]) =>
        positions.slice(initial ? 0 : 1).reduce((total, k) => visit(callback!, k, "value", total), initial ?? item(0)),
      ),
    findIndex: () => method("findIndex", 1, ([callback]) => search(accepts(callback!))),
    indexOf: () => method("indexOf", 1, ([wanted]) => search(holds(wanted!))),
    includes: () =>
      method("includes", 1, ([wanted]) => {
        const matches = (k: number) => ir.or(holds(wanted!)(k), ir.and(isNaNLike(wanted!), isNaNLike(item(k))));
        return boolean(positions.reduce<Expr>((found, k) => lowering.let(ir.or(found, matches(k))), ir.bool(false)));
      }),
    some: () => method("some", 1, ([callback]) => boolean(isFound(lowering, search(accepts(callback!))))),
    every: () =>
      method("every", 1, ([callback]) => {
        const failure = search((k) => lowering.not(accepts(callback!)(k)));
        return boolean(lowering.not(isFound(lowering, failure)));
      }),
  };
}

/** What `entries` returns. Each item is read in its turn, so a loop sees its own changes to later ones. */
function iterator(lowering: Lowering, reads: readonly (() => Value)[]): Value {
  const bornAt = lowering.flow.now().time;
  const refuse = () => lowering.fail("The result of `entries` can be used only once. Call it again.");
  const fields = reads.map((read): Field => ({ known: undefined, object: undefined, read, write: refuse }));
  let isSpent = false;
  const iterate = () => {
    if (isSpent || lowering.flow.loopsBetween(bornAt)) refuse();
    isSpent = true;
    return Object.assign(new Compound("list", new Map(indexed(fields)), undefined), { frozen: "It is an iterator." });
  };
  return { kind: "builtin", name: "entries()", isTransient: true, iterate };
}

function isFound(lowering: Lowering, position: Value): Expr {
  return compareNumbers(lowering, "le", literal(0), toNumber(lowering, position));
}

function extentMembers(lowering: Lowering, extent: Compound): Members {
  const dimensions = () => extent.items(lowering).map((item) => toNumber(lowering, item));
  return {
    rank: () => literal(extent.size),
    size: () => dimensions().reduce((size, length) => arithmetic(lowering, "*", size, length)),
    contains: () =>
      method("contains", 1, ([index]) => {
        const position = coordinatesIn(lowering, index!, extent.size, "contains").map((item) =>
          toNumber(lowering, item),
        );
        const tests = dimensions().flatMap((length, axis) => [
          compareNumbers(lowering, "le", literal(0), position[axis]!),
          compareNumbers(lowering, "lt", position[axis]!, length),
        ]);
        return boolean(lowering.let(tests.reduce((a, b) => ir.and(a, b))));
      }),
  };
}

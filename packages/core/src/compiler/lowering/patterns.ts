// Declaring and assigning names, destructuring included.

import type { ArrayPattern, ObjectPattern, Pattern } from "acorn";
import type { Expr } from "../../ir/nodes.ts";
import { UNNAMED_ARRAY } from "../builtins/local-arrays.ts";
import { present } from "../numbers/conversions.ts";
import { equals } from "../numbers/operators.ts";
import { Cell, makeCompound, makeList } from "../values/cell.ts";
import type { Compound } from "../values/compound.ts";
import { branch } from "../values/merge.ts";
import { ANONYMOUS, describe, literal, type Reference, text, UNDEFINED, type Value } from "../values/value.ts";
import type { Lowering } from "./lowering.ts";
import { memberOf } from "./members.ts";
import { propertyName, referenceTo } from "./references.ts";

export type BindingMode = "const" | "let" | "assign";

export function declare(lowering: Lowering, name: string, value: Value, isConst = false): void {
  const named = value.kind === "closure" && value.name === ANONYMOUS ? { ...value, name } : value;
  nameTemporaries(lowering, named, name);
  lowering.scope.define(name, new Cell(lowering, lowering.notes(), name, named), isConst);
}

/** Generated code keeps the user's names. */
function nameTemporaries(lowering: Lowering, value: Value, name: string): void {
  const rename = (expr: Expr) => {
    if (expr.kind === "variable" && lowering.temporaries.delete(expr)) Object.assign(expr, { name });
  };
  if (value.kind === "view" && value.name === UNNAMED_ARRAY) {
    for (const named of [value, value.base, value.base.memory]) Object.assign(named, { name });
  }
  if (value.kind === "integer") rename(value.bits);
  if (value.kind === "float" || value.kind === "boolean") rename(value.expr);
  if (value.kind !== "compound" || value.frozen) return;
  for (const [key, { known }] of value.fields) {
    const suffix = value.form === "vector" ? "xyzw"[Number(key)] : key;
    if (known && (known.kind !== "compound" || known.form === "vector")) {
      nameTemporaries(lowering, known, `${name}_${suffix}`);
    }
  }
}

/** `target` is the member that the pattern assigns, if that has been found already. */
export function bindPattern(
  lowering: Lowering,
  pattern: Pattern,
  value: Value,
  mode: BindingMode,
  target?: Reference,
): void {
  lowering.at(pattern, () => {
    switch (pattern.type) {
      case "Identifier":
        if (mode !== "assign") return declare(lowering, pattern.name, value, mode === "const");
        return referenceTo(lowering, pattern).write(value);
      case "MemberExpression":
        return (target ?? referenceTo(lowering, pattern)).write(value);
      case "AssignmentPattern": {
        const isMissing = equals(lowering, value, UNDEFINED, true);
        const given = value.kind === "choice" && isUndefined(value.whenFalse) ? value.whenTrue : value;
        const chosen = branch(
          lowering,
          isMissing,
          "value",
          () => lowering.evaluate(pattern.right),
          () => given,
        );
        return bindPattern(lowering, pattern.left, chosen, mode, target);
      }
      case "ArrayPattern":
        return bindList(lowering, pattern.elements, present(lowering, value), mode);
      case "ObjectPattern":
        return bindObject(lowering, pattern, present(lowering, value), mode);
      case "RestElement":
        return bindPattern(lowering, pattern.argument, value, mode, target);
    }
  });
}

function isUndefined(value: Value): boolean {
  return value.kind === "absent" && value.value === undefined && !value.isNull;
}

/** As in JavaScript, a member that is assigned is found before its value or its default is. */
function bindPart(lowering: Lowering, pattern: Pattern, read: () => Value, mode: BindingMode): void {
  const inner =
    pattern.type === "AssignmentPattern" ? pattern.left : pattern.type === "RestElement" ? pattern.argument : pattern;
  const target = inner.type === "MemberExpression" ? lowering.at(inner, () => referenceTo(lowering, inner)) : undefined;
  bindPattern(lowering, pattern, read(), mode, target);
}

function bindList(lowering: Lowering, patterns: ArrayPattern["elements"], value: Value, mode: BindingMode): void {
  const isView = value.kind === "view" && patterns.at(-1)?.type !== "RestElement";
  const source = isView ? value : iterable(lowering, value);
  const length = source.kind === "compound" ? source.size : patterns.length;
  // Each item is read in its turn, after the assignments to the targets before it.
  const items = Array.from({ length }, (_, k) => () => memberOf(lowering, source, literal(k)).read());
  bindItems(lowering, patterns, items, mode, `${describe(value)} has no more`);
}

export function bindItems(
  lowering: Lowering,
  patterns: ArrayPattern["elements"],
  items: readonly (() => Value)[],
  mode: BindingMode,
  shortfall: string,
): void {
  const rest = (position: number) =>
    makeList(
      lowering,
      items.slice(position).map((read) => read()),
    );
  for (const [position, pattern] of patterns.entries()) {
    if (!pattern) continue;
    const read = pattern.type === "RestElement" ? () => rest(position) : items[position];
    bindPart(lowering, pattern, read ?? (() => ({ ...UNDEFINED, cause: shortfall })), mode);
  }
}

/** What iterating over a value gives. */
export function itemsOf(lowering: Lowering, value: Value): Value[] {
  return iterable(lowering, present(lowering, value)).items(lowering);
}

function iterable(lowering: Lowering, value: Value): Compound {
  if (value.kind === "builtin" && value.iterate) return value.iterate();
  if (value.kind === "compound" && value.form !== "object") return value;
  const isTiledIndex = value.kind === "compound" && value.fields.has("tileOrigin");
  const advice = isTiledIndex ? " Over a tiled domain, write ({ global: [i], local, barrier }) => ..." : "";
  return lowering.fail(`Expected a list, got ${describe(value)}.${advice}`);
}

function bindObject(lowering: Lowering, pattern: ObjectPattern, value: Value, mode: BindingMode): void {
  const taken = new Set<string>();
  for (const property of pattern.properties) {
    if (property.type === "Property") {
      const name = propertyName(lowering, property);
      taken.add(name);
      const read = () => lowering.at(property, () => memberOf(lowering, value, text(name)).read());
      bindPart(lowering, property.value, read, mode);
    } else if (value.kind === "compound" && value.form === "object") {
      const rest = [...value.fields.keys()].filter((key) => !taken.has(key));
      const entry = (key: string): [string, Value] => [key, value.get(lowering, key)!];
      bindPart(lowering, property, () => makeCompound(lowering, "object", rest.map(entry)), mode);
    } else {
      lowering.fail(`Only an object has other fields to collect, and this is ${describe(value)}.`);
    }
  }
}

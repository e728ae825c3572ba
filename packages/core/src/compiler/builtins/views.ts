// The members of a view.

import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { present, toIndex } from "../numbers/conversions.ts";
import { I32 } from "../numbers/range.ts";
import { count, unknownMember } from "../syntax/diagnostic.ts";
import { Compound, indexed } from "../values/compound.ts";
import {
  describe,
  isNumber,
  literal,
  nameOf,
  type Reference,
  UNDEFINED,
  type Value,
  type ViewValue,
} from "../values/value.ts";
import { elementTypeIn, fixedMember, method } from "./builtin.ts";
import { elementReference } from "./elements.ts";
import { project, reinterpretAs, section, viewAs } from "./view-geometry.ts";

export function extentValue(dimensions: readonly Value[]): Compound {
  return Compound.frozen("extent", indexed(dimensions), "An extent cannot be changed. Change a copy: [...extent].");
}

/** The items of an index or a shape. At rank 1, a bare number will do. */
export function coordinatesIn(lowering: Lowering, given: Value, rank: number | undefined, owner: string): Value[] {
  const value = present(lowering, given);
  const isList = value.kind === "compound" && (value.form === "list" || value.form === "extent");
  const items = isList ? value.items(lowering) : isNumber(value) ? [value] : [];
  if (items.length > 0 && items.length === (rank ?? items.length)) return items;
  const wanted = rank === undefined ? "a list of numbers" : `a list of ${count(rank, "number")}`;
  return lowering.fail(`\`${owner}\` takes ${wanted}, got ${describe(value)}.`);
}

export function indicesIn(lowering: Lowering, value: Value, rank: number | undefined, owner: string): Expr[] {
  return coordinatesIn(lowering, value, rank, owner).map((item) => toIndex(lowering, item));
}

export function viewMember(lowering: Lowering, view: ViewValue, key: Value): Reference {
  if (key.kind !== "text") return itemOf(lowering, view, key);
  const name = nameOf(key) ?? "";
  const members = membersOf(lowering, view);
  if (Object.hasOwn(members, name)) return fixedMember(lowering, name, members[name]!());
  return lowering.fail(unknownMember(`the view \`${view.name}\``, name, Object.keys(members)));
}

function itemOf(lowering: Lowering, view: ViewValue, key: Value): Reference {
  if (key.kind === "compound") {
    lowering.fail(
      `An index in brackets is one number, and this is ${describe(key)}. ` +
        `Write ${view.name}.get(index) and ${view.name}.set(index, value), or take it apart: ([i], captures) => ...`,
    );
  }
  const index = toIndex(lowering, key);
  const rank = view.extents.length;
  if (rank === 1) return elementReference(lowering, { view, indices: [index] });
  return {
    read: () => project(view, index),
    write: () =>
      lowering.fail(`This is a whole row of \`${view.name}\`. Assign one element, with an index for every dimension.`),
  };
}

function membersOf(lowering: Lowering, view: ViewValue): Record<string, () => Value> {
  const rank = view.extents.length;
  const indices = (value: Value, name: string) => indicesIn(lowering, value, rank, `${view.name}.${name}`);
  const element = (index: Value, name: string) => elementReference(lowering, { view, indices: indices(index, name) });
  return {
    extent: () => extentValue(view.extents),
    length: () => view.extents[0]!,
    rank: () => literal(rank),
    get: () => method("get", 1, ([index]) => element(index!, "get").read()),
    set: () =>
      method("set", 2, ([index, value]) => {
        element(index!, "set").write(value!);
        return UNDEFINED;
      }),
    project: () =>
      method("project", 1, ([index]) => {
        if (rank === 1)
          lowering.fail(`\`${view.name}\` has rank 1, so it has no rows to project. Index it: ${view.name}[i].`);
        return project(view, toIndex(lowering, index!));
      }),
    section: () =>
      method("section", [1, 2], ([origin, shape = UNDEFINED]) =>
        section(
          lowering,
          view,
          // No index that is added to a bad origin may bring it back inside.
          coordinatesIn(lowering, origin!, rank, `${view.name}.section`).map((at) => toIndex(lowering, at, I32.low)),
          shape.kind === "absent" ? undefined : indices(shape, "section"),
        ),
      ),
    viewAs: () =>
      method("viewAs", 1, ([shape]) => viewAs(lowering, view, indicesIn(lowering, shape!, undefined, "viewAs"))),
    reinterpretAs: () =>
      method("reinterpretAs", 1, ([type]) =>
        reinterpretAs(lowering, view, elementTypeIn(lowering, type!, "reinterpretAs")),
      ),
  };
}

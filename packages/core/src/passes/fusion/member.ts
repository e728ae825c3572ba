// What fusion needs to know about one launch.
//
// A view is used cell by cell when every access to it is to a scalar at a fixed distance from the
// thread's own position, as in `t[i]`, `t[y * width + x].mass` or `t[4 * i + 1]`. Two such cells are
// either the same for all threads or different for all, so each can live in a register.

import type { Analysis } from "../../analysis/analyse.ts";
import { keyOfCell, unknownsOf } from "../../analysis/certain-stores.ts";
import { isConstant, keyOfTerms } from "../../analysis/linear.ts";
import { includes } from "../../analysis/range.ts";
import { summaryOf } from "../../analysis/summary.ts";
import type { Access } from "../../analysis/trace.ts";
import { type ElementType, leavesOf, type Storage } from "../../elements/element-type.ts";
import type { Kernel, Place } from "../../ir/nodes.ts";
import { forEachAccess } from "../../ir/walk.ts";
import { memoise } from "../../memoise.ts";
import { codeSizeOf } from "../code-size.ts";
import { type Territory, territoryOf } from "./territory.ts";

/** What a kernel does with one cell. */
export interface CellUse {
  /** The position of its view in `kernel.views`. */
  readonly view: number;
  readonly storage: Storage;
  readonly isLoaded: boolean;
  readonly isWritten: boolean;
  /** By every thread whose cell is inside the view. */
  readonly isAlwaysWritten: boolean;
  /** Whether a load may see what was there before the kernel, and whether such a load may follow a store. */
  readonly earlierValue: "unseen" | "seen" | "seen after stores";
}

/** All about a launch that shapes the fused code. Launches that are alike in this share one object. */
export interface Outline {
  readonly kernel: Kernel;
  readonly size: number;
  /** For each view, whether it is written, and whether it is read or written other than cell by cell. */
  readonly views: readonly {
    readonly writes: boolean;
    readonly readsFreely: boolean;
    readonly writesFreely: boolean;
  }[];
  /** The written ones first. */
  readonly cells: readonly CellUse[];
  /** The places that a thread can reach, with their cells. Nothing if any may be reached and none is a cell. */
  readonly places: ReadonlyMap<Place, { readonly cell: number; readonly seesEarlierValue: boolean }> | undefined;
}

export interface ViewUse {
  readonly writes: boolean;
  readonly territory: Territory;
  /** How its cells move with the thread, if it is used cell by cell. */
  readonly pattern: string | undefined;
}

export interface Member {
  readonly outline: Outline;
  /** For each view, unless no thread touches it. */
  readonly uses: readonly (ViewUse | undefined)[];
  /** For each of the outline's cells, where it is in its view. */
  readonly cellKeys: readonly string[];
}

/** The value of `cell` for a place that is not one. */
export const NO_CELL = -1;

const members = new WeakMap<Analysis, Member>();

export function memberOf(analysis: Analysis, views: readonly { readonly elementType: ElementType }[]): Member {
  let member = members.get(analysis);
  if (!member) {
    member = describe(analysis, views);
    members.set(analysis, member);
  }
  return member;
}

/** Holds whatever the arguments are, because everything goes through memory. */
export const plainOutlineOf: (kernel: Kernel) => Outline = memoise((kernel) => ({
  kernel,
  size: codeSizeOf(kernel),
  views: summaryOf(kernel).views.map(({ reads, writes }) => ({ writes, readsFreely: reads, writesFreely: writes })),
  cells: [],
  places: undefined,
}));

function describe(analysis: Analysis, captures: readonly { readonly elementType: ElementType }[]): Member {
  const { kernel, accesses, thread } = analysis;
  const byView = kernel.views.map((view) => accesses.filter(({ place }) => place.view === view));
  const uses = byView.map((list, view) => {
    if (list.length === 0) return undefined;
    const pattern = patternOf(list, captures[view]!.elementType);
    return { writes: list.some(({ kind }) => kind !== "load"), territory: territoryOf(list, thread), pattern };
  });
  const views = uses.map((use, view) => {
    const { writes = false, pattern } = use ?? {};
    const readsFreely = pattern === undefined && byView[view]!.some(({ kind }) => kind !== "store");
    return { writes, readsFreely, writesFreely: writes && pattern === undefined };
  });

  const groups = byView.flatMap((list, view) => (uses[view]?.pattern === undefined ? [] : groupByCell(list)));
  const isWritten = (group: readonly Access[]) => group.some(({ kind }) => kind === "store");
  groups.sort((a, b) => Number(isWritten(b)) - Number(isWritten(a)));
  const cellOf = new Map(groups.flatMap((group, cell) => group.map((access) => [access, cell])));
  const places = new Map(
    accesses.map((access) => [
      access.place,
      { cell: cellOf.get(access) ?? NO_CELL, seesEarlierValue: access.seesEarlierValue },
    ]),
  );
  const afterStores = accessesAfterStores(accesses);
  const cells = groups.map((group) => cellUseOf(group, analysis, afterStores));
  const outline = intern({ ...plainOutlineOf(kernel), views, cells, places });
  return { outline, uses, cellKeys: groups.map(([first]) => keyOfCell(first!.cell)) };
}

function patternOf(accesses: readonly Access[], elementType: ElementType): string | undefined {
  const leaves = new Map(leavesOf(elementType).map(({ type, byteOffset }) => [byteOffset, type.storage]));
  const isCell = ({ kind, place, cell }: Access) =>
    kind !== "atomic" &&
    isConstant(cell.byteOffset) &&
    leaves.get(cell.byteOffset.constant) === place.storage &&
    unknownsOf(cell).every((unknown) => unknown.kind === "coordinate");
  const patterns = new Set(accesses.map(({ cell }) => cell.indices.map(keyOfTerms).join()));
  return patterns.size === 1 && accesses.every(isCell) ? [...patterns][0] : undefined;
}

function groupByCell(accesses: readonly Access[]): Access[][] {
  const groups = new Map<string, Access[]>();
  for (const access of accesses) {
    const key = keyOfCell(access.cell);
    if (!groups.get(key)?.push(access)) groups.set(key, [access]);
  }
  return [...groups.values()];
}

/** Those that may come after a store to their buffer. */
function accessesAfterStores(accesses: readonly Access[]): Set<Access> {
  const stored = new Set<object>();
  const late = new Set<Access>();
  for (const access of accesses) {
    const { memory } = access.place.view;
    if (access.isInLoop || stored.has(memory)) late.add(access);
    if (access.kind === "store") stored.add(memory);
  }
  return late;
}

function cellUseOf(group: readonly Access[], { kernel, claims, blocks }: Analysis, afterStores: Set<Access>): CellUse {
  const first = group[0]!;
  const stored = claims.blockStoredAt(first.cell);
  const seeing = group.filter(({ seesEarlierValue }) => seesEarlierValue);
  const isLate = seeing.some((access) => afterStores.has(access));
  return {
    view: kernel.views.indexOf(first.place.view),
    storage: first.place.storage,
    isLoaded: group.some(({ kind }) => kind === "load"),
    isWritten: group.some(({ kind }) => kind === "store"),
    isAlwaysWritten: !!stored && blocks.get(first.place.view)!.every((range, axis) => includes(stored[axis]!, range)),
    earlierValue: isLate ? "seen after stores" : seeing.length > 0 ? "seen" : "unseen",
  };
}

const outlinesOf = memoise((_: Kernel) => new Map<string, Outline>());

function intern(outline: Outline): Outline {
  const { kernel, views, cells, places } = outline;
  const roles: unknown[] = [];
  forEachAccess(kernel.body, (place) => roles.push(places?.get(place)));
  const key = JSON.stringify([views, cells, roles]);
  const outlines = outlinesOf(kernel);
  if (!outlines.has(key)) outlines.set(key, outline);
  return outlines.get(key)!;
}

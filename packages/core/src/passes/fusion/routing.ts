// Decides which loads of a group read a register instead of memory, and which stores memory still needs.

import type { BufferMemory } from "../../ir/nodes.ts";
import { NO_CELL } from "./member.ts";
import type { Wiring } from "./wiring.ts";

/** One cell's history, in positions of members. */
interface History {
  firstCertainStore: number;
  lastCertainStore: number;
  /** A load from memory may see the stores of the members up to this one. */
  lastSeenStore: number;
}

export class Routing {
  /** The sources that are loaded from, though registers carry all they can. */
  readonly loaded = new Set<number>();
  readonly written = new Set<number>();
  /** The sources of which one member takes a value from another in a register. */
  readonly forwarded = new Set<number>();
  readonly #tangled: ReadonlySet<number>;
  readonly #histories: History[] = [];

  constructor(members: readonly Wiring[]) {
    this.#tangled = new Set(members.flatMap(({ tangled }) => tangled));
    for (const [member, wiring] of members.entries()) this.#route(wiring, member);
  }

  hasRegister(source: number, cell: number): boolean {
    return cell !== NO_CELL && !this.#tangled.has(source);
  }

  /** Whether the cell's register is sure to be set when `member` starts. */
  isSetBefore(cell: number, member: number): boolean {
    return this.#histories[cell]!.firstCertainStore < member;
  }

  /** Whether the stores of `member` to a cell with a register must reach memory too. */
  needsStore(cell: number, member: number, isDead: boolean): boolean {
    const { lastSeenStore, lastCertainStore } = this.#histories[cell]!;
    return member <= lastSeenStore || (!isDead && member >= lastCertainStore);
  }

  #route(wiring: Wiring, member: number): void {
    const { outline, cells } = wiring;
    for (const [view, { writes, readsFreely }] of outline.views.entries()) {
      if (writes) this.written.add(sourceOf(wiring, view));
      if (readsFreely) this.loaded.add(sourceOf(wiring, view));
    }
    for (const [at, { view, isLoaded, earlierValue, isAlwaysWritten }] of outline.cells.entries()) {
      const source = sourceOf(wiring, view);
      const cell = cells[at]!;
      if (!this.hasRegister(source, cell)) {
        if (isLoaded) this.loaded.add(source);
        continue;
      }
      this.#histories[cell] ??= { firstCertainStore: Infinity, lastCertainStore: -1, lastSeenStore: -1 };
      const history = this.#histories[cell];
      if (earlierValue !== "unseen" && this.isSetBefore(cell, member)) {
        this.forwarded.add(source);
      } else if (earlierValue !== "unseen") {
        this.loaded.add(source);
        history.lastSeenStore = Math.max(history.lastSeenStore, earlierValue === "seen" ? member - 1 : member);
      }
      if (!isAlwaysWritten) continue;
      history.firstCertainStore = Math.min(history.firstCertainStore, member);
      history.lastCertainStore = member;
    }
  }
}

/** The group's number for the source under one of a member's views. */
export function sourceOf({ outline, sources }: Wiring, view: number): number {
  return sources[(outline.kernel.views[view]!.memory as BufferMemory).slot]!;
}

// Numbers the sources, views and cells that the launches of a group share, and finds conflicts between them.

import type { Launch, ViewCapture } from "../../compiler/launch.ts";
import type { BufferMemory } from "../../ir/nodes.ts";
import { sameDimensions } from "../../shapes/extent.ts";
import { type Member, NO_CELL, type Outline, type ViewUse } from "./member.ts";
import { areApart, belongToSameThreads, type Placed } from "./territory.ts";

/** How one member is connected to its group. */
export interface Wiring {
  readonly outline: Outline;
  /** The group's number for each of the kernel's buffers, and for each of its views. */
  readonly sources: readonly number[];
  readonly views: readonly number[];
  /** The group's number for each of the outline's cells, or `NO_CELL` if nothing so far has written it. */
  readonly cells: readonly number[];
  /** The sources in which this member's accesses overlap others in a way that only memory can carry. */
  readonly tangled: readonly number[];
}

/** A view through which a launch touches what another thread of an earlier launch does, and one of them writes. */
export interface Conflict {
  readonly conflictAt: number;
  readonly writes: boolean;
  readonly earlierWrites: boolean;
}

interface Touch extends Placed {
  readonly view: number;
  readonly use: ViewUse;
}

/** The lists grow by `connect`, and keep the growth only after `commit`. */
export class Switchboard {
  readonly sources: object[] = [];
  readonly #views: ViewCapture[] = [];
  readonly #touches: Touch[] = [];
  readonly #cells: { readonly view: number; readonly key: string }[] = [];
  #committed = { sources: 0, views: 0, touches: 0, cells: 0 };

  connect(launch: Launch, { uses, cellKeys }: Member, outline: Outline): Wiring | Conflict {
    this.rollBack();
    const sources = launch.sources.map((source) => numberIn(this.sources, source, this.sources.indexOf(source)));
    const views = launch.views.map((capture) => numberIn(this.#views, capture, this.#findView(capture)));
    const tangled: number[] = [];

    for (let at = 0; at < uses.length; at++) {
      const use = uses[at];
      const verdict =
        use && this.#touch({ use, territory: use.territory, view: views[at]!, capture: launch.views[at]! });
      if (typeof verdict === "object")
        return { conflictAt: at, writes: use!.writes, earlierWrites: verdict.use.writes };
      if (outline.views[at]!.writesFreely || verdict === "tangled" || !outline.places) {
        tangled.push(sources[(outline.kernel.views[at]!.memory as BufferMemory).slot]!);
      }
    }
    const cells = outline.cells.map(({ view, isWritten }, at) => this.#cell(views[view]!, cellKeys[at]!, isWritten));
    return { outline, sources, views, cells, tangled };
  }

  get hasNewSources(): boolean {
    return this.sources.length > this.#committed.sources;
  }

  commit(): void {
    this.#committed = {
      sources: this.sources.length,
      views: this.#views.length,
      touches: this.#touches.length,
      cells: this.#cells.length,
    };
  }

  rollBack(): void {
    const { sources, views, touches, cells } = this.#committed;
    truncate(this.sources, sources);
    truncate(this.#views, views);
    truncate(this.#touches, touches);
    truncate(this.#cells, cells);
  }

  #findView(capture: ViewCapture): number {
    return this.#views.findIndex((other) => other.source === capture.source && isSameView(other, capture));
  }

  /** Compares a touch with all before it, and returns the one that it conflicts with, if any. */
  #touch(touch: Touch): Touch | "tangled" | "clear" {
    let isTangled = false;
    let isRepeat = false;
    for (let at = 0; at < this.#touches.length; at++) {
      const other = this.#touches[at]!;
      if (other.capture.source !== touch.capture.source) continue;
      const isSameView = other.view === touch.view;
      isRepeat ||= isSameView && other.use === touch.use;
      if (!other.use.writes && !touch.use.writes) continue;

      if (!(isSameView && other.territory.isOwnElement && touch.territory.isOwnElement)) {
        if (areApart(other, touch)) continue;
        if (at < this.#committed.touches && !belongToSameThreads(other, touch)) return other;
      }
      isTangled ||= !isSameView || touch.use.pattern === undefined || touch.use.pattern !== other.use.pattern;
    }
    if (!isRepeat) this.#touches.push(touch);
    return isTangled ? "tangled" : "clear";
  }

  #cell(view: number, key: string, isWritten: boolean): number {
    const found = this.#cells.findIndex((cell) => cell.view === view && cell.key === key);
    return found < 0 && !isWritten ? NO_CELL : numberIn(this.#cells, { view, key }, found);
  }
}

export function isSameWiring(a: Wiring, b: Wiring): boolean {
  return (
    a.outline === b.outline &&
    sameDimensions(a.sources, b.sources) &&
    sameDimensions(a.views, b.views) &&
    sameDimensions(a.cells, b.cells) &&
    sameDimensions(a.tangled, b.tangled)
  );
}

function isSameView(a: ViewCapture, b: ViewCapture): boolean {
  return (
    a === b ||
    (a.byteOffset === b.byteOffset &&
      a.elementType.name === b.elementType.name &&
      sameDimensions(a.shape, b.shape) &&
      sameDimensions(a.strides, b.strides))
  );
}

function numberIn<Item>(items: Item[], item: Item, found: number): number {
  return found >= 0 ? found : items.push(item) - 1;
}

/** Setting the length is slow even when it changes nothing. */
function truncate(items: unknown[], length: number): void {
  while (items.length > length) items.pop();
}

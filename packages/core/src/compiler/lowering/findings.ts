// What one pass over a kernel learns for the next.
//
// A pass assumes the best: that a variable keeps a value known at compile time, that a loop is a plain
// count, that floats are `f32`. Where it finds otherwise it notes so here, and the kernel is lowered
// again. Assumptions only ever weaken, so the passes end, and only the last one's output is kept.

import type { Shape } from "../values/shape.ts";
import type { ViewValue } from "../values/value.ts";

/** The findings about one thing: a piece of syntax on one path of inlined calls, or a part of it. */
export class Notes {
  /** Of a variable: how many assignments are certain to run, before one that depends on the run. */
  certainWrites = Infinity;
  /** Of a variable: what it must be able to hold, and the pass and the era in which that was first noted. */
  held: { readonly shape: Shape; readonly pass: number; readonly era: number } | undefined;
  /** Of a variable: which ways it is stepped by one. */
  stepsUp = false;
  stepsDown = false;
  /** Of a variable: it counts a loop that does not declare it, and it is read outside such loops. */
  isCounter = false;
  isObserved = false;
  /** Of a read of an object from variables: the object is still in use after they are assigned again. */
  isCopied = false;
  /** Of a `for` loop. */
  form: "counted" | "unrolled" | "general" = "counted";
  /** Of a call to `amp.localArray`. */
  localArray: ViewValue | undefined;

  #children: Map<unknown, Notes> | undefined;

  at(key: unknown): Notes {
    this.#children ??= new Map();
    const child = this.#children.get(key) ?? new Notes();
    this.#children.set(key, child);
    return child;
  }
}

export class Findings {
  readonly root = new Notes();
  float: "f32" | "f64" = "f32";
  pass = 0;
  /** Shapes that were worked out from values wrongly taken as known belong to an earlier era, and are ignored. */
  era = 0;
  /** Work done in all passes. */
  effort = 0;
  #revision: "none" | "shapes" | "structure" = "none";

  /** Whether an assumption of this pass was wrong. */
  get isStale(): boolean {
    return this.#revision !== "none";
  }

  revise(what: "shapes" | "structure"): void {
    if (this.#revision !== "structure") this.#revision = what;
  }

  startPass(): void {
    if (this.#revision === "structure") this.era++;
    this.#revision = "none";
    this.pass++;
  }
}

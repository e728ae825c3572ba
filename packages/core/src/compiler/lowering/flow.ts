// Where the lowering stands in the kernel's control flow, and so what is certain to have run.

import type { Break, Label } from "../../ir/nodes.ts";
import { History, type Point } from "./history.ts";

/** Something that `break`, `continue` or `return` can leave. */
export interface Target {
  readonly kind: "loop" | "iteration" | "switch" | "label" | "function";
  /** The user's labels for it. */
  readonly names: readonly string[];
  readonly label: Label;
  /** Where each jump to it leaves from. */
  readonly exits: Point[];
  lastJumpAt: number;
}

/** A point in the lowering. */
export interface Moment {
  readonly time: number;
  readonly region: number;
}

export class Flow {
  readonly targets: Target[] = [];
  readonly history = new History();
  /** How many run-time branches and loops enclose this point. */
  depth = 0;
  #time = 0;
  #region = 0;
  /** When each enclosing run-time loop began. */
  readonly #loops: number[] = [];

  now(): Moment {
    return { time: ++this.#time, region: this.#region };
  }

  get isInLoop(): boolean {
    return this.#loops.length > 0;
  }

  /** Whether this point is reached exactly once each time `earlier` is. */
  alwaysFollows(earlier: Moment): boolean {
    return earlier.region === this.#region && this.targets.every(({ lastJumpAt }) => lastJumpAt < earlier.time);
  }

  /** Whether an enclosing loop began after `start`, and by `end`: what happened at `end` may then happen again. */
  loopsBetween(start: number, end = Infinity): boolean {
    return this.#loops.some((began) => start < began && began <= end);
  }

  /** Lowers code that may not run, or as a loop may run many times. */
  within<T>(kind: "branch" | "loop", body: () => T): T {
    const outer = this.#region;
    this.#region = ++this.#time;
    this.depth++;
    if (kind === "loop") this.#loops.push(this.#time);
    try {
      return kind === "loop" ? this.history.repeat(body) : body();
    } finally {
      if (kind === "loop") this.#loops.pop();
      this.depth--;
      this.#region = outer;
    }
  }

  withTarget<T>(kind: Target["kind"], names: readonly string[], body: (target: Target) => T): T {
    const label = { name: names[0] ?? kind };
    const target: Target = { kind, names, label, exits: [], lastJumpAt: 0 };
    this.targets.push(target);
    try {
      return body(target);
    } finally {
      this.targets.pop();
      this.history.meet(target.exits);
    }
  }

  jumpTo(target: Target): Break {
    target.lastJumpAt = ++this.#time;
    target.exits.push(this.history.leave());
    return { kind: "break", label: target.label };
  }
}

// Labelled breaks, which WGSL lacks.
//
// A block becomes a `switch` with one case, so that `break` can leave it. A break that crosses other
// constructs raises its label's flag and leaves the innermost; after each construct that it crossed,
// the flag is tested and the jump goes on. Two kinds of block need no construct: one that ends the
// kernel is left by `return`, and one that ends a loop's body by `continue`.

import type { Label } from "@ampflow/core/internal";
import type { ShaderWriter } from "./shader-writer.ts";

/** A jump that is the same as reaching the end of a list of statements. */
export type Ending = "return" | "continue" | undefined;

interface Frame {
  readonly label: Label;
  /** What stands for it in WGSL. */
  readonly form: "loop" | "switch" | "return" | "continue";
  /** The enclosing frames that some break inside this one leads out of. */
  readonly crossings: Set<Frame>;
  flag?: string;
  isLeft?: boolean;
}

export class Jumps {
  readonly #writer: ShaderWriter;
  readonly #frames: Frame[] = [];

  constructor(writer: ShaderWriter) {
    this.#writer = writer;
  }

  block(label: Label, ending: Ending, body: () => void): void {
    const frame: Frame = { label, form: ending ?? "switch", crossings: new Set() };
    const lines = this.#enter(frame, body);
    if (ending) this.#writer.write(lines);
    else this.#writer.write(["switch 0 { default {", ...lines.map((line) => `  ${line}`), "}}"]);
    this.#resumeJumps(frame);
  }

  loop(label: Label, head: string, body: () => void): void {
    const frame: Frame = { label, form: "loop", crossings: new Set() };
    const lines = this.#enter(frame, body);
    // WGSL refuses a loop that plainly never ends.
    const exit = head === "loop" && !frame.isLeft ? ["if args.zero != 0u { break; }"] : [];
    this.#writer.nest(head, [...exit, ...lines]);
    this.#resumeJumps(frame);
  }

  break(label: Label): void {
    const target = this.#frames.findLast((frame) => frame.label === label)!;
    const { statement, isDirect } = this.#jumpTowards(target);
    if (!isDirect) {
      target.flag ??= this.#writer.names.fresh(`leave_${label.name}`);
      this.#writer.write(`${target.flag} = true;`);
    }
    this.#writer.write(statement);
  }

  #enter(frame: Frame, body: () => void): string[] {
    this.#frames.push(frame);
    const lines = this.#writer.collect(body);
    this.#frames.pop();
    if (frame.flag) this.#writer.write(`var ${frame.flag} = false;`);
    return lines;
  }

  #resumeJumps({ crossings }: Frame): void {
    for (const target of crossings) this.#writer.write(`if ${target.flag} { ${this.#jumpTowards(target).statement} }`);
  }

  #jumpTowards(target: Frame): { statement: string; isDirect: boolean } {
    const inner = this.#frames.slice(this.#frames.indexOf(target) + 1);
    if (target.form === "return") return { statement: "return;", isDirect: true };
    if (target.form === "continue" && !inner.some(({ form }) => form === "loop")) {
      return { statement: "continue;", isDirect: true };
    }
    const left = inner.findLast(({ form }) => form === "loop" || form === "switch") ?? target;
    left.isLeft = true;
    if (left !== target) left.crossings.add(target);
    return { statement: "break;", isDirect: left === target };
  }
}

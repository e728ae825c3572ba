// Finds the edges of the graph: which unflushed commands a new one must follow, because one of the two
// writes bytes that the other touches. A write hides the earlier uses of its bytes, since whatever
// follows the write follows those too, so a chain of n commands has n edges.

import { isEmpty, overlaps, type Region, subtract } from "../planner/region.ts";
import type { Access, Command } from "./command.ts";

interface Use {
  readonly command: Command;
  region: Region;
}

/** The unflushed uses of one source's memory on one accelerator. */
export class Hazards {
  readonly #reads: Use[] = [];
  readonly #writes: Use[] = [];

  /** Notes a new access, and adds the commands that it must follow to `earlier`. */
  add(command: Command, { needs, written }: Access, earlier: Command[]): void {
    for (const use of this.#writes) if (overlaps(use.region, needs)) mention(earlier, use.command);
    if (!isEmpty(written)) {
      hide(this.#writes, written, earlier);
      hide(this.#reads, written, earlier);
      this.#writes.push({ command, region: written });
    }
    const onlyRead = subtract(needs, written);
    if (!isEmpty(onlyRead)) this.#reads.push({ command, region: onlyRead });
  }

  touches(region: Region): boolean {
    const isInside = (use: Use) => overlaps(use.region, region);
    return this.#writes.some(isInside) || this.#reads.some(isInside);
  }

  lastWriterOf(region: Region): Command | undefined {
    return this.#writes.findLast((use) => overlaps(use.region, region))?.command;
  }

  forgetFlushed(): void {
    retain(this.#reads, isUnflushed);
    retain(this.#writes, isUnflushed);
  }
}

function hide(uses: Use[], written: Region, earlier: Command[]): void {
  let isAnyGone = false;
  for (const use of uses) {
    if (!overlaps(use.region, written)) continue;
    mention(earlier, use.command);
    use.region = subtract(use.region, written);
    isAnyGone ||= isEmpty(use.region);
  }
  if (isAnyGone) retain(uses, hasBytes);
}

function mention(commands: Command[], command: Command): void {
  if (!commands.includes(command)) commands.push(command);
}

/** Filters in place. */
function retain(uses: Use[], keeps: (use: Use) => boolean): void {
  let kept = 0;
  for (const use of uses) if (keeps(use)) uses[kept++] = use;
  while (uses.length > kept) uses.pop();
}

function hasBytes(use: Use): boolean {
  return !isEmpty(use.region);
}

function isUnflushed(use: Use): boolean {
  return use.command.node !== undefined;
}

import { commandsOf, type Item, sizeOf } from "../../analysis/fold-loops.ts";
import type { TraceCommand } from "../../trace/format.ts";

/** As many boxes as can be laid out without a noticeable pause. */
const PAGE_SIZE = 120;

/** A stretch of the graph that is drawn at once. */
export interface Page {
  readonly items: readonly Item[];
  readonly commands: readonly TraceCommand[];
}

/** Always at least one page. */
export function paginate(items: readonly Item[]): Page[] {
  const pages: Item[][] = [[]];
  let size = 0;
  for (const item of items) {
    if (size > 0 && size + sizeOf(item) > PAGE_SIZE) {
      pages.push([]);
      size = 0;
    }
    pages.at(-1)!.push(item);
    size += sizeOf(item);
  }
  return pages.map((page) => ({ items: page, commands: page.flatMap(commandsOf) }));
}

// Writes out short counted loops, which makes their indices constant.

import * as ir from "../../ir/build.ts";
import type { For, Statement } from "../../ir/nodes.ts";
import { bodiesOf, forEachAccess } from "../../ir/walk.ts";
import { ownSizeOf } from "../code-size.ts";
import { freshCopy } from "../fresh-copy.ts";

const MAX_TRIPS = 16;
const MAX_SIZE = 1024;
/** More is worth it when a local array may become variables. */
const MAX_SIZE_WITH_LOCAL_ARRAY = 4096;

export interface Unrolled {
  readonly body: readonly Statement[];
  readonly size: number;
}

/** The loop as straight code, if that is worthwhile and no larger than `budget`. */
export function unroll(loop: For, budget: number): Unrolled | undefined {
  const { label, counter, from, step } = loop;
  const trips = tripsOf(loop);
  if (from.kind !== "constant" || trips > MAX_TRIPS) return undefined;

  const size = trips * unrolledSizeOf(loop.body);
  if (trips > 1 && size > Math.min(budget, sizeLimitOf(loop))) return undefined;

  const trip = (at: number) =>
    freshCopy([{ kind: "declare", variable: counter, value: ir.int(from.value + at * step) }, ...loop.body]);
  const body = Array.from({ length: trips }, (_, at) => trip(at)).flat();
  const isLeftEarly = contains(loop.body, (statement) => statement.kind === "break" && statement.label === label);
  return { body: isLeftEarly ? [{ kind: "block", label, body }] : body, size };
}

function tripsOf({ from, to, step }: For): number {
  if (from.kind !== "constant" || to.kind !== "constant") return Infinity;
  return Math.max(0, Math.ceil((to.value - from.value) / step));
}

function unrolledSizeOf(body: readonly Statement[]): number {
  let size = 0;
  for (const statement of body) {
    const trips = statement.kind === "for" ? tripsOf(statement) : 1;
    size += ownSizeOf(statement) + (trips > MAX_TRIPS ? 1 : trips) * unrolledSizeOf(bodiesOf(statement).flat());
  }
  return size;
}

function sizeLimitOf({ body }: For): number {
  let usesLocalArray = false;
  forEachAccess(body, ({ view }) => {
    usesLocalArray ||= view.memory.kind === "local";
  });
  if (usesLocalArray) return MAX_SIZE_WITH_LOCAL_ARRAY;
  // Beside a barrier or an open-ended loop, the counting costs nothing.
  return contains(body, ({ kind }) => kind === "barrier" || kind === "loop") ? 0 : MAX_SIZE;
}

function contains(body: readonly Statement[], matches: (statement: Statement) => boolean): boolean {
  return body.some((statement) => matches(statement) || contains(bodiesOf(statement).flat(), matches));
}

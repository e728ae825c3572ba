// The kinds of scan, each expressed as an inclusive scan of other elements.

import { f32, f64, i32, kernelFunction, u32 } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, isFloat, limitedTo, numberTypeOf, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { type Operation, totalTypeOf } from "./fold.ts";
import { refusingOverflow } from "./overflow.ts";
import { addition, type Output, prefixScan } from "./prefix-scan.ts";
import { withoutGaps } from "./store.ts";
import { align } from "./zip.ts";

export interface ScanSettings<V> {
  /** A kernel function. Without it, numbers are added. */
  readonly combine: ((a: V, b: V) => V) | undefined;
  readonly exclusive: boolean;
  /** A kernel function that gives what each segment starts from. */
  readonly initial: (() => V) | undefined;
  /** Non-zero where a segment starts. */
  readonly segments: Elements<number> | undefined;
}

interface Scanner<V> {
  readonly operation: Operation<V>;
  readonly output: Output<V, V>;
}

/** A total since the latest start of a segment, and whether the elements that it covers include such a start. */
interface Segment<V> {
  readonly starts: number;
  readonly total: V;
}

export function scan<V>(recording: Recording, input: Elements<V>, settings: ScanSettings<V>): Elements<V> {
  const checked = (addends: Elements<V>) =>
    settings.combine ? addends : (refusingOverflow(recording, addends as Elements<number>) as Elements<V>);
  const [elements, heads] = settings.segments
    ? align(recording, [checked(input), settings.segments] as const)
    : [withoutGaps(recording, checked(input))];
  const isHead: At<boolean> = heads
    ? kernelFunction({ flag: heads.at }, ({ flag }) => (i: number) => {
        return i === 0 || !!flag(i);
      })
    : (i) => i === 0;
  const started = withValues(elements, itemsOf(elements.at, isHead, settings));
  const items = settings.initial ? checked(started) : started;
  const { operation, output } = settings.combine
    ? customScanner(items.at, settings.combine)
    : (addingScanner(recording, items as Elements<number>) as unknown as Scanner<V>);
  const result = heads
    ? scanSegments(recording, items, isHead, { operation, output })
    : prefixScan(recording, items, operation, output);
  return limitedTo({ ...result, shape: [sizeOf(elements.shape)] }, elements.count);
}

/** An exclusive scan is the inclusive scan of the elements moved one place on. */
function itemsOf<V>(at: At<V>, isHead: At<boolean>, settings: ScanSettings<V>): At<V> {
  if (settings.exclusive) {
    const initial = settings.initial ?? (() => 0 as V);
    return kernelFunction({ at, isHead, initial }, ({ at, isHead, initial }) => (i: number) => {
      return isHead(i) ? initial() : at(i - 1);
    });
  }
  const { initial, combine = addition.combine as unknown as (a: V, b: V) => V } = settings;
  if (!initial) return at;
  return kernelFunction({ at, isHead, initial, combine }, ({ at, isHead, initial, combine }) => (i: number) => {
    const item = at(i);
    return isHead(i) ? combine(initial(), item) : item;
  });
}

function customScanner<V>(at: At<V>, combine: (a: V, b: V) => V): Scanner<V> {
  const operation = { combine, isCommutative: false };
  return { operation, output: { type: totalTypeOf(at, operation), finish: (total) => total } };
}

// Integers are added modulo 2^32, which gives every total that fits. The first that does not fit follows one that
// did, so its own addition shows the overflow.
function addingScanner(recording: Recording, items: Elements<number>): Scanner<number> {
  const type = numberTypeOf(items, "scan");
  if (isFloat(type)) return { operation: addition, output: { type: type === f64 ? f64 : f32, finish: (sum) => sum } };

  const sumType = type === u32 ? u32 : i32;
  const report = recording.check(
    (position) => `the sum at position ${position} does not fit in ${sumType.name}. Use cast(f32) or cast(f64) first.`,
  );
  const overflows: (total: number, item: number) => boolean =
    type === u32
      ? (total, item) => total < item
      : (total, item) => ((((total - item) | 0) ^ total) & (item ^ total)) < 0;
  const captures = { report, overflows };
  const finish = kernelFunction(captures, ({ report, overflows }) => (total: number, item: number, i: number) => {
    if (overflows(total, item)) report(i, 0);
    return total;
  });
  const combine: Operation<number>["combine"] = type === u32 ? (a, b) => (a + b) >>> 0 : (a, b) => (a + b) | 0;
  return { operation: { combine, isCommutative: true }, output: { type: sumType, finish } };
}

function scanSegments<V>(recording: Recording, items: Elements<V>, isHead: At<boolean>, scanner: Scanner<V>) {
  const at = kernelFunction({ at: items.at, isHead }, ({ at, isHead }) => (i: number) => {
    return { starts: isHead(i) ? 1 : 0, total: at(i) };
  });
  const combine = kernelFunction({ add: scanner.operation.combine }, ({ add }) => (a: Segment<V>, b: Segment<V>) => ({
    starts: a.starts | b.starts,
    total: b.starts ? b.total : add(a.total, b.total),
  }));
  const plain = scanner.output.finish;
  const finish = kernelFunction({ plain }, ({ plain }) => (segment: Segment<V>, item: Segment<V>, i: number) => {
    return plain(segment.total, item.total, i);
  });
  const output = { type: scanner.output.type, finish };
  return prefixScan(recording, withValues(items, at), { combine, isCommutative: false }, output);
}

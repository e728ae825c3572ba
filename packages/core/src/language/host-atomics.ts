// The atomic family. On the host, where a kernel runs one thread at a time, each is a read and a write.

import { describeValue } from "../describe-value.ts";
import type { ScalarType } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { KernelView, Position } from "./views.ts";

type Integer = ScalarType<"i32" | "u32">;
type IntegerOrFloat = ScalarType<"i32" | "u32" | "f32">;

type Update<Allowed extends ScalarType, Args extends number[] = [value: number]> = <
  T extends Allowed,
  R extends number,
>(
  view: KernelView<T, R>,
  index: NoInfer<Position<R>>,
  ...args: Args
) => number;

/** Each changes one element of a view or of tile memory without interruption, and returns its earlier value. */
export interface AtomicFunctions {
  /** Adds to an `i32`, a `u32` or an `f32`. */
  readonly atomicAdd: Update<IntegerOrFloat>;
  /** Subtracts from an integer. */
  readonly atomicSub: Update<Integer>;
  /** Adds 1 to an integer. */
  readonly atomicInc: Update<Integer, []>;
  /** Subtracts 1 from an integer. */
  readonly atomicDec: Update<Integer, []>;
  /** Keeps the lesser of two integers. */
  readonly atomicMin: Update<Integer>;
  /** Keeps the greater of two integers. */
  readonly atomicMax: Update<Integer>;
  /** Applies `&=`. */
  readonly atomicAnd: Update<Integer>;
  /** Applies `|=`. */
  readonly atomicOr: Update<Integer>;
  /** Applies `^=`. */
  readonly atomicXor: Update<Integer>;
  /** Replaces an `i32`, a `u32` or an `f32`. */
  readonly atomicExchange: Update<IntegerOrFloat>;
  /** Replaces an integer if it is `expected`, in which case that is what comes back. */
  readonly atomicCompareExchange: Update<Integer, [expected: number, value: number]>;
}

type Cells = ArrayLike<unknown> & Record<number, unknown>;

function isList(value: unknown): boolean {
  return typeof value === "object" && typeof (value as Cells | null)?.length === "number";
}

function atomic(combine: (earlier: number, ...operands: number[]) => number) {
  return (view: unknown, index: unknown, ...operands: number[]): number => {
    const path = [index].flat() as number[];
    const last = path.pop()!;
    const row = path.reduce((cells, position) => cells?.[position] as Cells | undefined, view as Cells | undefined);
    if (!isList(view) || (row !== undefined && (!isList(row) || typeof row[0] === "object"))) {
      throw new InvalidArgumentError(
        `On the host an atomic takes an array, nested as deep as its index is long, got ${describeValue(view)} and ${describeValue(index)}.`,
      );
    }
    if (row === undefined || !(last >= 0 && last < row.length)) return 0;
    const earlier = row[last] as number;
    // Storing an operand converts it to the element's type, as a kernel does before it compares.
    const converted = operands.map((operand) => {
      row[last] = operand;
      return row[last] as number;
    });
    row[last] = combine(earlier, ...converted);
    return earlier;
  };
}

export const hostAtomics: AtomicFunctions = {
  atomicAdd: atomic((a, b) => a + b),
  atomicSub: atomic((a, b) => a - b),
  atomicInc: atomic((a) => a + 1),
  atomicDec: atomic((a) => a - 1),
  atomicMin: atomic(Math.min),
  atomicMax: atomic(Math.max),
  atomicAnd: atomic((a, b) => a & b),
  atomicOr: atomic((a, b) => a | b),
  atomicXor: atomic((a, b) => a ^ b),
  atomicExchange: atomic((_, value) => value),
  atomicCompareExchange: atomic((earlier, expected, value) => (earlier === expected ? value : earlier)),
};

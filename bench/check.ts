import type { Values } from "./libraries/library.ts";
import type { Workload } from "./workloads/workload.ts";

/** Throws unless `values` is the workload's expected result, within its tolerance. */
export function checkResult(values: Values, expected: Float64Array, { tolerance, outliers = 0 }: Workload): void {
  const actual =
    typeof values[0] === "number" ? (values as ArrayLike<number>) : joinRows(values as ArrayLike<number>[]);
  if (actual.length !== expected.length) throw new Error(`it gave ${actual.length} values, not ${expected.length}`);

  const allowed = tolerance * expected.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const isWrong = (value: number, i: number) => !(Math.abs(actual[i] - value) <= allowed);
  const wrong = expected.filter(isWrong).length;
  if (wrong <= outliers * expected.length) return;
  const first = expected.findIndex(isWrong);
  throw new Error(`${wrong} of its values are wrong: at ${first}, ${actual[first]} should be ${expected[first]}`);
}

function joinRows(rows: readonly ArrayLike<number>[]): Float32Array {
  const flat = new Float32Array(rows.length * rows[0].length);
  for (const [position, row] of rows.entries()) flat.set(row, position * row.length);
  return flat;
}

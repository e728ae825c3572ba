// One value from several that arrive by different paths: the arms of a conditional, or a function's returns.

import * as ir from "../../ir/build.ts";
import type { Expr, Statement } from "../../ir/nodes.ts";
import type { Arrival } from "../lowering/history.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { toTruth } from "../numbers/conversions.ts";
import { areWhole } from "../numbers/whole-floats.ts";
import { objectIn } from "./compound.ts";
import { gather, scatter, slotsOf } from "./scalars.ts";
import { join, type Shape, shapeOf } from "./shape.ts";
import { boolean, booleanFlagOf, isNumber, UNDEFINED, type Use, type Value } from "./value.ts";

/** Arms with more operations than this are worth a real branch. */
const MOST_SPECULATED = 32;

/** Lowers `condition ? whenTrue() : whenFalse()`: as a select if both arms are pure and short, else as an `if`. */
export function branch(
  lowering: Lowering,
  condition: Expr,
  use: Use,
  whenTrue: () => Value,
  whenFalse: () => Value,
): Value {
  if (condition.kind === "constant") return condition.value ? whenTrue() : whenFalse();
  const lower = (arm: () => Value) => () =>
    lowering.attempt(() => lowering.nested("branch", () => asUsed(lowering, arm(), use)));
  const arms = lowering.history
    .fork([lower(whenTrue), lower(whenFalse)])
    .flatMap(({ result, end }) => (result ? [{ ...result, end }] : []));
  if (arms.length === 0) throw lowering.error;
  if (arms.length === 1) return arms[0]!.result;
  const plan = planMerge(lowering, arms);
  const [first, second] = arms.map(({ statements }, k) => [...statements, ...plan.paths[k]!.statements]) as [
    Statement[],
    Statement[],
  ];

  if (isSpeculable(lowering, first) && isSpeculable(lowering, second)) {
    lowering.emitAll([...first, ...second]);
    const [a, b] = plan.paths.map(({ result }) => result) as [Expr[], Expr[]];
    return plan.finish(a.map((scalar, k) => lowering.select(condition, scalar, b[k]!)));
  }
  const { assignments, finish } = throughVariables(lowering, plan, "chosen");
  lowering.block.emit({
    kind: "if",
    condition,
    whenTrue: [...first, ...assignments[0]!],
    whenFalse: [...second, ...assignments[1]!],
  });
  return finish();
}

/** As much of a value as its use needs. */
export function asUsed(lowering: Lowering, value: Value, use: Use): Value {
  return use === "value" ? value : use === "test" ? boolean(toTruth(lowering, value)) : UNDEFINED;
}

/** Declares variables for the result. Each path ends with its own statements, and `finish` follows them all. */
export function mergePaths(
  lowering: Lowering,
  arrivals: readonly Arrival<Value>[],
  name: string,
): { endings: Statement[][]; finish(): Value } {
  const plan = planMerge(lowering, arrivals);
  const { assignments, finish } = throughVariables(lowering, plan, name);
  return { endings: plan.paths.map(({ statements }, k) => [...statements, ...assignments[k]!]), finish };
}

interface Plan {
  readonly shape: Shape | undefined;
  /** For each value, its scalars and the statements that compute them. */
  readonly paths: readonly { statements: Statement[]; result: Expr[] }[];
  finish(scalars: Expr[]): Value;
}

function planMerge(lowering: Lowering, arrivals: readonly Arrival<Value>[]): Plan {
  const values = arrivals.map(({ result }) => result);
  if (values.every((value) => value === values[0])) {
    return { shape: undefined, paths: values.map(() => ({ statements: [], result: [] })), finish: () => values[0]! };
  }
  // Beside a float, it need not be asked whether a captured number is whole.
  const isFloat = values.every(isNumber) && values.some((value) => value.kind === "float" && !value.ratio);
  const shape: Shape = isFloat
    ? { kind: "float", isWhole: areWhole(lowering, ...values), mayBeBoolean: values.some(booleanFlagOf) }
    : values.map((value) => shapeOf(lowering, value)).reduce((a, b) => join(lowering, a, b));
  const paths = values.map((value) => lowering.nested("branch", () => scatter(lowering, value, shape)));

  const finish = (scalars: Expr[]) => {
    const { history } = lowering;
    const merged = gather(lowering, shape, scalars);
    const copy = objectIn(merged);
    if (copy) history.extend(arrivals, (value) => history.noteCopy(copy, objectIn(value)));
    return merged;
  };
  return { shape, paths, finish };
}

function throughVariables(lowering: Lowering, { shape, paths, finish }: Plan, name: string) {
  const slots = shape ? slotsOf(lowering, shape) : [];
  const variables = slots.map(({ type, suffix }) => lowering.block.var(name + suffix, ir.constant(type, 0)));
  const assignments = paths.map(({ result }) =>
    variables.map((variable, k): Statement => ({ kind: "assign", variable, value: result[k]! })),
  );
  return { assignments, finish: () => finish(variables.map((variable) => lowering.let(variable))) };
}

// With checks, a load that the code avoids must not happen, since it could be reported.
function isSpeculable(lowering: Lowering, statements: readonly Statement[]): boolean {
  const isPure = (statement: Statement) =>
    statement.kind === "declare" && !(lowering.checks && statement.value.kind === "load");
  return statements.length <= MOST_SPECULATED && statements.every(isPure);
}

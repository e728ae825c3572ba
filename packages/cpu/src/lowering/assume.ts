// Rewrites a kernel for the threads of its interior, in which each answered test has one outcome.

import {
  type Expr,
  type For,
  ir,
  type Kernel,
  mapBodies,
  mapExpressions,
  mapOperands,
  type Place,
  type Statement,
} from "@ampflow/core/internal";
import type { Answers } from "../analysis/interior.ts";

export function assume(kernel: Kernel, answers: Answers): Kernel {
  const unguarded = (place: Place): Place => ({
    ...place,
    guards: place.guards.filter((guard) => !answers.has(guard)),
  });

  function expression(expr: Expr): Expr {
    if (expr.kind === "load") return mapOperands({ ...expr, place: unguarded(expr.place) }, expression);
    if (expr.kind !== "compare" && expr.kind !== "binary") return mapOperands(expr, expression);

    const answer = answers.get(expr);
    if (answer === undefined) return mapOperands(expr, expression);
    if (expr.kind === "compare") return ir.bool(answer === 1);
    if (expr.op === "rem") return ir.sub(expression(expr.left), ir.mul(expression(expr.right), answer));
    return expression(answer === 0 ? expr.left : expr.right);
  }

  function statement(original: Statement): Statement {
    const own = "place" in original ? { ...original, place: unguarded(original.place) } : original;
    const rewritten = mapBodies(mapExpressions(own, expression), (body) => body.map(statement));
    return original.kind === "for" && answers.has(original) ? fromZero(rewritten as For) : rewritten;
  }

  return answers.size === 0 ? kernel : { ...kernel, body: kernel.body.map(statement) };
}

/** From `x - 1` to `x + 2` becomes from 0 to 3, which all threads run together. Its bounds hold no mutable variable. */
function fromZero(loop: For): For {
  const offset = { ...loop.counter };
  const counter: Statement = { kind: "declare", variable: loop.counter, value: ir.add(loop.from, offset) };
  return { ...loop, counter: offset, from: ir.int(0), to: ir.sub(loop.to, loop.from), body: [counter, ...loop.body] };
}

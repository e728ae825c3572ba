// Runs an expansion on plain numbers, which is how the host computes the functions that JavaScript lacks.
// The statements become closures once, over one array that holds every variable and constant.

import { BlockBuilder } from "../ir/block-builder.ts";
import { meaningOf, type Operation } from "../ir/evaluate.ts";
import type { Expr, MathFunction, Statement, ValueType, Variable } from "../ir/nodes.ts";
import { operandsOf } from "../ir/walk.ts";

type Step = () => void;

/** The expansion must have no loop, and the arguments must be exact in their types. */
export function runOnHost(expand: MathFunction["expand"], types: readonly ValueType[]): (args: number[]) => number {
  const cells: number[] = [];
  const slots = new Map<Expr, number>();

  const slotOf = (leaf: Expr): number => {
    if (!slots.has(leaf)) slots.set(leaf, cells.push(leaf.kind === "constant" ? leaf.value : 0) - 1);
    return slots.get(leaf)!;
  };

  const assignment = (variable: Variable, value: Expr): Step => {
    const isLeaf = value.kind === "constant" || value.kind === "variable";
    const apply = isLeaf ? Number : meaningOf(value as Operation);
    const [target, a = 0, b = 0, c = 0] = [variable, ...(isLeaf ? [value] : operandsOf(value))].map(slotOf);
    return () => {
      cells[target!] = apply(cells[a]!, cells[b]!, cells[c]!);
    };
  };

  const sequence = (body: readonly Statement[]): Step => {
    const steps = body.map((statement): Step => {
      if (statement.kind === "declare" || statement.kind === "assign") {
        return assignment(statement.variable, statement.value);
      }
      if (statement.kind !== "if") throw new TypeError(`A recipe with a ${statement.kind} needs a host function.`);
      const [condition, whenTrue] = [slotOf(statement.condition), sequence(statement.whenTrue)];
      return () => cells[condition] && whenTrue();
    });
    return () => {
      for (const step of steps) step();
    };
  };

  const parameters = types.map((type): Variable => ({ kind: "variable", type, name: "x", mutable: false }));
  const inputs = parameters.map(slotOf);
  const block = new BlockBuilder();
  const output = slotOf(expand(block, ...parameters));
  const run = sequence(block.statements);
  return (args) => {
    for (const [position, slot] of inputs.entries()) cells[slot] = args[position]!;
    run();
    return cells[output]!;
  };
}

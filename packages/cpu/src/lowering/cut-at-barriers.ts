// Cuts a tiled kernel into a spine and phases. The spine is the control flow around barriers, which
// all threads of a tile follow together. A phase is a stretch without barriers, which runs for
// every thread of the tile before the spine moves on.
//
// A `break` out of a phase is one of two kinds. If it can skip a barrier, the whole tile takes it,
// and it stays in the spine. Otherwise single threads may take it: each sets a flag and sits out
// the phases that remain before the label.

import {
  BlockBuilder,
  bodiesOf,
  type Expr,
  forEachStatement,
  ir,
  type Label,
  mapBodies,
  type Statement,
  type Variable,
} from "@ampflow/core/internal";

export interface Phase {
  readonly kind: "phase";
  readonly body: readonly Statement[];
  /** Whether some threads may not reach its end. */
  readonly isPartial: boolean;
}

export type Spine =
  | Phase
  | { readonly kind: "if"; readonly condition: Variable; readonly whenTrue: Spine[]; readonly whenFalse: Spine[] }
  | { readonly kind: "block" | "loop"; readonly label: Label; readonly body: Spine[] }
  | { readonly kind: "break"; readonly label: Label };

/** For each label of the spine around a statement, whether a barrier can run between there and its end. */
type BarrierAhead = ReadonlyMap<Label, boolean>;

export function cutAtBarriers(body: readonly Statement[]): Spine[] {
  const flags = new Map<Label, Variable>();
  /** The flags that may be set where the cut has got to. */
  const raised = new Set<Variable>();

  function cut(statements: readonly Statement[], outer: BarrierAhead, opening: Statement[] = []): Spine[] {
    const spine: Spine[] = [];
    let pending = opening;
    const endPhase = () => {
      if (pending.length > 0) spine.push(phaseOf(pending));
      pending = [];
    };
    const lastBarrier = statements.findLastIndex(hasBarrier);
    for (const [position, statement] of statements.entries()) {
      const ahead = position < lastBarrier ? allAhead(outer) : outer;
      if (!hasBarrier(statement) && !labelsLeftBy(statement).some((label) => ahead.get(label))) {
        pending.push(statement);
      } else if (statement.kind === "if") {
        const condition = newVariable("condition", statement.condition, false);
        pending.push({ kind: "declare", variable: condition, value: statement.condition });
        endPhase();
        const [whenTrue, whenFalse] = [cut(statement.whenTrue, ahead), cut(statement.whenFalse, ahead)];
        spine.push({ kind: "if", condition, whenTrue, whenFalse });
      } else {
        endPhase();
        if (statement.kind === "break") spine.push(statement);
        else if (statement.kind === "block") spine.push(cutBlock(statement.label, statement.body, ahead));
        else if (statement.kind === "loop") {
          const inside = allAhead(new Map(ahead).set(statement.label, true));
          spine.push({ kind: "loop", label: statement.label, body: cut(statement.body, inside) });
        }
      }
    }
    endPhase();
    return spine;
  }

  function cutBlock(label: Label, statements: readonly Statement[], outer: BarrierAhead): Spine {
    const flag = newVariable("left", ir.bool(false), true);
    flags.set(label, flag);
    const opening: Statement[] = [{ kind: "declare", variable: flag, value: ir.bool(false) }];
    const inner = cut(statements, new Map(outer).set(label, false), opening);
    raised.delete(flag);
    return { kind: "block", label, body: inner };
  }

  function phaseOf(statements: readonly Statement[]): Phase {
    if (raised.size === 0 && statements.every((statement) => labelsLeftBy(statement).length === 0)) {
      return { kind: "phase", body: statements, isPartial: false };
    }
    const block = new BlockBuilder();
    block.block("phase", (end) => {
      const leave = (statement: Statement): Statement[] => {
        const flag = statement.kind === "break" && flags.get(statement.label);
        if (!flag) return [mapBodies(statement, (nested) => nested.flatMap(leave))];
        raised.add(flag);
        return [
          { kind: "assign", variable: flag, value: ir.bool(true) },
          { kind: "break", label: end },
        ];
      };
      for (const flag of raised) block.if(flag, () => block.break(end));
      for (const statement of statements.flatMap(leave)) block.emit(statement);
    });
    return { kind: "phase", body: block.statements, isPartial: true };
  }

  return cut(body, new Map());
}

function newVariable(name: string, { type }: Expr, mutable: boolean): Variable {
  return { kind: "variable", type, name, mutable };
}

function allAhead(labels: BarrierAhead): BarrierAhead {
  return new Map([...labels.keys()].map((label) => [label, true]));
}

function hasBarrier(statement: Statement): boolean {
  return statement.kind === "barrier" || bodiesOf(statement).some((body) => body.some(hasBarrier));
}

function labelsLeftBy(outer: Statement): Label[] {
  const [inside, left] = [new Set<Label>(), new Set<Label>()];
  forEachStatement([outer], (statement) => {
    if (statement.kind === "block" || statement.kind === "loop") inside.add(statement.label);
    if (statement.kind === "break" && !inside.has(statement.label)) left.add(statement.label);
  });
  return [...left];
}

// The state of one pass that turns a kernel's syntax into IR. It runs the program with values of its
// own (values/value.ts): whatever is known is worked out at once, and the rest is emitted, one
// temporary for each operation. Calls are inlined by running them.

import type { AnyNode } from "acorn";
import { KernelCompileError } from "../../errors.ts";
import { BlockBuilder, isStable } from "../../ir/block-builder.ts";
import * as ir from "../../ir/build.ts";
import type { Barrier, Break, Expr, Site, Statement, Variable } from "../../ir/nodes.ts";
import type { Bindings } from "../captures/bindings.ts";
import { compilerLimits } from "../limits.ts";
import { compileError, type Trace } from "../syntax/diagnostic.ts";
import { type Source, siteIn } from "../syntax/parse.ts";
import type { ElementCopy } from "../values/element-copy.ts";
import { type Closure, UNDEFINED, type Use, type Value } from "../values/value.ts";
import type { Findings, Notes } from "./findings.ts";
import { Flow } from "./flow.ts";
import { folded } from "./fold.ts";
import type { Arrival } from "./history.ts";
import { Scope } from "./scope.ts";

/** The entry points of the lowering's parts, through which they reach one another. */
export interface Rules {
  evaluate(lowering: Lowering, node: AnyNode, use: Use): Value;
  /** Returns whether the code after the statement can be reached. */
  execute(lowering: Lowering, node: AnyNode, labels: readonly string[]): boolean;
  call(lowering: Lowering, callee: Value, args: readonly Value[], use: Use): Value;
}

/** What a kernel is compiled for, besides its captures. */
export interface Setting {
  readonly rank: number;
  readonly tile: readonly number[] | undefined;
  /** The largest that a dimension of the domain can be. */
  readonly largestExtent: number;
  readonly checks: boolean;
}

/** One inlined call. */
export interface Frame {
  readonly closure: Closure;
  readonly args: readonly Value[];
  readonly use: Use;
  /** The syntax being lowered in it. */
  node: AnyNode;
  readonly returns: (Arrival<Value> & { readonly jump: Break })[];
}

/** A loop with known bounds, which can be unrolled if its counter has to be known. */
export interface Unrollable {
  /** Absent once it is unrolled. */
  readonly counter: Variable | undefined;
  readonly trips: number;
  readonly notes: Notes;
}

const MAX_EFFORT = 10 * compilerLimits.inlinedSize;

export class Lowering {
  readonly block = new BlockBuilder();
  readonly flow = new Flow();
  readonly history = this.flow.history;
  readonly frames: Frame[] = [];
  readonly findings: Findings;
  readonly bindings: Bindings;
  readonly checks: boolean;
  readonly isTiled: boolean;
  scope = new Scope(undefined);
  /** The findings for the current path of calls. */
  path: Notes;

  readonly sources = new Map<Source, string>();
  /** The value of each variable that this pass made for an intermediate result. */
  readonly definitions = new Map<Variable, Expr>();
  /** Those of them that the user gave no name. */
  readonly temporaries = new Set<Variable>();
  readonly barriers = new Map<Barrier, Trace>();
  readonly unrollable: Unrollable[] = [];
  readonly changedCopies = new Set<ElementCopy>();
  /** When the assignment or the call being lowered began, if its own value is not used. */
  discardedSince = Infinity;
  localBytes = 0;
  /** Whether a string is allowed here. */
  takesText = false;
  /** The first error, held until the pass is known to have assumed nothing wrong. */
  error: KernelCompileError | undefined;
  /** Whether a limit was passed, which no later pass can mend. */
  isHopeless = false;

  readonly #rules: Rules;
  readonly #visits = new Map<Notes, number>();
  #size = 0;
  #depth = 0;

  constructor(rules: Rules, findings: Findings, bindings: Bindings, setting: Setting) {
    this.#rules = rules;
    this.findings = findings;
    this.bindings = bindings;
    this.checks = setting.checks;
    this.isTiled = setting.tile !== undefined;
    this.path = findings.root;
  }

  get frame(): Frame {
    return this.frames.at(-1)!;
  }

  /** The type of every float in the kernel. */
  get float(): "f32" | "f64" {
    return this.findings.float;
  }

  useDoubles(): void {
    if (this.float === "f64") return;
    this.findings.float = "f64";
    this.findings.revise("shapes");
  }

  evaluate(node: AnyNode, use: Use = "value"): Value {
    const lower = () => this.at(node, () => this.#rules.evaluate(this, node, use));
    if (use === "effect") this.discardedSince = this.flow.now().time;
    else if (node.type === "AssignmentExpression" || node.type === "UpdateExpression") this.discardedSince = Infinity;
    return use === "effect" ? (this.attempt(lower) ?? UNDEFINED) : lower();
  }

  execute(node: AnyNode, labels: readonly string[] = []): boolean {
    return this.attempt(() => this.at(node, () => this.#rules.execute(this, node, labels))) ?? true;
  }

  call(callee: Value, args: readonly Value[], use: Use = "value"): Value {
    return this.#rules.call(this, callee, args, use);
  }

  /** Runs `body` with errors and sites pointing at `node`. */
  at<T>(node: AnyNode, body: () => T): T {
    const { frame } = this;
    const outer = frame.node;
    frame.node = node;
    try {
      if (++this.#depth > compilerLimits.syntaxDepth) {
        this.exceed(`nests expressions and statements more than ${compilerLimits.syntaxDepth} deep. Split it up`);
      }
      this.spend(1);
      return body();
    } finally {
      this.#depth--;
      frame.node = outer;
    }
  }

  inScope<T>(scope: Scope, body: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    try {
      return body();
    } finally {
      this.scope = outer;
    }
  }

  /** Runs `body` as one more copy of some syntax, with findings of its own. */
  asInstance<T>(body: () => T): T {
    const outer = this.path;
    this.path = this.notes();
    try {
      return body();
    } finally {
      this.path = outer;
    }
  }

  /** The findings about something new made by the current syntax. The next pass is given the same ones. */
  notes(): Notes {
    const here = this.path.at(this.frames.at(-1)?.node);
    const visit = this.#visits.get(here) ?? 0;
    this.#visits.set(here, visit + 1);
    return here.at(visit);
  }

  /** Lowers code that may not run, or that repeats, and returns its statements instead of emitting them. */
  nested<T>(kind: "branch" | "loop", body: () => T): { statements: Statement[]; result: T } {
    if (this.flow.depth >= compilerLimits.controlDepth) {
      this.exceed(`nests branches and loops more than ${compilerLimits.controlDepth} deep. Use a switch or a table`);
    }
    return this.collect(() => this.flow.within(kind, body));
  }

  collect<T>(body: () => T): { statements: Statement[]; result: T } {
    let result: T | undefined;
    const statements = this.block.collect(() => {
      result = body();
    });
    return { statements, result: result as T };
  }

  emitAll(statements: readonly Statement[]): void {
    for (const statement of statements) this.block.emit(statement);
  }

  /** Evaluates `expr` here, and returns a leaf that always has that value. */
  let(expr: Expr): Expr {
    const value = folded(expr);
    if (isStable(value)) return value;
    this.spend(1);
    const variable = this.block.let("t", value) as Variable;
    this.definitions.set(variable, value);
    this.temporaries.add(variable);
    return variable;
  }

  select(condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr {
    const test = folded(condition);
    if (test.kind === "constant") return this.let(test.value ? whenTrue : whenFalse);
    const isSame = whenTrue === whenFalse || (whenTrue.kind === "constant" && ir.isConstant(whenFalse, whenTrue.value));
    if (isSame) return this.let(whenTrue);
    if (whenTrue.type !== "bool") return this.let(ir.select(test, whenTrue, whenFalse));
    if (whenFalse.kind === "constant") {
      return this.let(whenFalse.value ? ir.or(ir.not(test), whenTrue) : ir.and(test, whenTrue));
    }
    if (whenTrue.kind !== "constant") return this.let(ir.select(test, whenTrue, whenFalse));
    return this.let(whenTrue.value ? ir.or(test, whenFalse) : ir.and(ir.not(test), whenFalse));
  }

  not(condition: Expr): Expr {
    const definition = condition.kind === "variable" ? this.definitions.get(condition) : undefined;
    if (definition?.kind === "unary" && isStable(definition.operand)) return definition.operand;
    return this.let(ir.not(condition));
  }

  /** With checks, fails the launch where `condition` holds. */
  faultIf(condition: Expr, message: readonly (string | Expr)[]): void {
    if (!this.checks || ir.isConstant(folded(condition), 0)) return;
    this.block.if(condition, () => this.block.emit({ kind: "report", effect: "fault", message, site: this.site() }));
  }

  site(frame: Frame = this.frame): Site {
    return siteIn(frame.closure.source, frame.closure.name, frame.node);
  }

  trace(): Trace {
    return this.frames.map((frame) => this.site(frame)).reverse();
  }

  fail(problem: string): never {
    this.spend(100);
    throw compileError(problem, this.trace());
  }

  /**
   * Lowers a statement or an arm, or gives `undefined`. An error inside a loop may come from a value that the loop assigns further
   * down, such as a variable that is still `undefined`, so the pass goes on to learn about the rest.
   */
  attempt<T>(body: () => T): T | undefined {
    try {
      return body();
    } catch (error) {
      if (!(error instanceof KernelCompileError) || this.isHopeless || !this.flow.isInLoop) throw error;
      this.error ??= error;
      return undefined;
    }
  }

  exceed(problem: string): never {
    this.isHopeless = true;
    throw compileError(`This kernel is too large: it ${problem}.`, this.trace());
  }

  spend(amount: number): void {
    this.#size += amount;
    this.findings.effort += amount;
    if (this.#size <= compilerLimits.inlinedSize && this.findings.effort <= MAX_EFFORT) return;
    this.exceed(
      `has more than ${compilerLimits.inlinedSize} operations once its helpers are inlined. ` +
        "Call them from a loop, or split the work into several kernels",
    );
  }
}

// Turns IR statements into closures. Code with a barrier in it becomes a generator instead, so that
// a thread can pause there while the rest of its tile catches up.

import { KernelFaultError } from "../errors.ts";
import { binaryMeaning } from "../ir/evaluate.ts";
import type { Atomic, Barrier, Block, For, Label, Report, Statement } from "../ir/nodes.ts";
import { shortestSingle } from "../ir/print.ts";
import { bodiesOf } from "../ir/walk.ts";
import type { Expressions } from "./expressions.ts";
import type { Thread } from "./thread.ts";

/** The label that a `break` is on its way to, if any. */
type Exit = Label | undefined;
type Action = (thread: Thread) => Exit;
export type PausingAction = (thread: Thread) => Generator<Barrier, Exit, void>;

function hasBarrier(statement: Statement): boolean {
  return statement.kind === "barrier" || bodiesOf(statement).some((body) => body.some(hasBarrier));
}

function beyond(label: Label, exit: Exit): Exit {
  return exit === label ? undefined : exit;
}

export class Statements {
  /** The faults of a fused kernel's parts. A part that has failed is not run again. */
  readonly failedParts = new Map<number, KernelFaultError>();
  readonly #expressions: Expressions;

  constructor(expressions: Expressions) {
    this.#expressions = expressions;
  }

  /** For a body without barriers. */
  action(body: readonly Statement[]): Action {
    const actions = body.map((statement) => this.#action(statement));
    if (actions.length === 1) return actions[0]!;
    return (thread) => {
      for (const action of actions) {
        const exit = action(thread);
        if (exit) return exit;
      }
      return undefined;
    };
  }

  pausingAction(body: readonly Statement[]): PausingAction {
    const steps = body.map((statement) =>
      hasBarrier(statement) ? { pausing: this.#pausingAction(statement) } : { plain: this.#action(statement) },
    );
    return function* (thread) {
      for (const { pausing, plain } of steps) {
        const exit = pausing ? yield* pausing(thread) : plain(thread);
        if (exit) return exit;
      }
      return undefined;
    };
  }

  #action(statement: Statement): Action {
    const expressions = this.#expressions;
    switch (statement.kind) {
      case "declare":
      case "assign": {
        const slot = expressions.slotOf(statement.variable);
        const value = expressions.evaluator(statement.value);
        return (thread) => {
          thread.variables[slot] = value(thread);
          return undefined;
        };
      }
      case "store": {
        const value = expressions.evaluator(statement.value);
        const access = expressions.access(statement.place, "write");
        return (thread) => {
          const stored = value(thread);
          access(thread, () => stored);
          return undefined;
        };
      }
      case "atomic":
        return this.#atomic(statement);
      case "if": {
        const condition = expressions.evaluator(statement.condition);
        const whenTrue = this.action(statement.whenTrue);
        const whenFalse = this.action(statement.whenFalse);
        return (thread) => (condition(thread) ? whenTrue(thread) : whenFalse(thread));
      }
      case "block":
        return this.#block(statement);
      case "loop":
      case "for": {
        const start = statement.kind === "for" ? this.#counter(statement) : () => () => true;
        const body = this.action(statement.body);
        return (thread) => {
          let exit: Exit;
          for (const advance = start(thread); !exit && advance(); ) exit = body(thread);
          return beyond(statement.label, exit);
        };
      }
      case "break":
        return () => statement.label;
      case "report":
        return this.#report(statement);
      case "barrier":
      case "textureRead":
      case "textureWrite":
        throw new Error(`A ${statement.kind} cannot run as a plain action.`);
    }
  }

  #pausingAction(statement: Statement): PausingAction {
    if (statement.kind === "barrier") {
      return function* () {
        yield statement;
        return undefined;
      };
    }
    const [body, otherwise] = bodiesOf(statement).map((nested) => this.pausingAction(nested)) as [
      PausingAction,
      PausingAction,
    ];
    switch (statement.kind) {
      case "if": {
        const condition = this.#expressions.evaluator(statement.condition);
        return (thread) => (condition(thread) ? body(thread) : otherwise(thread));
      }
      case "block":
        return function* (thread) {
          return beyond(statement.label, yield* body(thread));
        };
      case "loop":
      case "for": {
        const start = statement.kind === "for" ? this.#counter(statement) : () => () => true;
        return function* (thread) {
          let exit: Exit;
          for (const advance = start(thread); !exit && advance(); ) exit = yield* body(thread);
          return beyond(statement.label, exit);
        };
      }
      default:
        throw new Error(`A ${statement.kind} cannot hold a barrier.`);
    }
  }

  /** Starts a counted loop, and returns the function that moves to its next pass, if there is one. */
  #counter({ counter, from, to, step }: For): (thread: Thread) => () => boolean {
    const slot = this.#expressions.slotOf(counter);
    const first = this.#expressions.evaluator(from);
    const limit = this.#expressions.evaluator(to);
    return (thread) => {
      let value = first(thread) - step;
      const end = limit(thread);
      return () => {
        value += step;
        thread.variables[slot] = value;
        return step > 0 ? value < end : value > end;
      };
    };
  }

  #block({ label, body, part }: Block): Action {
    const run = this.action(body);
    if (part === undefined) return (thread) => beyond(label, run(thread));
    return (thread) => {
      try {
        return this.failedParts.has(part) ? undefined : beyond(label, run(thread));
      } catch (error) {
        if (!(error instanceof KernelFaultError)) throw error;
        this.failedParts.set(part, error);
        return undefined;
      }
    };
  }

  #atomic({ op, place, value, expected, result }: Atomic): Action {
    const operand = this.#expressions.evaluator(value);
    const comparand = expected && this.#expressions.evaluator(expected);
    const access = this.#expressions.access(place, op === "compareExchange" ? op : "atomic");
    const slot = result && this.#expressions.slotOf(result);
    const combine = op === "exchange" || op === "compareExchange" ? undefined : binaryMeaning(op, value.type);
    return (thread) => {
      const given = operand(thread);
      const wanted = comparand?.(thread);
      const earlier = access(thread, (current) => {
        if (combine) return combine(current, given);
        return wanted === undefined || wanted === current ? given : current;
      });
      if (slot !== undefined) thread.variables[slot] = earlier;
      return undefined;
    };
  }

  #report({ effect, message, separator = " ", site }: Report): Action {
    const parts = message.map((part): ((thread: Thread) => string | number | boolean) => {
      if (typeof part === "string") return () => part;
      const value = this.#expressions.evaluator(part);
      if (part.type === "bool") return (thread) => value(thread) === 1;
      return part.type === "f32" ? (thread) => shortestSingle(value(thread)) : value;
    });
    return (thread) => {
      const text = parts.map((part) => part(thread)).join(separator);
      if (effect === "fault") throw this.#expressions.fault(text, thread, site);
      console.log(text);
      return undefined;
    };
  }
}

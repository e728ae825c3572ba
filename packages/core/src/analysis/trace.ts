// Runs a kernel once, abstractly, for all the threads of one launch, and notes every access it can reach.
//
// Each statement is visited once. Where paths meet, what they learnt apart is forgotten, and a loop
// is visited for any one round, with only a range for each variable that it assigns.

import { storageBytes } from "../elements/element-type.ts";
import { isInteger } from "../ir/evaluate.ts";
import type { Compare, Expr, For, Guard, If, Kernel, Label, Loop, Place, Statement, Variable } from "../ir/nodes.ts";
import type { TextureWrite } from "../ir/texture-nodes.ts";
import { expressionsOf } from "../ir/walk.ts";
import { type Cell, Claims, type Path, type Target } from "./certain-stores.ts";
import { changesWithin } from "./changes.ts";
import { ALWAYS, between, both, type Condition, type Knowledge, less, NOTHING_KNOWN } from "./knowledge.ts";
import { exactly, isConstant, type Linear, scaled, sum } from "./linear.ts";
import { LoopGuesses } from "./loop-guesses.ts";
import { storageRanges } from "./operator-ranges.ts";
import { hull, includes, isEmpty, overlap, type Range, rangeBelow } from "./range.ts";
import { type Context, type Inputs, type Value, Values } from "./values.ts";

/** An access to a buffer that some thread may make. */
export interface Access {
  readonly cell: Cell;
  readonly kind: "load" | "store" | "atomic";
  readonly place: Place;
  /** The cells of the view that it may touch. */
  readonly block: readonly Range[];
  /** What holds whenever it is made. */
  readonly known: Knowledge;
  /** Whether it may see what the cell held before the launch. */
  readonly seesEarlierValue: boolean;
  readonly isInLoop: boolean;
}

export interface Trace {
  /** In the order of the source. */
  readonly accesses: readonly Access[];
  /** What every thread has stored when it ends. */
  readonly claims: Claims;
  /** The outcome of each guard and integer comparison that a thread may reach. */
  readonly outcomes: ReadonlyMap<Guard | Compare, boolean | "either">;
  /** The thread's global index. */
  readonly thread: readonly Linear[];
  /** The indices of each view, and of each texture's first level. */
  readonly blocks: ReadonlyMap<Target, readonly Range[]>;
}

export function trace(kernel: Kernel, inputs: Inputs): Trace {
  const guesses = new LoopGuesses();
  for (;;) {
    const result = new Tracer(kernel, inputs, guesses).run();
    if (!guesses.mustRetry()) return result;
  }
}

/** Nothing, where no thread gets. */
type State = (Context & Path) | undefined;
type Reached = NonNullable<State>;

class Tracer {
  readonly #kernel: Kernel;
  readonly #values: Values;
  readonly #guesses: LoopGuesses;
  readonly #blocks = new Map<Target, readonly Range[]>();
  readonly #start: Reached;
  readonly #accesses: Access[] = [];
  readonly #outcomes = new Map<Guard | Compare, boolean | "either">();
  /** Shared by like loops, so that what the two arms of an `if` claim can be compared. */
  readonly #everyTrip = new Map<string, Linear>();
  #breaks: { readonly label: Label; readonly state: Reached }[] = [];
  #loopDepth = 0;

  constructor(kernel: Kernel, inputs: Inputs, guesses: LoopGuesses) {
    this.#guesses = guesses;
    this.#kernel = kernel;
    this.#values = new Values(inputs, {
      load: ({ place }, context) => this.#access("load", place, context as Reached),
      compare: (compare, condition, { known }) => this.#noteOutcome(compare, condition, known),
    });
    const targets = [...kernel.views, ...kernel.textures];
    this.#start = { known: NOTHING_KNOWN, variables: new Map(), claims: new Claims(targets) };
    for (const target of targets) this.#blocks.set(target, this.#blockOf(target));
  }

  run(): Trace {
    const { claims } = this.#body(this.#kernel.body, this.#start) ?? this.#start;
    const { thread } = this.#values;
    return { accesses: this.#accesses, claims, outcomes: this.#outcomes, thread, blocks: this.#blocks };
  }

  #body(body: readonly Statement[], start: State): State {
    let state = start;
    for (const statement of body) state &&= this.#statement(statement, state);
    return state;
  }

  #statement(statement: Statement, state: Reached): State {
    switch (statement.kind) {
      case "declare":
      case "assign":
        this.#values.define(statement.variable, this.#values.of(statement.value, state), state);
        return state;
      case "store":
      case "atomic":
        this.#values.of(statement.value, state);
        if (statement.kind === "atomic" && statement.expected) this.#values.of(statement.expected, state);
        return this.#access(statement.kind, statement.place, state);
      case "textureWrite":
        return this.#writeTexel(statement, state);
      case "if":
        return this.#if(statement, state);
      case "block": {
        const firstBreak = this.#breaks.length;
        const end = this.#body(statement.body, state);
        return this.#join(state.known, [end, ...this.#takeBreaks(firstBreak, statement.label)]);
      }
      case "loop":
        return this.#join(state.known, this.#loop(statement, state, state.known).exits);
      case "for":
        return this.#for(statement, state);
      case "break":
        this.#breaks.push({ label: statement.label, state });
        return undefined;
      case "barrier":
      case "report":
      case "textureRead":
        for (const expr of expressionsOf(statement)) this.#values.of(expr, state);
        return state;
    }
  }

  #if({ condition, whenTrue, whenFalse }: If, state: Reached): State {
    const test = this.#values.condition(condition, state);
    const arm = (body: readonly Statement[], truth: boolean) =>
      this.#body(body, fork(state, state.known.given(test, truth)));
    return this.#join(state.known, [arm(whenTrue, true), arm(whenFalse, false)]);
  }

  #for(loop: For, state: Reached): State {
    const { step } = loop;
    const from = this.#values.integer(loop.from, state);
    const to = this.#values.integer(loop.to, state);
    const span = scaled(sum(to, from, -1), Math.sign(step));
    const trips = rangeBelow(Math.ceil(state.known.rangeOf(span).high / Math.abs(step)));
    if (isEmpty(trips)) return state;

    const trip = this.#values.unknown(isConstant(span) ? "trip" : "opaque", trips);
    const counter = sum(from, trip, step);
    this.#values.define(loop.counter, counter, state);
    const inside = state.known.given(step > 0 ? less(counter, to) : less(to, counter));
    const { end, exits } = this.#loop(loop, state, inside);
    const claims = end && isConstant(span) ? this.#forEveryTrip(end.claims, trip) : state.claims;
    return this.#join(state.known, [{ ...state, claims }, ...exits]);
  }

  #forEveryTrip(claims: Claims, trip: Linear): Claims {
    const unknown = trip.terms[0]?.unknown;
    if (!unknown) return claims;
    const key = `${this.#loopDepth} ${unknown.range.high}`;
    if (!this.#everyTrip.has(key)) this.#everyTrip.set(key, this.#values.unknown("everyTrip", unknown.range));
    return claims.afterLoop(unknown, this.#everyTrip.get(key)!);
  }

  /** Visits any one round. A thread that breaks out keeps only the claims that it came in with. */
  #loop(loop: Loop | For, state: Reached, inside: Knowledge | undefined): { end: State; exits: Reached[] } {
    const guessed = this.#loosenVariables(loop, state);
    const firstBreak = this.#breaks.length;
    this.#loopDepth++;
    const end = this.#body(loop.body, fork(state, inside));
    this.#loopDepth--;
    if (end)
      for (const [variable, range] of guessed) this.#guesses.check(loop, variable, range, this.#rangeOf(variable, end));
    for (const exit of this.#breaks.splice(firstBreak)) {
      this.#breaks.push({ ...exit, state: { ...exit.state, claims: state.claims } });
    }
    return { end, exits: this.#takeBreaks(firstBreak, loop.label) };
  }

  /** Gives the variables that a loop assigns the values they may have in any round, and returns their ranges. */
  #loosenVariables(loop: Loop | For, state: Reached): Map<Variable, Range> {
    const guessed = new Map<Variable, Range>();
    for (const variable of changesWithin(loop)) {
      if (variable === "barrier" || variable.kind !== "variable" || !state.variables.has(variable)) continue;
      if (isInteger(variable.type)) {
        const guess = this.#guesses.guess(loop, variable, this.#rangeOf(variable, state));
        guessed.set(variable, overlap(guess, storageRanges[variable.type]));
        state.variables.set(variable, this.#values.unknown("opaque", guessed.get(variable)!));
      } else {
        state.variables.delete(variable);
      }
    }
    return guessed;
  }

  #rangeOf(variable: Variable, state: Reached): Range {
    return state.known.rangeOf(this.#values.integer(variable, state));
  }

  #takeBreaks(firstBreak: number, label: Label): Reached[] {
    const taken: Reached[] = [];
    for (const exit of this.#breaks.splice(firstBreak)) {
      if (exit.label === label) taken.push(exit.state);
      else this.#breaks.push(exit);
    }
    return taken;
  }

  /** `known` held before the paths parted. */
  #join(known: Knowledge, states: readonly State[]): State {
    const paths = states.filter((state) => state !== undefined);
    if (paths.length < 2) return paths[0];
    const variables: Context["variables"] = new Map();
    for (const [variable, first] of paths[0]!.variables) {
      const values: Value[] = paths.map((path) => path.variables.get(variable));
      if (values.every((value) => value === first)) variables.set(variable, first);
      else if (variable.type !== "bool" && !values.includes(undefined)) {
        const range = paths.map((path, at) => path.known.rangeOf(values[at] as Linear)).reduce(hull);
        variables.set(variable, this.#values.unknown("opaque", range));
      }
    }
    return { known, variables, claims: Claims.common(paths) };
  }

  #access(kind: Access["kind"], place: Place, state: Reached): Reached {
    const integer = (expr: Expr) => this.#values.integer(expr, state);
    const byteLength = storageBytes[place.storage];
    const byteOffset = scaled(integer(place.offset), byteLength);
    const cell = { target: place.view, indices: place.indices.map(integer), byteOffset, byteLength };

    let inBounds = ALWAYS;
    for (const guard of place.guards) {
      // A guard usually repeats an index, and an opaque index must be the same unknown in both.
      const index = cell.indices[place.indices.indexOf(guard.index)] ?? integer(guard.index);
      const holds = between(exactly(0), index, integer(guard.extent));
      if (this.#noteOutcome(guard, holds, state.known) !== true) inBounds = both(inBounds, holds);
    }
    const known = inBounds === ALWAYS ? state.known : state.known.given(inBounds);
    if (!known || place.view.memory.kind !== "buffer") return state;

    const block = this.#blocks
      .get(place.view)!
      .map((range, axis) => overlap(range, known.rangeOf(cell.indices[axis]!)));
    if (block.some(isEmpty)) return state;
    const stored = kind === "store" ? undefined : state.claims.blockStoredAt(cell);
    const seesEarlierValue = kind !== "store" && !stored?.every((range, axis) => includes(range, block[axis]!));
    this.#accesses.push({ cell, kind, place, block, known, seesEarlierValue, isInLoop: this.#loopDepth > 0 });
    return kind === "store" ? this.#claim(cell, state, known, state.known.given(inBounds, false)) : state;
  }

  #writeTexel({ texture, coordinates, values }: TextureWrite, state: Reached): Reached {
    for (const value of values) this.#values.of(value, state);
    const indices = coordinates.map((coordinate) => this.#values.integer(coordinate, state));
    const cell = { target: texture, indices, byteOffset: exactly(0), byteLength: 1 };
    return this.#claim(cell, state, state.known, undefined);
  }

  #claim(cell: Cell, state: Reached, stored: Knowledge, dropped: Knowledge | undefined): Reached {
    const claims = state.claims.afterStore(cell, this.#blocks.get(cell.target)!, stored, dropped);
    return { known: state.known, variables: state.variables, claims };
  }

  #blockOf(target: Target): Range[] {
    const level = "firstLevel" in target ? target.firstLevel : 0;
    return target.extents.map((extent) => {
      const length = this.#values.integer(extent, this.#start).constant;
      return rangeBelow(level === 0 ? length : Math.max(1, length >> level));
    });
  }

  #noteOutcome(site: Guard | Compare, condition: Condition, known: Knowledge): boolean | "either" {
    const outcome = !known.given(condition, false) ? true : known.given(condition) ? "either" : false;
    this.#outcomes.set(site, (this.#outcomes.get(site) ?? outcome) === outcome ? outcome : "either");
    return outcome;
  }
}

function fork(state: Reached, known: Knowledge | undefined): State {
  return known && { known, variables: new Map(state.variables), claims: state.claims };
}

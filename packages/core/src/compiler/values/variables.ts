// The mutable variables behind a cell whose value depends on the run: one for each scalar of the widest
// shape that is ever assigned to the cell, or to a field of an object in it.

import type { Variable } from "../../ir/nodes.ts";
import type { Notes } from "../lowering/findings.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { isTiny, type Range, range } from "../numbers/range.ts";
import { Part } from "./part.ts";
import { scatter, slotsOf } from "./scalars.ts";
import { join, lasting, type Shape, shapeOf, signatureOf, withShapeAt } from "./shape.ts";
import type { Value } from "./value.ts";

/** No thread steps one variable by one more often than this, so a counter that starts small needs no shadow. */
const MOST_STEPS = 2 ** 30;

export class Variables {
  readonly whole: Part;

  readonly #notes: Notes;
  readonly #name: string;
  readonly #bornAt: number;
  /** What has been assigned, not counting steps by one. */
  #assigned: Shape;

  constructor(lowering: Lowering, notes: Notes, name: string, bornAt: number, value: Value) {
    this.#notes = notes;
    this.#name = name;
    this.#bornAt = bornAt;
    const held = notes.held?.era === lowering.findings.era ? notes.held.shape : undefined;
    const wanted = this.#shapeToHold(lowering, value);
    this.#assigned = held ? this.#widened(lowering, held, wanted) : wanted;
    this.#remember(lowering, held ? notes.held!.pass : lowering.findings.pass);

    const shape = this.#shape;
    const scalars = scatter(lowering, value, shape);
    const variables = slotsOf(lowering, shape).map(({ suffix }, k) => lowering.block.var(name + suffix, scalars[k]!));
    this.whole = new Part(this, notes, [], shape);
    this.whole.layOut(lowering, shape, variables);
    this.whole.noteAssigned(lowering, value);
  }

  /** `step` bounds the change, when the value is the old one plus something. */
  assign(lowering: Lowering, part: Part, value: Value, step?: Range): void {
    if (step && step.low >= -1 && step.high <= 1 && this.#assigned.kind === "integer") this.#step(lowering, step);
    else this.#admit(lowering, part, value);
    // Rounding errors would gather in a shadow that goes round a loop.
    const isCarried = lowering.flow.loopsBetween(this.#bornAt) && !(step && isTiny(step));
    const scalars = scatter(lowering, value, part.shape, isCarried ? "precise" : "as they are");
    for (const [k, variable] of part.variables.entries()) lowering.block.assign(variable, scalars[k]!);
    part.noteAssigned(lowering, value);
  }

  get #shape(): Shape {
    const shape = this.#assigned;
    if (shape.kind !== "integer") return shape;
    const { stepsDown, stepsUp } = this.#notes;
    const { low, high } = shape.range;
    return { ...shape, range: range(stepsDown ? low - MOST_STEPS : low, stepsUp ? high + MOST_STEPS : high) };
  }

  /** Widens a part to hold `value`. */
  #admit(lowering: Lowering, part: Part, value: Value): void {
    const before = part === this.whole ? this.#assigned : part.shape;
    const after = this.#widened(lowering, before, this.#shapeToHold(lowering, value));
    if (signatureOf(after) === signatureOf(before)) return;
    this.#assigned = withShapeAt(this.#assigned, part.path, after);
    if (signatureOf(lasting(after)) !== signatureOf(lasting(before))) {
      this.#remember(lowering, this.#notes.held!.pass);
      this.#startOver(lowering);
    } else {
      this.whole.layOut(lowering, this.#shape, this.whole.variables);
    }
  }

  #step(lowering: Lowering, { low, high }: Range): void {
    const notes = this.#notes;
    if ((low >= 0 || notes.stepsDown) && (high <= 0 || notes.stepsUp)) return;
    notes.stepsDown ||= low < 0;
    notes.stepsUp ||= high > 0;
    this.#startOver(lowering);
  }

  #shapeToHold(lowering: Lowering, value: Value): Shape {
    const shape = shapeOf(lowering, value);
    if (lowering.flow.loopsBetween(this.#bornAt) && signatureOf(lasting(shape)) !== signatureOf(shape)) {
      lowering.fail(
        `\`${this.#name}\` cannot carry a derived view, an inner function or a new local array from one turn of a loop ` +
          "to the next. Keep an index in the variable instead, and derive the view from that. " +
          "Make local arrays before the loop, and swap them: [previous, current] = [current, previous].",
      );
    }
    return shape;
  }

  #widened(lowering: Lowering, before: Shape, wanted: Shape): Shape {
    const { held } = this.#notes;
    return join(lowering, before, wanted, held !== undefined && held.pass < lowering.findings.pass);
  }

  /** Notes the shape for the next pass, and the pass in which there first was one. */
  #remember({ findings }: Lowering, pass: number): void {
    this.#notes.held = { shape: lasting(this.#assigned), pass, era: findings.era };
  }

  // This pass's output will be thrown away, but going on in the wider shape saves passes.
  #startOver(lowering: Lowering): void {
    lowering.findings.revise("shapes");
    const shape = this.#shape;
    const variables = slotsOf(lowering, shape).map(
      ({ type }): Variable => ({ kind: "variable", type, name: this.#name, mutable: true }),
    );
    this.whole.layOut(lowering, shape, variables);
  }
}

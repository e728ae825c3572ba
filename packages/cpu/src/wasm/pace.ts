// Holds the engine to the order in which code was written. V8 leaves loads in order but computes
// everything else as late as it can, which does two kinds of harm. A sum of many terms first loads
// them all, and spills most. And a gang's vectors are computed one after another, each a long chain
// of waits, instead of side by side. So here and there this adds a branch that is never taken and
// that uses the results so far, which makes them due by then.

import { LOW_MARGIN } from "../heap/layout.ts";
import { forEachInstruction, type Instruction, inputsOf, type Region, type Value } from "./code.ts";
import type { FunctionBuilder } from "./function-builder.ts";
import { livenessOf } from "./liveness.ts";

const VECTOR_REGISTERS = 14;
/** However full the registers are, this many loads go between two branches. */
const LEAST_LOADS = 6;
/** Between two branches, the most operations that each wait for the one before. */
const LONGEST_CHAIN = 8;

/** A vector, and the others of its region that are alive just before it. */
interface Checkpoint {
  readonly value: Value;
  readonly alive: readonly Value[];
}

/** `spare` points to 16 bytes above the heap's low margin. */
export function pace(code: FunctionBuilder, spare: Value, hasSeveralVectors: boolean): void {
  const { live } = livenessOf(code.root);
  const regions = new Set<Region>();
  forEachInstruction(code.root, (_, region) => region.loops > 0 && regions.add(region));

  let branches = 0;
  const makeDue = (alive: readonly Value[]) => {
    const results = alive.filter((value) => !isLoad(value) && value.op !== "get");
    if (results.length === 0) return;
    // Each test is different, or the engine would know its outcome from the one before.
    const never = code.read("i32.eq", [], [spare, code.int(branches++ % LOW_MARGIN)], false);
    code.if(never, () => {
      for (const result of results) code.effect("unreached.store", [0, 0], spare, result);
    });
  };
  for (const region of regions) {
    const checkpoints = checkpointsIn(region.body.filter((instruction) => live.has(instruction)));
    const forLoads = amongLoads(checkpoints.filter(({ value }) => isLoad(value)));
    const chosen = hasSeveralVectors ? alongChains(checkpoints, new Set(forLoads)) : forLoads;
    const aliveBefore = new Map<Instruction, readonly Value[]>(chosen.map(({ value, alive }) => [value, alive]));
    code.amend(region, (instruction) => makeDue(aliveBefore.get(instruction) ?? []));
  }
}

function isLoad({ op, args }: Value): boolean {
  return op.startsWith("v128.load") && args.length === 1;
}

function checkpointsIn(body: readonly Instruction[]): Checkpoint[] {
  const checkpoints: Checkpoint[] = [];
  const own = new Set(body);
  const alive = new Set<Value>();
  for (const instruction of body.toReversed()) {
    if (instruction.kind === "value") alive.delete(instruction);
    for (const input of inputsOf(instruction)) if (input.type === "v128" && own.has(input)) alive.add(input);
    if (instruction.kind === "value" && instruction.type === "v128" && alive.size <= VECTOR_REGISTERS) {
      checkpoints.push({ value: instruction, alive: [...alive] });
    }
  }
  return checkpoints.reverse();
}

/** Goes as far as the registers allow, and then takes the point on the way where the least is alive. */
function amongLoads(checkpoints: readonly Checkpoint[]): Checkpoint[] {
  const chosen: Checkpoint[] = [];
  for (let last = 0; last < checkpoints.length; ) {
    const reach = last + Math.max(LEAST_LOADS, VECTOR_REGISTERS - checkpoints[last]!.alive.length);
    if (reach >= checkpoints.length) break;
    let best = reach;
    for (let at = reach - 1; at >= last + LEAST_LOADS / 2; at--) {
      if (checkpoints[at]!.alive.length < checkpoints[best]!.alive.length) best = at;
    }
    chosen.push(checkpoints[best]!);
    last = best;
  }
  return chosen;
}

/** Gives the points that are `taken`, and one more wherever a chain of operations has grown too long since the last. */
function alongChains(checkpoints: readonly Checkpoint[], taken: ReadonlySet<Checkpoint>): Checkpoint[] {
  const chosen: Checkpoint[] = [];
  const chains = new Map<Value, number>();
  const chainTo = ({ args }: Value) => 1 + Math.max(0, ...args.map((arg) => chains.get(arg) ?? 0));
  for (const checkpoint of checkpoints) {
    if (taken.has(checkpoint) || chainTo(checkpoint.value) > LONGEST_CHAIN) {
      chosen.push(checkpoint);
      chains.clear();
    }
    chains.set(checkpoint.value, chainTo(checkpoint.value));
  }
  return chosen;
}

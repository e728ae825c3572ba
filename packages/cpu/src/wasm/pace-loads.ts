// Keeps long runs of loads from overflowing the registers. V8 leaves loads in order but computes
// everything else as late as it can, so a sum of many terms first loads them all, and spills most.
// Every few loads this adds a branch that is never taken and that uses the results so far, which
// makes them due by then.

import { LOW_MARGIN } from "../heap/layout.ts";
import { forEachInstruction, type Instruction, inputsOf, type Region, type Value } from "./code.ts";
import type { FunctionBuilder } from "./function-builder.ts";
import { livenessOf } from "./liveness.ts";

const VECTOR_REGISTERS = 14;
/** However full the registers are, this many loads go between two branches. */
const LEAST_LOADS = 6;

/** A load, and the vectors of its region that are alive just before it. */
interface Checkpoint {
  readonly load: Instruction;
  readonly alive: readonly Value[];
}

/** `spare` points to 16 bytes above the heap's low margin. */
export function paceLoads(code: FunctionBuilder, spare: Value): void {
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
      for (const result of results) code.effect("v128.store", [0, 0], spare, result);
    });
  };
  for (const region of regions) {
    const checkpoints = chooseAmong(checkpointsIn(region.body.filter((instruction) => live.has(instruction))));
    const aliveBefore = new Map(checkpoints.map(({ load, alive }) => [load, alive]));
    code.amend(region, (instruction) => makeDue(aliveBefore.get(instruction) ?? []));
  }
}

function isLoad(instruction: Instruction): boolean {
  return instruction.kind === "value" && instruction.op.startsWith("v128.load") && instruction.args.length === 1;
}

function checkpointsIn(body: readonly Instruction[]): Checkpoint[] {
  const checkpoints: Checkpoint[] = [];
  const own = new Set(body);
  const alive = new Set<Value>();
  for (const instruction of body.toReversed()) {
    if (instruction.kind === "value") alive.delete(instruction);
    for (const input of inputsOf(instruction)) if (input.type === "v128" && own.has(input)) alive.add(input);
    if (isLoad(instruction) && alive.size <= VECTOR_REGISTERS)
      checkpoints.push({ load: instruction, alive: [...alive] });
  }
  return checkpoints.reverse();
}

/** Goes as far as the registers allow, and then takes the point on the way where the least is alive. */
function chooseAmong(checkpoints: readonly Checkpoint[]): Checkpoint[] {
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

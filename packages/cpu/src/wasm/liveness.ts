// Finds the instructions that an effect or a branch depends on. The rest are never encoded.

import { type Cell, forEachInstruction, type Instruction, inputsOf, type Region, type Value } from "./code.ts";

export interface Liveness {
  /** Each live instruction, with the region that it stands in. */
  readonly live: ReadonlyMap<Instruction, Region>;
  /** For each value, the region of each use. */
  readonly uses: ReadonlyMap<Value, readonly Region[]>;
}

export function livenessOf(root: Region): Liveness {
  const live = new Map<Instruction, Region>();
  const uses = new Map<Value, Region[]>();
  const unreadSets = new Map<Cell, [Instruction, Region][]>();

  forEachInstruction(root, (instruction, region) => {
    if (instruction.kind === "set") append(unreadSets, instruction.cell, [instruction, region]);
    else if (instruction.kind !== "value" || instruction.motion === "effect") live.set(instruction, region);
  });

  // Iterating a map also visits what is added on the way.
  for (const [instruction, region] of live) {
    for (const input of inputsOf(instruction)) {
      append(uses, input, region);
      live.set(input, input.region);
    }
    if (instruction.kind !== "value" || !instruction.cell) continue;
    for (const [set, where] of unreadSets.get(instruction.cell) ?? []) live.set(set, where);
    unreadSets.delete(instruction.cell);
  }
  return { live, uses };
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const items = lists.get(key);
  if (items) items.push(item);
  else lists.set(key, [item]);
}

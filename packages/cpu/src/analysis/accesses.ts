// How the lanes of a vector lie in memory at each access.

import { expressionsOf, forEachSubexpression, type Place, storageBytes } from "@ampflow/core/internal";
import type { Addresses } from "../lowering/addresses.ts";
import type { Divergence } from "./divergence.ts";
import type { Step, Variation } from "./variation.ts";

/** `interleaved` is a small constant stride, such as that of a struct's field or a pixel's channel. */
export type Pattern = "uniform" | "contiguous" | "interleaved" | "strided" | "scattered";

export interface Access {
  readonly kind: "load" | "store" | "atomic";
  readonly place: Place;
  readonly pattern: Pattern;
  /** Of its address, in bytes. */
  readonly variation: Variation;
  /** How many loops hold it. */
  readonly loops: number;
}

export const MAX_INTERLEAVED_BYTES = 64;

export function accessesIn(divergence: Divergence, addresses: Addresses): Access[] {
  const accesses: Access[] = [];
  for (const { statement, scope } of divergence.statements) {
    const loops = scope.path.filter(({ owner }) => owner.kind === "loop").length;
    const add = (kind: Access["kind"], place: Place) => {
      const variation = divergence.of(addresses.byteOffset(place));
      accesses.push({
        kind,
        place,
        pattern: patternOf(variation.lanes, storageBytes[place.storage]),
        variation,
        loops,
      });
    };
    for (const expr of expressionsOf(statement)) {
      forEachSubexpression(expr, (node) => node.kind === "load" && add("load", node.place));
    }
    if (statement.kind === "store" || statement.kind === "atomic") add(statement.kind, statement.place);
  }
  return accesses;
}

function patternOf(step: Step, size: number): Pattern {
  if (typeof step !== "number") return step === "strided" ? "strided" : "scattered";
  if (step === 0) return "uniform";
  if (Math.abs(step) === size) return "contiguous";
  return step > 0 && step <= MAX_INTERLEAVED_BYTES ? "interleaved" : "strided";
}

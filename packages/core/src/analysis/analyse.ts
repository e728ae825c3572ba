// The trace of a launch, remembered by its domain and the few arguments that matter.

import type { Launch } from "../compiler/launch.ts";
import type { Compare, Kernel } from "../ir/nodes.ts";
import { memoise } from "../memoise.ts";
import { simplify } from "../passes/simplify/simplify.ts";
import { relevanceIn } from "./relevance.ts";
import { type Trace, trace } from "./trace.ts";

/** One object serves all launches that are alike, so what follows from it can be cached on it. */
export interface Analysis extends Trace {
  /** The launch's kernel, simplified. The trace refers to its nodes. */
  readonly kernel: Kernel;
  readonly positionTests: readonly Compare[];
}

const MAX_REMEMBERED = 64;

class Analyser {
  readonly #kernel: Kernel;
  readonly #slots: readonly number[];
  readonly #positionTests: readonly Compare[];
  readonly #byHash = new Map<number, { readonly key: readonly number[]; readonly analysis: Analysis }>();
  /** A launch is asked about when it is recorded and again when it is run, perhaps many launches later. */
  readonly #byLaunch = new WeakMap<Launch, Analysis>();

  constructor(kernel: Kernel) {
    this.#kernel = simplify(kernel);
    ({ slots: this.#slots, positionTests: this.#positionTests } = relevanceIn(this.#kernel));
  }

  analyse(launch: Launch): Analysis {
    const { extent, args } = launch;
    let hash = 0;
    for (const length of extent) hash = mix(hash, length);
    for (const slot of this.#slots) hash = mix(hash, args[slot]!);

    const entry = this.#byHash.get(hash);
    if (entry && this.#matches(entry.key, launch)) return entry.analysis;
    return this.#byLaunch.get(launch) ?? this.#analyseAfresh(launch, hash);
  }

  #matches(key: readonly number[], { extent, args }: Launch): boolean {
    let at = 0;
    for (const length of extent) if (key[at++] !== length) return false;
    for (const slot of this.#slots) if (key[at++] !== args[slot]) return false;
    return true;
  }

  #analyseAfresh(launch: Launch, hash: number): Analysis {
    const kernel = this.#kernel;
    const { extent } = launch;
    const args = new Map(this.#slots.map((slot) => [slot, launch.args[slot]!]));
    const traced = trace(kernel, { extent, tile: kernel.tile, args });
    const analysis = Object.assign(traced, { kernel, positionTests: this.#positionTests });

    if (this.#byHash.size >= MAX_REMEMBERED) this.#byHash.delete(this.#byHash.keys().next().value!);
    this.#byHash.set(hash, { key: [...extent, ...args.values()], analysis });
    this.#byLaunch.set(launch, analysis);
    return analysis;
  }
}

/** Stays a small integer, which engines keep unboxed. */
function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x2c1b3c6d);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
}

const analyserOf = memoise((kernel: Kernel) => new Analyser(kernel));

export function analyse(launch: Launch): Analysis {
  return analyserOf(launch.kernel).analyse(launch);
}

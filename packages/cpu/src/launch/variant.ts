// One WebAssembly module for a kernel. A kernel has a few, each for a kind of launch.

import type { Kernel } from "@ampflow/core/internal";
import { type Axes, type Gang, SCALAR } from "../analysis/gang.ts";
import type { Answers } from "../analysis/interior.ts";
import { assume } from "../lowering/assume.ts";
import { compileDriver } from "../vectorise/driver.ts";
import { compileSweep, type Sweep } from "../vectorise/sweep.ts";
import { encodeModule } from "../wasm/encode-module.ts";
import type { Features } from "../wasm/features.ts";

/** What a variant is compiled for. Only the answers limit where it gives right results. */
export interface Specification {
  readonly axes: Axes;
  readonly edge: Gang;
  readonly hasLongLoops: boolean;
  /** Absent for launches that are too small to repay compiling an interior. */
  readonly interior: { readonly answers: Answers; readonly largest: Gang } | undefined;
}

export type Run = (record: number, thread: number, chunk: number) => void;

export interface Variant {
  /** Unique in the process: workers keep their instances under it. */
  readonly id: number;
  readonly specification: Specification;
  readonly edge: Sweep;
  readonly interior: Sweep | undefined;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly scratchBytes: number;
  /** The calling thread's instance, once it has one. */
  run: Run | undefined;
}

let variants = 0;

export function compileVariant(kernel: Kernel, specification: Specification, features: Features): Variant {
  const { axes, hasLongLoops, interior: wanted } = specification;
  const shared = { features, axes, hasLongLoops };
  const interior =
    wanted && compileSweep(assume(kernel, wanted.answers), { ...shared, largest: wanted.largest, isRagged: false });
  // An edge has more masks and checks, so vectors that do not pay in the interior do not pay there.
  const isScalar = !kernel.tile && wanted && wanted.largest.lanes > 1 && interior!.arrangements[0]!.gang.lanes === 1;
  const edge = compileSweep(kernel, { ...shared, largest: isScalar ? SCALAR : specification.edge, isRagged: true });

  const sweeps = interior ? [edge, interior] : [edge];
  const functions = [compileDriver(kernel, interior?.grain, features), ...sweeps.map(({ encoded }) => encoded)];
  const scratchBytes = Math.max(...sweeps.map((sweep) => sweep.scratchBytes));
  const bytes = encodeModule(functions, features.isShared);
  return { id: ++variants, specification, edge, interior, bytes, scratchBytes, run: undefined };
}

/** Gives a promise only where the engine will not compile a module this large at once, as on a page's main thread. */
export function instantiate(variant: Variant, memory: WebAssembly.Memory): Promise<void> | undefined {
  const imports = { heap: { memory } };
  const adopt = ({ exports }: WebAssembly.Instance) => {
    variant.run = exports.run as Run;
  };
  try {
    adopt(new WebAssembly.Instance(new WebAssembly.Module(variant.bytes), imports));
    return undefined;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return WebAssembly.instantiate(variant.bytes, imports).then(({ instance }) => adopt(instance));
  }
}

// A kernel on the CPU. Code is generated when a launch needs it, because the launch decides what is
// worth generating: which axis the lanes follow, how large a gang fits, and what holds in the interior.

import { emulateTextures, type Kernel, type Listing, type Program, simplify, sizeOf } from "@ampflow/core/internal";
import { type Axes, chooseAxes, LANES, largestGang, SCALAR, smallestGang } from "../analysis/gang.ts";
import { findInterior, type Interior, type Question, questionsIn } from "../analysis/interior.ts";
import { type Definitions, definitionsIn, type RangeInputs } from "../analysis/ranges.ts";
import { type ThreadWork, threadWork, type Workload, workloadOf } from "../analysis/workload.ts";
import { alignUp } from "../heap/layout.ts";
import type { Features } from "../wasm/features.ts";
import { cutIntoChunks } from "./chunks.ts";
import { listingOf } from "./listing.ts";
import { packGeometry, RecordLayout } from "./record.ts";
import { compileVariant, type Specification, type Variant } from "./variant.ts";

/** How to run one launch. */
export interface Plan {
  readonly variant: Variant;
  readonly geometry: readonly number[];
  readonly chunks: number;
  /** An estimate for the whole launch, or infinity when its loops have no known bound. */
  readonly operations: number;
}

/** A plan holds for every launch with this extent and these of its arguments. */
interface CachedPlan {
  readonly plan: Plan;
  readonly extent: readonly number[];
  readonly args: readonly (readonly [slot: number, value: number])[];
}

/** A launch with fewer operations runs in a few microseconds either way. */
const INTERIOR_OPERATIONS = 20_000;
/** A thread with more operations is worth a worker to itself. */
const HEAVY_THREAD_OPERATIONS = 100_000;
/** A thread with more operations runs for milliseconds. */
const LONG_THREAD_OPERATIONS = 10_000_000;
/** Past this many, launches share variants that assume nothing. */
const MAX_VARIANTS = 12;
const MAX_PLANS = 16;
/** The length along each axis, in cells, of the launch that a listing describes before there has been one. */
const TYPICAL_CELLS = 1024;

export class CpuProgram implements Program {
  readonly kernel: Kernel;
  readonly layout: RecordLayout;
  readonly #features: Features;
  readonly #threads: number;
  readonly #definitions: Definitions;
  readonly #workload: Workload;
  readonly #variants = new Map<string, Variant>();
  /** The newest first. */
  readonly #plans: CachedPlan[] = [];
  #questions: readonly Question[] | undefined;

  constructor(kernel: Kernel, features: Features, threads: number) {
    this.kernel = simplify(emulateTextures(kernel));
    this.layout = new RecordLayout(this.kernel);
    this.#features = features;
    this.#threads = threads;
    this.#definitions = definitionsIn(this.kernel);
    this.#workload = workloadOf(this.kernel.body);
  }

  plan(extent: readonly number[], args: readonly number[]): Plan {
    for (const cached of this.#plans) if (fits(cached, extent, args)) return cached.plan;

    const used = new Map<number, number>();
    const plan = this.#newPlan(extent, ({ slot }) => used.set(slot, args[slot]!).get(slot)!);
    if (this.#plans.unshift({ plan, extent: [...extent], args: [...used] }) > MAX_PLANS) this.#plans.pop();
    return plan;
  }

  listing(): Listing {
    const { rank, tile } = this.kernel;
    const typical = Array.from({ length: rank }, (_, axis) => TYPICAL_CELLS * (tile?.[axis] ?? 1));
    return listingOf(this.kernel, (this.#plans[0]?.plan ?? this.#newPlan(typical, () => TYPICAL_CELLS)).variant);
  }

  #newPlan(extent: readonly number[], argument: RangeInputs["argument"]): Plan {
    const { tile } = this.kernel;
    const inputs = { definitions: this.#definitions, tile, extent, argument };
    const cells = extent.map((length, axis) => length / (tile?.[axis] ?? 1));
    const work = threadWork(this.#workload, inputs, cells);
    const operations = work.operations * sizeOf(extent);
    const axes = chooseAxes(tile ?? extent);
    const interior = operations >= INTERIOR_OPERATIONS ? this.#interiorOf(inputs, cells, axes) : undefined;
    const variant = this.#variant(this.#specify(extent, axes, work, interior));

    const { grain, arrangements } = variant.interior ?? variant.edge;
    const width = tile ? undefined : arrangements[0]!.stripWidth;
    const chunks = cutIntoChunks({
      cells,
      operationsPerCell: operations / sizeOf(cells),
      isBounded: work.isBounded,
      threads: this.#threads,
      grain,
      interior: interior?.box,
      strip: width ? { axis: axes.lane, width } : undefined,
    });
    return {
      variant,
      geometry: packGeometry(chunks.map((geometry, axis) => ({ ...geometry, extent: extent[axis]! }))),
      chunks: sizeOf(chunks.map((axis) => axis.chunks)),
      operations: work.isBounded ? operations : Infinity,
    };
  }

  #specify(extent: readonly number[], axes: Axes, work: ThreadWork, interior: Interior | undefined): Specification {
    const hasLongLoops = !work.isBounded || work.operations > LONG_THREAD_OPERATIONS;
    if (this.kernel.tile) {
      return { axes, hasLongLoops, edge: SCALAR, interior: interior && { answers: interior.answers, largest: SCALAR } };
    }
    // A few long threads are better spread over the cores than packed into one gang.
    const share = work.operations > HEAVY_THREAD_OPERATIONS ? sizeOf(extent) / this.#threads : Infinity;
    const edge = smallestGang(Math.min(share, extent[axes.lane]!));
    if (!interior) return { axes, hasLongLoops, edge, interior };

    const lengths = interior.box.map(([first, last]) => last + 1 - first);
    const width = Math.min(share, lengths[axes.lane]!);
    const height = axes.row === undefined ? 1 : Math.min(share / Math.min(width, 2 * LANES), lengths[axes.row]!);
    return { axes, hasLongLoops, edge, interior: { answers: interior.answers, largest: largestGang(width, height) } };
  }

  #interiorOf(inputs: RangeInputs, cells: readonly number[], { lane }: Axes): Interior | undefined {
    this.#questions ??= questionsIn(this.kernel, this.#definitions);
    const { box, answers } = findInterior(this.#questions, inputs, cells);
    if (this.kernel.tile) return answers.size > 0 ? { box, answers } : undefined;
    // The edge takes a whole vector anyway, and this keeps the interior's vectors aligned.
    const [start, last] = box[lane]!;
    return { box: box.with(lane, [Math.min(alignUp(start, LANES), last), last]), answers };
  }

  #variant(specification: Specification): Variant {
    const { interior } = specification;
    const answers = interior?.answers.size ? this.#questions!.map((question) => interior.answers.get(question)) : [];
    const key = JSON.stringify([{ ...specification, interior: interior?.largest }, answers]);
    const known = this.#variants.get(key);
    if (known) return known;
    if (answers.length > 0 && this.#variants.size >= MAX_VARIANTS) {
      return this.#variant({ ...specification, interior: { ...interior!, answers: new Map() } });
    }
    const variant = compileVariant(this.kernel, specification, this.#features);
    this.#variants.set(key, variant);
    return variant;
  }
}

function fits(cached: CachedPlan, extent: readonly number[], args: readonly number[]): boolean {
  for (let axis = 0; axis < extent.length; axis++) if (cached.extent[axis] !== extent[axis]) return false;
  for (const [slot, value] of cached.args) if (!Object.is(args[slot], value)) return false;
  return true;
}

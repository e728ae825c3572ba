// A kernel on the CPU. Code is generated when a launch needs it, because the launch decides what is
// worth generating: which axis the lanes follow, how large a gang fits, and what holds in the interior.

import { emulateTextures, type Kernel, type Listing, type Program, simplify } from "@ampflow/core/internal";
import { type Axes, chooseAxes, LANES, largestGang, SCALAR, smallestGang } from "../analysis/gang.ts";
import { findInterior, type Interior, type Question, questionsIn } from "../analysis/interior.ts";
import { type Definitions, definitionsIn, type RangeInputs } from "../analysis/ranges.ts";
import { threadWork, type Workload, workloadOf } from "../analysis/workload.ts";
import { alignUp } from "../heap/layout.ts";
import type { Features } from "../wasm/features.ts";
import { chunkShape } from "./chunks.ts";
import { listingOf } from "./listing.ts";
import { type AxisGeometry, packGeometry, RecordLayout } from "./record.ts";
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
    const { operations: perThread, isBounded } = threadWork(this.#workload, inputs, cells);
    const operations = perThread * product(extent);

    const axes = chooseAxes(tile ?? extent);
    const interior = operations >= INTERIOR_OPERATIONS ? this.#interiorOf(inputs, cells, axes) : undefined;
    const lengthOf = (axis: number | undefined) =>
      axis === undefined ? 1 : interior!.box[axis]![1] + 1 - interior!.box[axis]![0];
    const variant = this.#variant({
      axes,
      edge: smallestGang((tile ?? extent)[axes.lane]!),
      hasLongLoops: !isBounded || perThread > LONG_THREAD_OPERATIONS,
      interior: interior && {
        answers: interior.answers,
        largest: tile ? SCALAR : largestGang(lengthOf(axes.lane), lengthOf(axes.row)),
      },
    });

    const { grain, arrangements } = variant.interior ?? variant.edge;
    const width = tile ? undefined : arrangements[0]!.stripWidth;
    const strip = width ? { axis: axes.lane, width } : undefined;
    const operationsPerCell = operations / product(cells);
    const shape = chunkShape({ cells, operationsPerCell, isBounded, threads: this.#threads, grain, strip });
    const geometry = cells.map((length, axis): AxisGeometry => {
      const [interiorStart, last] = interior?.box[axis] ?? [0, -1];
      const chunkOffset = interiorStart % grain[axis]!;
      const chunks = Math.max(1, Math.ceil((length - chunkOffset) / shape[axis]!));
      return {
        extent: extent[axis]!,
        cells: length,
        chunkOffset,
        chunkCells: shape[axis]!,
        chunks,
        interiorStart,
        interiorEnd: last + 1,
      };
    });
    const chunks = product(geometry.map((axis) => axis.chunks));
    return { variant, geometry: packGeometry(geometry), chunks, operations: isBounded ? operations : Infinity };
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

function product(lengths: readonly number[]): number {
  return lengths.reduce((total, length) => total * length, 1);
}

function fits(cached: CachedPlan, extent: readonly number[], args: readonly number[]): boolean {
  for (let axis = 0; axis < extent.length; axis++) if (cached.extent[axis] !== extent[axis]) return false;
  for (const [slot, value] of cached.args) if (!Object.is(args[slot], value)) return false;
  return true;
}

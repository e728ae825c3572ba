// Describes each step: checks its arguments, works out its shape, and names the algorithm that records it.

import { InvalidArgumentError, type ScalarType } from "@ampflow/core";
import { BOOLEAN, checkValue, formatShape, oneOf, sizeOf } from "@ampflow/core/internal";
import type { Bins } from "../algorithms/bins.ts";
import { cast, filter, map, reverse, withIndex } from "../algorithms/element-wise.ts";
import { gather, scatter } from "../algorithms/gather-scatter.ts";
import { histogram } from "../algorithms/histogram.ts";
import { matmul } from "../algorithms/matmul.ts";
import { refusingRounding } from "../algorithms/overflow.ts";
import { scan } from "../algorithms/scan.ts";
import { sort, sortBy } from "../algorithms/sort.ts";
import { convolve, type EdgeMode, stencil } from "../algorithms/stencil.ts";
import { transpose } from "../algorithms/transpose.ts";
import { zip } from "../algorithms/zip.ts";
import type { Elements } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import type { Step } from "../recording/step.ts";
import {
  ANYTHING,
  type Bound,
  binary,
  commonLayout,
  constant,
  FINITE,
  MAX_ELEMENTS,
  numberOf,
  optionsOf,
  refuse,
  requireKnownShape,
  requireRank,
  SCALAR_TYPE,
  shapeOf,
  unary,
  wholeNumber,
} from "./arguments.ts";
import type { EdgeOptions, HistogramOptions, ScanOptions, SortOptions } from "./options.ts";

const EDGE_MODES: readonly EdgeMode[] = ["clamp", "zero", "wrap", "mirror"];
const MAX_BINS = 2 ** 24;

type Layout = Pick<Step, "shape" | "isFiltered">;

/** `taken` is whatever the user's program could still change: captures, or a type that decides where the flow runs. */
export function step<const Inputs extends readonly Step[], Taken = undefined>(
  name: string,
  inputs: Inputs,
  { shape, isFiltered }: Layout,
  record: (recording: Recording, inputs: { [I in keyof Inputs]: Elements<never> }, taken: Taken) => Elements,
  taken?: Taken,
): Step<Taken> {
  return { name, inputs, shape, isFiltered, record: record as Step<Taken>["record"], take: () => taken as Taken };
}

function fixed(shape: readonly number[]): Layout {
  return { shape, isFiltered: false };
}

function flattened({ shape, isFiltered }: Layout): Layout {
  return { shape: [sizeOf(shape)], isFiltered };
}

export function mapStep(input: Step, bound: Bound, name = "map"): Step {
  return step(name, [input], input, (_, [elements], taken) => map(elements, unary(taken)), bound);
}

export function filterStep(input: Step, bound: Bound): Step {
  const layout = { ...flattened(input), isFiltered: true };
  return step("filter", [input], layout, (_, [elements], taken) => filter(elements, unary(taken)), bound);
}

export function castStep(input: Step, type: ScalarType): Step {
  checkValue("cast", "the type", type, SCALAR_TYPE);
  return step("cast", [input], input, (_, [elements], taken: ScalarType) => cast(elements, taken), type);
}

export function zipStep(inputs: readonly Step[], name = "zip"): Step {
  return step(name, inputs, commonLayout(name, inputs), zip);
}

export function withIndexStep(input: Step): Step {
  return step("withIndex", [input], input, (recording, [elements]) => withIndex(recording, elements));
}

export function reverseStep(input: Step): Step {
  return step("reverse", [input], input, (recording, [elements]) => reverse(recording, elements));
}

export function scanStep(
  input: Step,
  bound: Bound | undefined,
  options: ScanOptions<unknown>,
  segments: Step | undefined,
): Step {
  const { exclusive = false } = options;
  if (bound && exclusive && options.initial === undefined) {
    throw new InvalidArgumentError(
      "scan: an exclusive scan with a function needs `initial`, which is its first result.",
    );
  }
  const inputs = segments ? [input, segments] : [input];
  return step(
    "scan",
    inputs,
    flattened(commonLayout("scan", inputs)),
    (recording, [elements, segments], { bound, initial }) =>
      scan<unknown>(recording, refusingRounding(recording, elements!, initial), {
        combine: bound && binary(bound),
        initial: initial === undefined ? undefined : constant(initial),
        exclusive,
        segments,
      }),
    { bound, initial: options.initial },
  );
}

function isDescending(caller: string, options: unknown): boolean {
  return optionsOf<SortOptions>(caller, options, { descending: BOOLEAN }).descending ?? false;
}

export function sortStep(input: Step, options: unknown): Step {
  if (typeof options === "function") refuse("sort", "no comparator; use sortBy(key) or { descending: true }", options);
  const descending = isDescending("sort", options);
  return step("sort", [input], flattened(input), (recording, [elements]) => sort(recording, elements, descending));
}

export function sortByStep(input: Step, by: Step | Bound, options: unknown): Step {
  const descending = isDescending("sortBy", options);
  if ("callback" in by) {
    return step(
      "sortBy",
      [input],
      flattened(input),
      (recording, [elements], taken) => sortBy(recording, elements, unary<never, number>(taken), descending),
      by,
    );
  }
  const layout = flattened(commonLayout("sortBy", [input, by]));
  return step("sortBy", [input, by], layout, (recording, [elements, keys]) =>
    sortBy(recording, elements, keys, descending),
  );
}

export function gatherStep(input: Step, indices: Step): Step {
  return step("gather", [input, indices], indices, (recording, inputs) => gather(recording, ...inputs));
}

export function scatterStep(input: Step, indices: Step, length: unknown): Step {
  commonLayout("scatter", [input, indices]);
  if (length === undefined && input.isFiltered)
    refuse("scatter", "the length of the result, as the flow is filtered", length);
  const size = numberOf("scatter", "the length", length ?? sizeOf(input.shape), wholeNumber(0, MAX_ELEMENTS));
  return step("scatter", [input, indices], fixed([size]), (recording, inputs) => scatter(recording, ...inputs, size));
}

export function reshapeStep(input: Step, given: unknown, caller = "reshape"): Step {
  requireKnownShape(caller, input);
  const shape = shapeOf(caller, given);
  if (sizeOf(shape) !== sizeOf(input.shape)) {
    throw new InvalidArgumentError(
      `${caller}: ${formatShape(shape)} does not have the ${sizeOf(input.shape)} elements of ${formatShape(input.shape)}.`,
    );
  }
  return step("reshape", [input], fixed(shape), (_, [elements]) => ({ ...elements, shape }));
}

export function transposeStep(input: Step): Step {
  requireRank("transpose", input, [2]);
  return step("transpose", [input], fixed(input.shape.toReversed()), (recording, [elements]) =>
    transpose(recording, elements),
  );
}

function edgeOf(caller: string, options: unknown): EdgeMode {
  return optionsOf<EdgeOptions>(caller, options, { edge: oneOf(...EDGE_MODES) }).edge ?? "clamp";
}

export function stencilStep(input: Step, bound: Bound, options: unknown): Step {
  requireRank("stencil", input, [1, 2]);
  const edge = edgeOf("stencil", options);
  return step(
    "stencil",
    [input],
    input,
    (recording, [elements], taken) => stencil(recording, elements, unary(taken), edge),
    bound,
  );
}

export function convolveStep(input: Step, weights: Step, options: unknown): Step {
  requireRank("convolve", input, [1, 2]);
  requireKnownShape("convolve", weights);
  if (weights.shape.length !== input.shape.length || sizeOf(weights.shape) === 0) {
    throw new InvalidArgumentError(
      `convolve: the weights must have the rank of ${formatShape(input.shape)} and at least one element, got ${formatShape(weights.shape)}.`,
    );
  }
  const edge = edgeOf("convolve", options);
  return step("convolve", [input, weights], input, (recording, inputs) => convolve(recording, ...inputs, edge));
}

export function matmulStep(left: Step, right: Step): Step {
  requireRank("matmul", left, [2]);
  requireRank("matmul", right, [1, 2]);
  requireKnownShape("matmul", right);
  if (left.shape[1] !== right.shape[0]) {
    throw new InvalidArgumentError(
      `matmul: ${formatShape(left.shape)} has ${left.shape[1]} columns, but ${formatShape(right.shape)} has ${right.shape[0]} rows.`,
    );
  }
  const shape = shapeOf("matmul", [left.shape[0], ...right.shape.slice(1)]);
  return step("matmul", [left, right], fixed(shape), (recording, inputs) => matmul(recording, ...inputs));
}

export function histogramStep(input: Step, options: unknown, name: string): Step {
  const bins = binsOf(name, options);
  return step(name, [input], fixed([bins.bins]), (recording, [elements]) => histogram(recording, elements, bins));
}

function binsOf(caller: string, given: unknown): Bins {
  const options = optionsOf<HistogramOptions>(caller, typeof given === "number" ? { bins: given } : given, {
    bins: ANYTHING,
    min: ANYTHING,
    max: ANYTHING,
  });
  const bins = numberOf(caller, "bins", options.bins, wholeNumber(1, MAX_BINS));
  if (options.min === undefined && options.max === undefined) return { bins, min: 0, max: bins, includesMax: false };
  const [min, max] = [numberOf(caller, "min", options.min, FINITE), numberOf(caller, "max", options.max, FINITE)];
  if (min < max && Number.isFinite((max - min) * bins)) return { bins, min, max, includesMax: true };
  throw new InvalidArgumentError(`${caller}: min must be below max, by a finite amount; got ${min} and ${max}.`);
}

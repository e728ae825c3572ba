// Takes the captures of one launch apart, on every launch, so it does as little as it can. What
// decides the generated code becomes a list of tokens, which a cache compares with `===`; the numbers
// and the data that may differ between launches of one kernel are set aside.

import { describeValue } from "../../describe-value.ts";
import { type ElementType, isElementType } from "../../elements/element-type.ts";
import { InvalidArgumentError } from "../../errors.ts";
import { amp } from "../../language/amp.ts";
import { Vector } from "../../language/host-vector.ts";
import { kernelFunctionParts } from "../../language/kernel-function.ts";
import { TileStatic } from "../../language/tile-static.ts";
import { ExtentBase } from "../../shapes/extent.ts";
import { type Capturable, describeCapture, type TextureCapture, type ViewCapture } from "../launch.ts";
import { compilerLimits } from "../limits.ts";
import { MODEST } from "../numbers/range.ts";

/** The first token of each value. `capture-values.ts` reads what follows it. */
export type Tag =
  | "number"
  | "boolean"
  | "undefined"
  | "null"
  | "function"
  | "kernelFunction"
  | "list"
  | "object"
  | "extent"
  | "vector"
  | "elementType"
  | "tileStatic"
  | "amp"
  | "view"
  | "texture"
  | "sampler";

export interface Inputs {
  readonly tokens: unknown[];
  readonly numbers: number[];
  readonly resources: (ViewCapture | TextureCapture)[];
  /** The objects that some tokens only name, in order. */
  readonly named: (ElementType | TileStatic)[];
  count: number;
}

/** Why a value cannot be captured, and the way to it. */
interface Refusal {
  readonly problem: string;
  readonly path: string[];
}

const textOf = Function.prototype.toString;

export function readCaptures(kernel: unknown, captures: unknown): Inputs {
  if (typeof kernel !== "function") {
    throw new InvalidArgumentError(
      `parallelForEach: expected a kernel, a function (index, captures, amp) => ..., got ${describeValue(kernel)}. ` +
        "The arguments are (domain, captures, kernel).",
    );
  }
  if (typeof captures !== "object" || captures === null || !(isPlain(captures) || Array.isArray(captures))) {
    throw new InvalidArgumentError(
      `parallelForEach: expected the captures as a plain object such as { a, b }, got ${describeValue(captures)}.`,
    );
  }
  const inputs: Inputs = { tokens: [], numbers: [], resources: [], named: [], count: 0 };
  const refusal = read(kernel, inputs, 0) ?? read(captures, inputs, 0);
  if (!refusal) return inputs;
  const path = refusal.path.length > 6 ? [...refusal.path.slice(0, 6), "…"] : refusal.path;
  throw new InvalidArgumentError(`The capture \`${path.join(".")}\` ${refusal.problem}.`);
}

export function isModest(dimensions: readonly number[]): boolean {
  let size = 1;
  for (let axis = 0; axis < dimensions.length; axis++) size *= dimensions[axis]!;
  return size <= MODEST;
}

function read(value: unknown, inputs: Inputs, depth: number): Refusal | undefined {
  const { tokens } = inputs;
  if (++inputs.count > compilerLimits.captures) {
    return refuse(`is past the limit of ${compilerLimits.captures} captured values. Put long lists in an arrayView`);
  }
  if (typeof value === "number" || typeof value === "boolean") {
    tokens.push(typeof value);
    inputs.numbers.push(+value);
  } else if (value === undefined || value === null) {
    tokens.push(String(value));
  } else if (typeof value === "function") {
    const parts = kernelFunctionParts(value);
    tokens.push(parts ? "kernelFunction" : "function", textOf.call(parts?.factory ?? value));
    if (parts) return read(parts.captures, inputs, depth);
  } else if (typeof value === "object") {
    return readObject(value, inputs, depth);
  } else {
    return refuse(`is ${describeValue(value)}, and a kernel has no ${typeof value}s. Capture a number instead`);
  }
  return undefined;
}

function readObject(value: object, inputs: Inputs, depth: number): Refusal | undefined {
  const { tokens, numbers, named } = inputs;
  if (describeCapture in value) {
    readResource(value as Capturable, inputs);
  } else if (value instanceof ExtentBase) {
    tokens.push("extent", value.rank);
    numbers.push(...value.dimensions);
  } else if (value instanceof TileStatic) {
    tokens.push("tileStatic", value.type.name, value.shape.join(), named.indexOf(value));
    named.push(value);
  } else if (value instanceof Vector) {
    tokens.push("vector", value.type);
    numbers.push(...value.components);
  } else if (value === amp) {
    tokens.push("amp");
  } else if (isElementType(value)) {
    tokens.push("elementType", value.name);
    named.push(value);
  } else if (Array.isArray(value) || isPlain(value)) {
    return readItems(value as Record<string, unknown>, inputs, depth);
  } else {
    return refuse(`is ${describeValue(value)}, which a kernel cannot read. ${adviceOn(value)}`);
  }
  return undefined;
}

function readItems(value: Record<string, unknown>, inputs: Inputs, depth: number): Refusal | undefined {
  if (depth >= compilerLimits.captureDepth) {
    return refuse(`contains itself, or is nested more than ${compilerLimits.captureDepth} deep`);
  }
  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const length = keys ? keys.length : (value.length as number);
  inputs.tokens.push(keys ? "object" : "list", length);
  for (let position = 0; position < length; position++) {
    const key = keys ? keys[position]! : position;
    if (keys) inputs.tokens.push(key);
    const refusal = read(value[key], inputs, depth + 1);
    if (refusal) return { ...refusal, path: [String(key), ...refusal.path] };
  }
  return undefined;
}

function readResource(value: Capturable, { tokens, numbers, resources }: Inputs): void {
  const capture = value[describeCapture]();
  if (capture.kind === "sampler") {
    tokens.push("sampler", capture.filter, capture.address, capture.native);
    numbers.push(...capture.border);
    return;
  }
  let firstOfSource = 0;
  while (firstOfSource < resources.length && resources[firstOfSource]!.source !== capture.source) firstOfSource++;
  resources.push(capture);
  tokens.push(capture.kind, firstOfSource, capture.elementType.name, capture.shape.length);
  if (capture.kind === "view") tokens.push(capture.isReadonly, isModest(capture.shape));
  else tokens.push(capture.format.bits, capture.firstLevel, capture.levelCount, capture.access);
}

// An object from another realm has that realm's Object.prototype.
function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function adviceOn(value: object): string {
  if (ArrayBuffer.isView(value)) return "Wrap it: arrayView(data)";
  if (value instanceof Promise) return "Await it first";
  return "Capture the numbers and views that it holds, in a plain object";
}

function refuse(problem: string): Refusal {
  return { problem, path: [] };
}

// What a kernel takes from each launch, and what it assumes of the launches that may reuse it.

import * as ir from "../../ir/build.ts";
import { meaningOf, type Operation } from "../../ir/evaluate.ts";
import type { BufferMemory, Expr, NumberType, Param, Variable, View } from "../../ir/nodes.ts";
import type { TextureBinding } from "../../ir/texture-nodes.ts";
import { operandsOf } from "../../ir/walk.ts";
import { I32, includes, MODEST, type Range, range, U32 } from "../numbers/range.ts";
import type { CapturedNumber, Integer } from "../values/value.ts";
import type { Inputs } from "./read-captures.ts";

/** Finds one number among the inputs of a launch. */
export type Reader = (inputs: Inputs) => number;

/** Whether the inputs of a launch are as the kernel assumes. */
export type Assumption = (inputs: Inputs) => boolean;

/** The ranges among which captured integers are told apart. A change of class compiles again. */
export const integerClasses = {
  bySize: [range(-MODEST, MODEST), I32, U32],
  bySign: [range(0, I32.high), I32, U32],
} as const;

/** The first of the ranges that holds a whole number, or `undefined` for a float. */
function classOf(value: number, classes: readonly Range[]): Range | undefined {
  if (!Number.isInteger(value)) return undefined;
  for (const bounds of classes) if (includes(bounds, value)) return bounds;
  return undefined;
}

// The cache keeps these functions, so they are made out here, where they cannot hold on to any data.
export const readers = {
  number:
    (position: number): Reader =>
    (inputs) =>
      inputs.numbers[position]!,
  extent:
    (resource: number, axis: number): Reader =>
    (inputs) =>
      inputs.resources[resource]!.shape[axis]!,
  stride:
    (resource: number, axis: number): Reader =>
    (inputs) => {
      const view = inputs.resources[resource]!;
      return view.kind === "view" ? view.strides[axis]! : 0;
    },
  origin:
    (resource: number): Reader =>
    (inputs) => {
      const view = inputs.resources[resource]!;
      return view.kind === "view" ? view.byteOffset / view.elementType.alignment : 0;
    },
};

const assumptions = {
  hasClass:
    (position: number, classes: readonly Range[], expected: Range | undefined): Assumption =>
    (inputs) =>
      classOf(inputs.numbers[position]!, classes) === expected,
  equals:
    (read: Reader, expected: number): Assumption =>
    (inputs) =>
      Object.is(read(inputs), expected),
};

export class Bindings {
  readonly inputs: Inputs;
  readonly params = new Map<Param, Reader>();
  /** Each with its position among the resources of the inputs. */
  readonly buffers = new Map<BufferMemory, number>();
  readonly views = new Map<View, number>();
  readonly textures = new Map<TextureBinding, number>();
  readonly assumptions = new Map<unknown, Assumption>();

  readonly #classes: readonly Range[];

  constructor(inputs: Inputs, classes: readonly Range[]) {
    this.#classes = classes;
    this.inputs = inputs;
  }

  param(name: string, type: NumberType, read: Reader): Param {
    const param: Param = { kind: "param", type, name, slot: this.params.size };
    this.params.set(param, read);
    return param;
  }

  /** The buffer of the source that is first seen at this resource. */
  buffer(name: string, resource: number): BufferMemory {
    for (const [buffer, first] of this.buffers) if (first === resource) return buffer;
    const buffer: BufferMemory = { kind: "buffer", name, slot: this.buffers.size };
    this.buffers.set(buffer, resource);
    return buffer;
  }

  number(name: string, position: number, kind: "any" | "float" | "double" = "any"): CapturedNumber {
    const params = new Map<NumberType, Param>();
    const param = (type: NumberType) => {
      if (!params.has(type)) params.set(type, this.param(name, type, readers.number(position)));
      return params.get(type)!;
    };
    const asInteger = (): Integer | undefined => {
      if (kind !== "any") return undefined;
      const bounds = classOf(this.inputs.numbers[position]!, this.#classes);
      this.assumptions.set(position, assumptions.hasClass(position, this.#classes, bounds));
      if (bounds === U32) return { kind: "integer", bits: param("u32"), range: bounds, signedness: "unsigned" };
      return bounds && { kind: "integer", bits: param("i32"), range: bounds, signedness: "signed" };
    };
    return { kind: "captured", isDouble: kind === "double", asInteger, asFloat: param };
  }

  /** The value of an expression over parameters alone. The kernel then serves only launches that agree on them. */
  pin(expr: Expr, definitions: ReadonlyMap<Variable, Expr>): number | undefined {
    const values = new Map<Expr, number | undefined>();
    const compute = (node: Expr): number | undefined => {
      if (node.kind === "constant") return node.value;
      if (node.kind === "param") return ir.constant(node.type, this.params.get(node)!(this.inputs)).value;
      if (node.kind === "variable") return definitions.has(node) ? evaluate(definitions.get(node)!) : undefined;
      if (node.kind === "coordinate" || node.kind === "load") return undefined;
      const operands = operandsOf(node).map(evaluate);
      return operands.includes(undefined) ? undefined : meaningOf(node as Operation)(...(operands as number[]));
    };
    const evaluate = (node: Expr) => {
      if (!values.has(node)) values.set(node, compute(node));
      return values.get(node);
    };
    const value = evaluate(expr);
    if (value === undefined) return undefined;
    for (const node of values.keys()) {
      const read = node.kind === "param" && this.params.get(node);
      if (read) this.assumptions.set(node, assumptions.equals(read, read(this.inputs)));
    }
    return value;
  }
}

import type * as Jax from "@jax-js/jax";
import type * as TensorFlow from "@tensorflow/tfjs-core";
import type { AcceleratorView, ArrayView, f32 } from "ampflow";
import type { IKernelSettings, KernelFunction } from "gpu.js";

export interface Input {
  readonly data: Float32Array;
  readonly shape: readonly number[];
}

export type Floats<R extends number = number> = ArrayView<typeof f32, R>;

/** One job, written in its best form for each library that can express it. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  /** How many times faster than the fastest rival `cpu` aims to be. */
  readonly target: number;
  /** The error allowed, relative to the largest expected value. */
  readonly tolerance: number;
  /** The share of results that may exceed the tolerance, for a chaotic computation. */
  readonly outliers?: number;

  inputs(): Input[];
  /** The most values that the result has. */
  readonly resultLength: number;
  /** Fills `out`, or gives another result. It also supplies the expected one. */
  plain(out: Float32Array, ...inputs: Float32Array[]): ArrayLike<number>;
  ampflow(queue: AcceleratorView, ...inputs: Floats[]): ArrayView | Promise<ArrayLike<number>>;
  jax?(jax: typeof Jax, ...inputs: Jax.Array[]): Jax.Array;
  tensorflow?(tf: typeof TensorFlow, ...inputs: TensorFlow.Tensor[]): TensorFlow.Tensor;
  readonly gpuJs?: { kernel: KernelFunction; settings: IKernelSettings; finish?(result: Float32Array): number[] };
  /** Binds the inputs in order, then the output. */
  readonly wgsl?: {
    code: string;
    workgroups: readonly number[];
    outputLength: number;
    finish?(result: Float32Array): number[];
  };
}

export const FOUR_MILLION = 2 ** 22;

/** The same numbers on every run, spread evenly over a range. */
export function noise(seed: number, shape: readonly number[], low = 0, high = 1): Input {
  const data = new Float32Array(shape.reduce((size, length) => size * length));
  let state = Math.imul(seed, 0x9e3779b9);
  for (let i = 0; i < data.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    data[i] = low + ((high - low) * (state >>> 8)) / 2 ** 24;
  }
  return { data, shape };
}

/** Declares a shader's storage buffers: the inputs, then `result`. */
export function bindings(...inputs: string[]): string {
  return [...inputs, "result"]
    .map((name, slot) => {
      const access = slot < inputs.length ? "read" : "read_write";
      return `@group(0) @binding(${slot}) var<storage, ${access}> ${name}: array<f32>;`;
    })
    .join("\n");
}

import { describeCapture, type SamplerCapture } from "../compiler/launch.ts";
import type { inKernel } from "../language/in-kernel.ts";
import { checkOptions, oneOf, type Rule } from "../runtime/check-options.ts";
import type { KernelSampler } from "./kernel-textures.ts";
import type { NativeSampler } from "./texture-rules.ts";

/** How a {@link sampler} reads a texture. */
export interface SamplerOptions {
  /** `"point"` takes the nearest texel and mip level; `"linear"`, the default, blends the nearest. */
  readonly filter?: "point" | "linear" | undefined;
  /** What lies outside 0 to 1: the texture again, its mirror image, its edge (the default) or `border`. */
  readonly address?: "wrap" | "mirror" | "clamp" | "border" | undefined;
  /** The four channels of every texel outside, under border addressing. Zeros by default. */
  readonly border?: readonly [number, number, number, number] | undefined;
}

const RULES: Readonly<Record<keyof SamplerOptions, Rule>> = {
  filter: oneOf("point", "linear"),
  address: oneOf("wrap", "mirror", "clamp", "border"),
  border: [
    "a list of four numbers",
    (value) => Array.isArray(value) && value.length === 4 && [...value].every((item) => typeof item === "number"),
  ],
};

/** Says how to filter a texture, and what lies beyond its edges. Made by {@link sampler}, and captured by kernels. */
export class Sampler {
  declare readonly [inKernel]: KernelSampler;
  readonly #capture: SamplerCapture;

  /** @internal */
  constructor({ filter = "linear", address = "clamp", border = [0, 0, 0, 0] }: SamplerOptions, native?: NativeSampler) {
    this.#capture = { kind: "sampler", filter, address, border: Object.freeze([...border]), native };
  }

  /** How texels are blended. */
  get filter(): "point" | "linear" {
    return this.#capture.filter;
  }

  /** What lies outside 0 to 1. */
  get address(): "wrap" | "mirror" | "clamp" | "border" {
    return this.#capture.address;
  }

  /** The four channels of every texel outside, under border addressing. */
  get border(): readonly number[] {
    return this.#capture.border;
  }

  /** @internal */
  [describeCapture](): SamplerCapture {
    return this.#capture;
  }
}

/**
 * Makes a sampler, which works on every accelerator.
 * @example sampler({ filter: "point", address: "wrap" })
 */
export function sampler(options: SamplerOptions = {}): Sampler {
  checkOptions("sampler", options, RULES);
  return new Sampler(options);
}

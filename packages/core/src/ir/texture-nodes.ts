// The IR's textures. A texture's buffer holds its mip levels in order, each packed and row-major,
// unless the back end keeps it as a hardware texture.

import type { BufferMemory, Expr, Operand, Site, Variable } from "./nodes.ts";

/** How texels are stored. */
export interface TexelFormat {
  readonly scalar: "i32" | "u32" | "f32" | "f64" | "norm" | "unorm";
  readonly channels: 1 | 2 | 3 | 4;
  readonly bits: 8 | 16 | 32 | 64;
}

/** A texture, or a view of some of its mip levels, as one kernel sees it. */
export interface TextureBinding {
  readonly name: string;
  readonly buffer: BufferMemory;
  readonly format: TexelFormat;
  /** Of the whole texture's level 0, most significant first. */
  readonly extents: readonly Operand[];
  readonly firstLevel: number;
  readonly levelCount: number;
}

export interface SamplerBinding {
  readonly filter: "point" | "linear";
  readonly address: "wrap" | "mirror" | "clamp" | "border";
  /** Four `f32`s. */
  readonly border: readonly Operand[];
  /** The back end's own sampler object, when the user supplied one. */
  readonly native: object | undefined;
}

/** Levels count from the binding's first. Out of bounds, `get` gives zeros. */
export type TextureLookup =
  /** `i32` coordinates and level. */
  | { readonly kind: "get"; readonly level: Expr }
  /** Normalised `f32` coordinates and an `f32` level of detail. */
  | { readonly kind: "sample"; readonly sampler: SamplerBinding; readonly level: Expr }
  /** One channel of the four texels around normalised `f32` coordinates, in WGSL's order. */
  | { readonly kind: "gather"; readonly sampler: SamplerBinding; readonly channel: number };

export interface TextureRead {
  readonly kind: "textureRead";
  readonly texture: TextureBinding;
  readonly lookup: TextureLookup;
  /** Most significant first, as in an index. */
  readonly coordinates: readonly Expr[];
  /** Declared here, immutable: one for each channel, or four for a gather. */
  readonly results: readonly Variable[];
  readonly site: Site | undefined;
}

/** Writes one texel of the binding's first level. Out of bounds, it is dropped. */
export interface TextureWrite {
  readonly kind: "textureWrite";
  readonly texture: TextureBinding;
  readonly coordinates: readonly Expr[];
  /** One for each channel. */
  readonly values: readonly Expr[];
  readonly site: Site | undefined;
}

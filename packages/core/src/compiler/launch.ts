// Where host objects meet the compiler: how data describes itself as a capture, and the launch that results.

import type { ElementType } from "../elements/element-type.ts";
import type { Kernel } from "../ir/nodes.ts";
import type { SamplerBinding, TexelFormat } from "../ir/texture-nodes.ts";

/** The method by which a view, a texture or a sampler describes itself. It throws once that is disposed of. */
export const describeCapture: unique symbol = Symbol("describeCapture");

export interface Capturable {
  [describeCapture](caller?: string): ViewCapture | TextureCapture | SamplerCapture;
}

export interface ViewCapture {
  readonly kind: "view";
  /** The same object for all views of one source, and opaque to the compiler. */
  readonly source: object;
  readonly elementType: ElementType;
  /** A multiple of the element type's alignment. */
  readonly byteOffset: number;
  readonly shape: readonly number[];
  /** In elements. The last is 1. */
  readonly strides: readonly number[];
  readonly isReadonly: boolean;
}

export interface TextureCapture {
  readonly kind: "texture";
  readonly source: object;
  readonly elementType: ElementType;
  readonly format: TexelFormat;
  /** Of the whole texture's level 0. */
  readonly shape: readonly number[];
  readonly firstLevel: number;
  readonly levelCount: number;
  /** The texture itself, or which kind of view of it. */
  readonly access: "texture" | "read" | "write" | "readWrite";
}

export interface SamplerCapture extends Omit<SamplerBinding, "border"> {
  readonly kind: "sampler";
  readonly border: readonly number[];
}

/** A kernel with the arguments of one call. Captures that the kernel never touches are left out. */
export interface Launch {
  readonly kernel: Kernel;
  /** The domain, in threads. */
  readonly extent: readonly number[];
  /** One for each of `kernel.params`. */
  readonly args: readonly number[];
  /** One for each of `kernel.buffers`. */
  readonly sources: readonly object[];
  /** One for each of `kernel.views`. */
  readonly views: readonly ViewCapture[];
  /** One for each of `kernel.textures`. */
  readonly textures: readonly TextureCapture[];
}

export type { TextureLike } from "./copy-texture.ts";
export type { KernelSampler, KernelTexture, ReadonlyKernelTexture, WriteonlyKernelTexture } from "./kernel-textures.ts";
export { type Sampler, type SamplerOptions, sampler } from "./sampler.ts";
export type { TexelArray, TexelType } from "./texel-types.ts";
export type { MipRange, Texture, TextureOptions } from "./texture.ts";
export type { ReadonlyTextureView, ReadWriteTextureView, WriteonlyTextureView } from "./texture-view.ts";

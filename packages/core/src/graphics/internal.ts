export { quantiseChannel } from "../passes/emulate-textures/channel-codec.ts";
export { texelGuards } from "../passes/emulate-textures/packed-texture.ts";
export { levelOfDetail, sampleInSoftware } from "../passes/emulate-textures/software-sampler.ts";
export { declareResults, emulateTextures } from "../passes/emulate-textures.ts";
export * from "./texel-format.ts";
export * from "./texture-rules.ts";

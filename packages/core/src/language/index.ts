export { type Amp, amp } from "./amp.ts";
export type { Kernel, KernelCaptures, KernelIndex, TileBarrier, TiledIndex } from "./kernel.ts";
export { kernelFunction } from "./kernel-function.ts";
export { type TileStatic, tileStatic } from "./tile-static.ts";
export type { ReadonlyValue, Value } from "./values.ts";
export type { Vec2, Vec3, Vec4 } from "./vector-types.ts";
export type { KernelExtent, KernelView, ReadonlyKernelView } from "./views.ts";

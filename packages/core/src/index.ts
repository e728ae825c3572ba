// The public API. What back ends and tools need besides is in `internal.ts`.

export type { AcceleratorName, Capabilities, Limits } from "./backend/backend.ts";
export * from "./data/index.ts";
export {
  type ElementType,
  f32,
  f64,
  i8,
  i16,
  i32,
  norm,
  type ScalarType,
  type StructType,
  struct,
  u8,
  u8Clamped,
  u16,
  u32,
  unorm,
  type VectorType,
  vec2,
  vec3,
  vec4,
} from "./elements/element-type.ts";
export type { ElementTypeOf, HostArray, TypedArray } from "./elements/typed-arrays.ts";
export * from "./errors.ts";
export type { AmpEvent } from "./events/events.ts";
export * from "./graphics/index.ts";
export * from "./language/index.ts";
export * from "./runtime/index.ts";
export { type Extent, extent, type Index, type RankOf, type Shape, type TiledExtent } from "./shapes/extent.ts";

// Which texel formats WebGPU has. It lacks three channels, doubles, and 16-bit `norm` and `unorm`.

import type { TexelFormat } from "@ampflow/core/internal";

export interface HardwareFormat {
  readonly name: GPUTextureFormat;
  readonly sampleType: GPUTextureSampleType;
  /** Whether a shader can write it. */
  readonly isStorage: boolean;
  /** The largest value that a shader may store, where a larger one would not become Infinity. */
  readonly ceiling: number | undefined;
}

/** The hardware format for each texel format on one device, where there is one. */
export type FormatTable = (format: TexelFormat) => HardwareFormat | undefined;

export function formatTable({ features, adapterInfo }: GPUDevice): FormatTable {
  const floats = features.has("float32-filterable") ? "float" : "unfilterable-float";
  // SwiftShader stores Infinity in a half float as NaN, and 65,536 as Infinity.
  const halfCeiling = adapterInfo.architecture === "swiftshader" ? 65_536 : undefined;
  return (format) => {
    const name = hardwareFormatName(format) as GPUTextureFormat | undefined;
    const { scalar, channels, bits } = format;
    const sampleType = scalar === "i32" ? "sint" : scalar === "u32" ? "uint" : bits === 32 ? floats : "float";
    const ceiling = scalar === "f32" && bits === 16 ? halfCeiling : undefined;
    return name && { name, sampleType, isStorage: bits === 32 || channels === 4, ceiling };
  };
}

const CHANNELS = { 1: "r", 2: "rg", 4: "rgba" } as const;
const ENCODINGS = { i32: "sint", u32: "uint", f32: "float", norm: "snorm", unorm: "unorm" } as const;

function hardwareFormatName({ scalar, channels, bits }: TexelFormat): string | undefined {
  if (scalar === "f64" || channels === 3 || (scalar.endsWith("norm") && bits === 16)) return undefined;
  return `${CHANNELS[channels]}${bits}${ENCODINGS[scalar]}`;
}

/** Rank 1 is a 2-D texture of height 1, because WebGPU's 1-D textures have no mip levels. */
export function dimensionOf(rank: number): "2d" | "3d" {
  return rank === 3 ? "3d" : "2d";
}

/** An extent as WebGPU counts: width, height and depth. */
export function textureSize(extent: readonly number[]): [number, number, number] {
  const [width, height = 1, depth = 1] = extent.toReversed();
  return [width!, height, depth];
}

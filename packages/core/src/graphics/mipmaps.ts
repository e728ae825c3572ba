// Mipmap generation: one launch a level, in which each texel becomes the mean of the area that it covers.
//
// Along an axis of even length n, texel i covers texels 2i and 2i + 1. When n is odd and the next
// length is m, it covers 2i to 2i + 2 in the proportions m - i, m and i + 1, out of n. The kernels are
// built as IR, because one kernel function could not serve every rank and number of channels.

import { describeCapture } from "../compiler/launch.ts";
import { InvalidArgumentError } from "../errors.ts";
import { BlockBuilder } from "../ir/block-builder.ts";
import * as ir from "../ir/build.ts";
import type { Expr, Kernel, NumberType, Param } from "../ir/nodes.ts";
import type { TexelFormat, TextureBinding } from "../ir/texture-nodes.ts";
import type { CompletionFuture } from "../runtime/completion-future.ts";
import { recordLaunch } from "../runtime/record-launch.ts";
import { readTexel } from "./read-texel.ts";
import { channelType, mipLevelsOf } from "./texel-format.ts";
import { ReadonlyTextureView, type TextureStorage, WriteonlyTextureView } from "./texture-view.ts";

/** How many texels of the finer level a texel covers along one axis. */
type Coverage = 1 | 2 | 3;

const kernels = new Map<string, Kernel>();

export function generateMipmaps(storage: TextureStorage): CompletionFuture {
  const { source, queue, elementType, layout } = storage;
  if (layout.format.scalar === "i32" || layout.format.scalar === "u32") {
    throw new InvalidArgumentError(
      `generateMipmaps: integer texels have no average, and these are ${elementType.name}. Write each level through asWriteonly(level).`,
    );
  }
  const levels = mipLevelsOf(layout);
  const futures = levels.slice(1).map(({ level, extent }) => {
    const coverage = levels[level - 1]!.extent.map((length): Coverage => (length === 1 ? 1 : length % 2 === 0 ? 2 : 3));
    const key = JSON.stringify([layout.format, level, coverage]);
    if (!kernels.has(key)) kernels.set(key, halvingKernel(layout.format, level, coverage));
    const views = [
      new ReadonlyTextureView(storage, level - 1, 1, "read"),
      new WriteonlyTextureView(storage, level, 1, "write"),
    ];
    const textures = views.map((view) => view[describeCapture]());
    const launch = { kernel: kernels.get(key)!, extent, args: layout.extent, sources: [source], views: [], textures };
    return recordLaunch(queue, launch, `mip level ${level}`);
  });
  return futures.at(-1) ?? queue.createMarker();
}

function halvingKernel(format: TexelFormat, level: number, coverage: readonly Coverage[]): Kernel {
  const buffer = { kind: "buffer", name: "texture", slot: 0 } as const;
  const extents = coverage.map((_, slot): Param => ({ kind: "param", type: "i32", name: `length${slot}`, slot }));
  const finer: TextureBinding = { name: "finer", buffer, format, extents, firstLevel: level - 1, levelCount: 1 };
  const coarser: TextureBinding = { ...finer, name: "coarser", firstLevel: level };
  const index = coverage.map((_, axis) => ir.coordinate("global", axis));
  const block = new BlockBuilder();

  const mean = (outer: readonly Expr[]): readonly Expr[] => {
    const axis = outer.length;
    if (axis === coverage.length) return readTexel(block, finer, ir.int(0), outer);
    return weightsAlong(axis, coverage[axis]!, channelType(format))
      .map((weight, tap) =>
        mean([...outer, ir.add(ir.mul(index[axis]!, 2), tap)]).map((value) => ir.mul(value, weight)),
      )
      .reduce((sum, terms) => sum.map((value, channel) => block.let("sum", ir.add(value, terms[channel]!))));
  };
  block.emit({ kind: "textureWrite", texture: coarser, coordinates: index, values: mean([]), site: undefined });

  return {
    name: "generateMipmaps",
    sourceText: "",
    rank: coverage.length,
    tile: undefined,
    checks: false,
    params: extents,
    buffers: [buffer],
    scratch: [],
    views: [],
    textures: [finer, coarser],
    body: block.statements,
  };
}

function weightsAlong(axis: number, coverage: Coverage, type: NumberType): Expr[] {
  if (coverage < 3) return Array.from({ length: coverage }, () => ir.constant(type, 1 / coverage));
  const [i, m] = [ir.coordinate("global", axis), ir.coordinate("extent", axis)];
  const n = ir.convert(type, ir.add(ir.mul(m, 2), 1));
  return [ir.sub(m, i), m, ir.add(i, 1)].map((share) => ir.div(ir.convert(type, share), n));
}

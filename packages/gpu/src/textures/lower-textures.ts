// Leaves to the hardware only what it does as the other accelerators do.
//
// A format that WebGPU lacks, or cannot write, is emulated on a buffer. A sample that the hardware
// cannot take (border addressing, or a format that it cannot filter) becomes reads of texels. Reads
// and writes gain bounds checks, and values are rounded before the hardware can round them its own way.

import {
  BlockBuilder,
  declareResults,
  type Expr,
  emulateTextures,
  ir,
  type Kernel,
  levelOfDetail,
  quantiseChannel,
  readTexel,
  rewriteStatements,
  type SamplerBinding,
  sampleInSoftware,
  type TextureBinding,
  type TextureRead,
  type TextureUse,
  type TextureWrite,
  texelGuards,
  textureUses,
} from "@ampflow/core/internal";
import type { FormatTable } from "./formats.ts";
import { rebaseReads } from "./rebase-reads.ts";

export function isEmulated(texture: TextureBinding, use: TextureUse | undefined, formats: FormatTable): boolean {
  const format = formats(texture.format);
  return !format || (use?.isWritten === true && !format.isStorage);
}

export function samplesInHardware(texture: TextureBinding, sampler: SamplerBinding, formats: FormatTable): boolean {
  return formats(texture.format)?.sampleType === "float" && sampler.address !== "border";
}

export function lowerTextures(source: Kernel, formats: FormatTable): Kernel {
  if (source.textures.length === 0) return source;
  const uses = textureUses(source);
  const kernel = emulateTextures(source, (texture) => isEmulated(texture, uses.get(texture), formats));
  const body = rewriteStatements(kernel.body, (statement) => {
    if (statement.kind !== "textureRead" && statement.kind !== "textureWrite") return statement;
    const block = new BlockBuilder();
    const coordinates = statement.coordinates.map((coordinate) => block.let("coordinate", coordinate));
    if (statement.kind === "textureWrite") write(block, { ...statement, coordinates }, formats);
    else read(block, { ...statement, coordinates }, formats);
    return block.statements;
  });
  return rebaseReads({ ...kernel, body });
}

function write(block: BlockBuilder, statement: TextureWrite, formats: FormatTable): void {
  const { texture, coordinates } = statement;
  const { ceiling } = formats(texture.format)!;
  block.if(ir.guardsHold(texelGuards(texture, ir.int(0), coordinates)), () => {
    const rounded = statement.values.map((value) => quantiseChannel(block, texture.format, value));
    const values = ceiling ? rounded.map((value) => ir.max(ir.min(value, ceiling), -ceiling)) : rounded;
    block.emit({ ...statement, values });
  });
}

function read(block: BlockBuilder, statement: TextureRead, formats: FormatTable): void {
  const { texture, lookup, coordinates } = statement;
  if (lookup.kind === "get") {
    const level = block.let("level", lookup.level);
    const isInside = block.let("inside", ir.guardsHold(texelGuards(texture, level, coordinates)));
    const orZero = (value: Expr) => ir.select(isInside, value, 0);
    declareResults(block, statement, readTexel(block, texture, orZero(level), coordinates.map(orZero)).map(orZero));
  } else if (!samplesInHardware(texture, lookup.sampler, formats)) {
    const source = (level: Expr) => (inside: readonly Expr[]) => readTexel(block, texture, level, inside);
    declareResults(block, statement, sampleInSoftware(block, texture, lookup, coordinates, source));
  } else if (lookup.kind === "sample" && !lookup.sampler.native) {
    block.emit({
      ...statement,
      lookup: { ...lookup, level: levelOfDetail(block, texture, lookup.sampler, lookup.level) },
    });
  } else {
    block.emit(statement);
  }
}

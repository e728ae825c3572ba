// Reads and writes the texels of a texture that lies in a buffer.

import type { Storage } from "../../elements/element-type.ts";
import { channelType, texelBytes } from "../../graphics/texel-format.ts";
import type { BlockBuilder } from "../../ir/block-builder.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, Guard, Place, Site, View } from "../../ir/nodes.ts";
import type { TextureBinding } from "../../ir/texture-nodes.ts";
import { decodeChannel, encodeChannel } from "./channel-codec.ts";

/** The extent of one of a binding's levels, counted from its first. */
export function levelExtents(texture: TextureBinding, level: Expr): Expr[] {
  const absolute = ir.add(level, texture.firstLevel);
  const isBase = texture.firstLevel === 0 && ir.isConstant(level, 0);
  return texture.extents.map((length) => (isBase ? length : ir.max(ir.shr(length, absolute), 1)));
}

/** What must hold for a texel to exist. */
export function texelGuards(texture: TextureBinding, level: Expr, coordinates: readonly Expr[]): Guard[] {
  const guards = levelExtents(texture, level).map((extent, axis) => ({ index: coordinates[axis]!, extent }));
  return ir.isConstant(level, 0) ? guards : [{ index: level, extent: ir.int(texture.levelCount) }, ...guards];
}

/** The scalars of one texel in memory. */
export type TexelPlaces = readonly Place[];

/** One binding, seen as a list of all the texels of all its texture's levels. */
export class PackedTexture {
  readonly view: View;
  readonly #binding: TextureBinding;
  /** Narrow channels move a word at a time when they fill one. */
  readonly #unit: Storage;
  readonly #channelsPerUnit: number;

  constructor(binding: TextureBinding) {
    const { format } = binding;
    const unitBits = Math.max(format.bits, Math.min(32, format.bits * format.channels));
    this.#binding = binding;
    this.#unit = format.bits >= 32 ? channelType(format) : (`u${unitBits}` as Storage);
    this.#channelsPerUnit = unitBits / format.bits;
    this.view = {
      name: binding.name,
      memory: binding.buffer,
      elementBytes: texelBytes(format),
      alignment: unitBits / 8,
      origin: ir.int(0),
      extents: [ir.int(2 ** 31 - 1)],
      strides: [ir.int(1)],
    };
  }

  /** Emits the work that a level's texels share, and returns the means to find each of them. */
  level(block: BlockBuilder, level: Expr, site: Site | undefined) {
    const start = block.let("levelStart", this.#levelStart(level));
    const extents = levelExtents(this.#binding, level).map((length) => block.let("length", length));
    return (coordinates: readonly Expr[], guards: readonly Guard[]): TexelPlaces => {
      const inLevel = coordinates.reduce((outer, coordinate, axis) =>
        ir.add(ir.mul(outer, extents[axis]!), coordinate),
      );
      const indices = [block.let("texel", ir.isConstant(start, 0) ? inLevel : ir.add(start, inLevel))];
      return Array.from({ length: this.#binding.format.channels / this.#channelsPerUnit }, (_, unit) => ({
        view: this.view,
        indices,
        storage: this.#unit,
        offset: ir.int(unit),
        guards,
        site,
      }));
    };
  }

  read(block: BlockBuilder, places: TexelPlaces): Expr[] {
    const { format } = this.#binding;
    return places.flatMap((place) => {
      const unit = block.let("stored", ir.load(place));
      if (format.bits >= 32) return [unit];
      const word = ir.convert("u32", unit);
      return Array.from({ length: this.#channelsPerUnit }, (_, lane) =>
        decodeChannel(block, format, lane === 0 ? word : ir.shr(word, lane * format.bits)),
      );
    });
  }

  write(block: BlockBuilder, places: TexelPlaces, values: readonly Expr[]): void {
    const units = places.map((_, unit) => {
      const first = unit * this.#channelsPerUnit;
      return block.let("stored", this.#pack(block, values.slice(first, first + this.#channelsPerUnit)));
    });
    for (const [unit, place] of places.entries()) block.emit({ kind: "store", place, value: units[unit]! });
  }

  #pack(block: BlockBuilder, channels: readonly Expr[]): Expr {
    const { format } = this.#binding;
    if (format.bits >= 32) return channels[0]!;
    const word = channels
      .map((value) => encodeChannel(block, format, value))
      .reduce((lower, bits, lane) => ir.or(lower, ir.shl(bits, lane * format.bits)));
    return ir.convert(ir.loadedType(this.#unit), word);
  }

  /** The number of texels in the levels before `level`. */
  #levelStart(level: Expr): Expr {
    const { firstLevel, levelCount } = this.#binding;
    let start: Expr = ir.int(0);
    for (let earlier = -firstLevel; earlier < levelCount - 1; earlier++) {
      if (level.kind === "constant" && earlier >= level.value) break;
      const size = levelExtents(this.#binding, ir.int(earlier)).reduce(ir.mul);
      const isCertain = earlier < 0 || level.kind === "constant";
      start = ir.add(start, isCertain ? size : ir.select(ir.lt(earlier, level), size, 0));
    }
    return start;
  }
}

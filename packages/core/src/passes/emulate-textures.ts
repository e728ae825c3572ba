// Turns texture reads, writes and samples into plain arithmetic on the texture's buffer.

import { BlockBuilder } from "../ir/block-builder.ts";
import * as ir from "../ir/build.ts";
import type { Expr, Kernel } from "../ir/nodes.ts";
import type { TextureBinding, TextureRead, TextureWrite } from "../ir/texture-nodes.ts";
import { rewriteStatements } from "../ir/walk.ts";
import { PackedTexture, texelGuards } from "./emulate-textures/packed-texture.ts";
import { sampleInSoftware } from "./emulate-textures/software-sampler.ts";

/**
 * Emulates the textures that `which` chooses, by default all. Each leaves `kernel.textures` and adds
 * a view after the kernel's own. Parameters and buffers keep their slots.
 */
export function emulateTextures(kernel: Kernel, which: (texture: TextureBinding) => boolean = () => true): Kernel {
  const packed = new Map(kernel.textures.filter(which).map((texture) => [texture, new PackedTexture(texture)]));
  if (packed.size === 0) return kernel;

  const body = rewriteStatements(kernel.body, (statement) => {
    if (statement.kind !== "textureRead" && statement.kind !== "textureWrite") return statement;
    const texture = packed.get(statement.texture);
    if (!texture) return statement;

    const block = new BlockBuilder();
    const coordinates = statement.coordinates.map((coordinate) => block.let("coordinate", coordinate));
    if (statement.kind === "textureWrite") write(block, texture, { ...statement, coordinates });
    else declareResults(block, statement, read(block, texture, { ...statement, coordinates }));
    return block.statements;
  });
  return {
    ...kernel,
    body,
    views: [...kernel.views, ...[...packed.values()].map(({ view }) => view)],
    textures: kernel.textures.filter((texture) => !packed.has(texture)),
  };
}

/** Gives the results of a read that has been replaced their values. */
export function declareResults(block: BlockBuilder, { results }: TextureRead, values: readonly Expr[]): void {
  for (const [position, variable] of results.entries()) {
    block.emit({ kind: "declare", variable, value: values[position]! });
  }
}

function read(block: BlockBuilder, packed: PackedTexture, statement: TextureRead): readonly Expr[] {
  const { texture, lookup, coordinates, site } = statement;
  if (lookup.kind === "get") {
    const level = block.let("level", lookup.level);
    const locate = packed.level(block, level, site);
    return packed.read(block, locate(coordinates, texelGuards(texture, level, coordinates)));
  }
  return sampleInSoftware(block, texture, lookup, coordinates, (level) => {
    const locate = packed.level(block, level, site);
    return (inside) => packed.read(block, locate(inside, []));
  });
}

function write(block: BlockBuilder, packed: PackedTexture, { texture, coordinates, values, site }: TextureWrite): void {
  const level = ir.int(0);
  const locate = packed.level(block, level, site);
  packed.write(block, locate(coordinates, texelGuards(texture, level, coordinates)), values);
}

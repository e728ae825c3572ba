// Through a view that skips some mip levels and has several, SwiftShader loads texels from the wrong
// level. Such loads go through a view that starts at level 0 instead. Where that would take in a level
// that the kernel writes, which WebGPU forbids, they go through one view for each level.

import {
  BlockBuilder,
  declareResults,
  type Expr,
  ir,
  type Kernel,
  readTexel,
  rewriteStatements,
  type TextureBinding,
  textureUses,
} from "@ampflow/core/internal";

export function rebaseReads(kernel: Kernel): Kernel {
  const written = [...textureUses(kernel)].flatMap(([texture, { isWritten }]) => (isWritten ? texture : []));
  const affected = kernel.textures.filter(({ firstLevel, levelCount }) => firstLevel > 0 && levelCount > 1);
  const standIns = new Map(affected.map((texture) => [texture, standInsFor(texture, written)]));
  if (standIns.size === 0) return kernel;

  const body = rewriteStatements(kernel.body, (statement) => {
    if (statement.kind !== "textureRead" || statement.lookup.kind !== "get") return statement;
    const { texture, lookup, coordinates } = statement;
    const views = standIns.get(texture);
    if (!views) return statement;

    const block = new BlockBuilder();
    const level = block.let("level", ir.add(lookup.level, texture.firstLevel));
    const readFrom = (view: TextureBinding) =>
      readTexel(block, view, views.length > 1 ? ir.int(0) : level, coordinates);
    const choose = (others: Expr[], view: TextureBinding) =>
      readFrom(view).map((value, channel) => ir.select(ir.eq(level, view.firstLevel), value, others[channel]!));
    declareResults(block, statement, views.slice(1).reduce(choose, readFrom(views[0]!)));
    return block.statements;
  });
  return { ...kernel, body, textures: [...kernel.textures, ...[...standIns.values()].flat()] };
}

function standInsFor(texture: TextureBinding, written: readonly TextureBinding[]): TextureBinding[] {
  const { buffer, firstLevel, levelCount } = texture;
  if (!written.some((other) => other.buffer === buffer && other.firstLevel < firstLevel)) {
    return [{ ...texture, firstLevel: 0, levelCount: firstLevel + levelCount }];
  }
  return Array.from({ length: levelCount }, (_, level) => ({
    ...texture,
    firstLevel: firstLevel + level,
    levelCount: 1,
  }));
}

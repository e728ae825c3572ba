import type { BlockBuilder } from "../ir/block-builder.ts";
import type { Expr, Variable } from "../ir/nodes.ts";
import type { TextureBinding } from "../ir/texture-nodes.ts";
import { channelType } from "./texel-format.ts";

/** Emits a read of one texel, and returns its channels. */
export function readTexel(
  block: BlockBuilder,
  texture: TextureBinding,
  level: Expr,
  coordinates: readonly Expr[],
): Expr[] {
  const type = channelType(texture.format);
  const names = [..."rgba"].slice(0, texture.format.channels);
  const results = names.map((name): Variable => ({ kind: "variable", type, name, mutable: false }));
  block.emit({ kind: "textureRead", texture, lookup: { kind: "get", level }, coordinates, results, site: undefined });
  return results;
}

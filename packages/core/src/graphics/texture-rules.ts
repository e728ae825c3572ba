// The rules for using textures that depend on a launch as a whole. They hold on every accelerator, so
// that a program that works on one works on all.

import type { Backend } from "../backend/backend.ts";
import type { Launch } from "../compiler/launch.ts";
import { InvalidArgumentError, UnsupportedFeatureError } from "../errors.ts";
import type { Kernel } from "../ir/nodes.ts";
import type { SamplerBinding, TextureBinding } from "../ir/texture-nodes.ts";
import { forEachStatement } from "../ir/walk.ts";

/** What a kernel does with one binding. */
export interface TextureUse {
  isRead: boolean;
  isWritten: boolean;
  readonly samplers: Set<SamplerBinding>;
}

/** What `SamplerBinding.native` holds. */
export interface NativeSampler {
  readonly backend: Backend;
  readonly handle: object;
}

/** The bindings that a kernel touches. */
export function textureUses(kernel: Kernel): Map<TextureBinding, TextureUse> {
  const uses = new Map<TextureBinding, TextureUse>();
  forEachStatement(kernel.body, (statement) => {
    if (statement.kind !== "textureRead" && statement.kind !== "textureWrite") return;
    const use = uses.get(statement.texture) ?? { isRead: false, isWritten: false, samplers: new Set() };
    uses.set(statement.texture, use);
    if (statement.kind === "textureWrite") use.isWritten = true;
    else use.isRead = true;
    if (statement.kind === "textureRead" && statement.lookup.kind !== "get") use.samplers.add(statement.lookup.sampler);
  });
  return uses;
}

const passed = new WeakMap<Kernel, WeakRef<Backend>>();

/** Throws if a launch may not use its textures as it does. */
export function checkTextureUse({ kernel }: Launch, backend: Backend): void {
  if (passed.get(kernel)?.deref() === backend) return;
  const uses = textureUses(kernel);
  for (const [texture, { isRead, isWritten, samplers }] of uses) {
    if (isRead && isWritten) checkReadWrite(texture);
    if (isWritten) checkUnaliased(texture, [...uses.keys()]);
    for (const sampler of samplers) checkSampler(sampler, texture, backend);
  }
  passed.set(kernel, new WeakRef(backend));
}

function checkReadWrite({ name, format }: TextureBinding): void {
  if (format.bits === 32) return;
  throw new UnsupportedFeatureError(
    `The kernel both reads and writes the texture ${JSON.stringify(name)}, which has ${format.bits} bits per scalar. ` +
      "That needs 32: read one texture and write another.",
  );
}

function checkUnaliased(written: TextureBinding, all: readonly TextureBinding[]): void {
  const level = written.firstLevel;
  const alias = all.find(
    (other) =>
      other !== written &&
      other.buffer === written.buffer &&
      other.firstLevel <= level &&
      level < other.firstLevel + other.levelCount,
  );
  if (!alias) return;
  throw new InvalidArgumentError(
    `Read-write aliasing of a texture: ${JSON.stringify(written.name)} and ${JSON.stringify(alias.name)} both cover ` +
      `mip level ${level} of one texture, and the kernel writes it. Write to another texture or another level.`,
  );
}

function checkSampler({ native }: SamplerBinding, texture: TextureBinding, backend: Backend): void {
  if (!native || (native as NativeSampler).backend === backend) return;
  throw new InvalidArgumentError(
    `The texture ${JSON.stringify(texture.name)} is sampled with a GPUSampler of another accelerator. ` +
      "Use sampler({ filter, address }), which works on all of them.",
  );
}

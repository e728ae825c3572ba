// The hardware textures and samplers of one shader. `lower-textures.ts` has already dealt with
// bounds, borders and rounding, so each statement is one WGSL built-in.

import {
  channelType,
  type Expr,
  type Kernel,
  type SamplerBinding,
  type TextureBinding,
  type TextureRead,
  type TextureUse,
  type TextureWrite,
  textureUses,
} from "@ampflow/core/internal";
import { dimensionOf, type FormatTable } from "../textures/formats.ts";
import { type Code, call, literal, primary } from "./code.ts";
import type { DeclaredResource } from "./shader.ts";
import type { ShaderWriter } from "./shader-writer.ts";

export class TextureBindings {
  readonly resources: DeclaredResource[] = [];
  readonly #writer: ShaderWriter;
  readonly #samplerNames = new Map<unknown, string>();

  constructor(writer: ShaderWriter, kernel: Kernel, formats: FormatTable) {
    this.#writer = writer;
    for (const [texture, use] of textureUses(kernel)) {
      this.#declareTexture(texture, use, formats);
      for (const sampler of use.samplers) this.#declareSampler(sampler);
    }
  }

  print(statement: TextureRead | TextureWrite, print: (expr: Expr) => Code): void {
    const writer = this.#writer;
    const texture = primary(writer.names.of(statement.texture));
    const isTexel = statement.kind === "textureWrite" || statement.lookup.kind === "get";
    const axes = statement.coordinates.map(print).reverse();
    if (axes.length === 1) axes.push(isTexel ? literal("i32", 0) : literal("f32", 0.5));
    const position = call(`vec${axes.length}${isTexel ? "i" : "f"}`, ...axes);

    if (statement.kind === "textureWrite") {
      const type = channelType(statement.texture.format);
      const channels = [0, 1, 2, 3].map((channel) => statement.values[channel]);
      const texel = call(`vec4<${type}>`, ...channels.map((value) => (value ? print(value) : literal(type, 0))));
      writer.write(`${call("textureStore", texture, position, texel).text};`);
      return;
    }
    const texel = writer.let("texel", this.#lookUp(statement, texture, position, print));
    for (const [channel, result] of statement.results.entries()) {
      writer.write(`let ${writer.names.of(result)} = ${texel.text}.${"xyzw"[channel]};`);
    }
  }

  #lookUp({ lookup, texture: binding }: TextureRead, texture: Code, position: Code, print: (expr: Expr) => Code): Code {
    if (lookup.kind === "get") {
      const isStorage = this.resources.some(
        ({ resource }) => resource.kind === "texture" && resource.binding === binding && resource.access !== "sampled",
      );
      return call("textureLoad", texture, position, ...(isStorage ? [] : [print(lookup.level)]));
    }
    const sampler = primary(this.#samplerNames.get(samplerKey(lookup.sampler))!);
    return lookup.kind === "sample"
      ? call("textureSampleLevel", texture, sampler, position, print(lookup.level))
      : call("textureGather", literal("i32", lookup.channel), texture, sampler, position);
  }

  #declareTexture(binding: TextureBinding, { isRead, isWritten }: TextureUse, formats: FormatTable): void {
    const format = formats(binding.format)!;
    const dimension = dimensionOf(binding.extents.length);
    const access = !isWritten ? "sampled" : isRead ? "read-write" : "write-only";
    const type = isWritten
      ? `texture_storage_${dimension}<${format.name}, ${isRead ? "read_write" : "write"}>`
      : `texture_${dimension}<${channelType(binding.format)}>`;
    this.resources.push({
      resource: { kind: "texture", binding, format, access },
      declaration: `var ${this.#writer.names.of(binding)}: ${type};`,
    });
  }

  #declareSampler(sampler: SamplerBinding): void {
    if (this.#samplerNames.has(samplerKey(sampler))) return;
    const name = this.#writer.names.fresh(sampler.native ? "ownSampler" : `${sampler.filter}_${sampler.address}`);
    this.#samplerNames.set(samplerKey(sampler), name);
    this.resources.push({ resource: { kind: "sampler", sampler }, declaration: `var ${name}: sampler;` });
  }
}

export function samplerKey({ native, filter, address }: SamplerBinding): object | string {
  return native ?? `${filter} ${address}`;
}

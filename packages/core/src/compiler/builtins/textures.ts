// The members of a texture or a texture view. The rules that depend on a whole launch, such as reading
// and writing one texture, are checked when it is recorded.

import { type ElementType, leavesOf, vectorType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, Guard, Variable } from "../../ir/nodes.ts";
import type { SamplerBinding, TextureLookup } from "../../ir/texture-nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { present, toFloat, toIndex, toNumber } from "../numbers/conversions.ts";
import { natural } from "../numbers/integers.ts";
import { MODEST } from "../numbers/range.ts";
import { unknownMember } from "../syntax/diagnostic.ts";
import {
  describe,
  literal,
  nameOf,
  type Reference,
  type TextureValue,
  UNDEFINED,
  type Value,
} from "../values/value.ts";
import { fixedMember, knownInteger, method } from "./builtin.ts";
import { elementScalars, elementValue } from "./elements.ts";
import { coordinatesIn, extentValue, indicesIn } from "./views.ts";

export function textureMember(lowering: Lowering, texture: TextureValue, key: Value): Reference {
  if (key.kind !== "text") return subscript(lowering, texture, [toIndex(lowering, key)]);
  const name = nameOf(key) ?? "";
  const members = membersOf(lowering, texture);
  if (Object.hasOwn(members, name)) return fixedMember(lowering, name, members[name]!());
  return lowering.fail(unknownMember(`the texture \`${texture.binding.name}\``, name, Object.keys(members)));
}

/** `texture[y][x]`, which reads. */
function subscript(lowering: Lowering, texture: TextureValue, indices: readonly Expr[]): Reference {
  const { name, extents } = texture.binding;
  const write = () => lowering.fail(`A texel cannot be assigned. Write ${name}.set(index, value).`);
  if (indices.length === extents.length) return { read: () => get(lowering, texture, indices, ir.int(0)), write };
  return {
    read: () => lowering.fail(`\`${name}\` has rank ${extents.length}. Index it in every dimension at once.`),
    write,
    part: (key) => subscript(lowering, texture, [...indices, toIndex(lowering, key)]),
  };
}

function membersOf(lowering: Lowering, texture: TextureValue): Record<string, () => Value> {
  const { binding, elementType } = texture;
  const indices = (index: Value, name: string) =>
    indicesIn(lowering, index, binding.extents.length, `${binding.name}.${name}`);
  const extentAt = (level: Expr) =>
    extentValue(lengthsAt(lowering, texture, level).map((length) => natural(length, MODEST)));
  return {
    extent: () => extentAt(ir.int(0)),
    mipLevels: () => literal(binding.levelCount),
    mipExtent: () => method("mipExtent", 1, ([level]) => extentAt(toIndex(lowering, level!))),
    get: () =>
      method("get", [1, 2], ([index, level]) => {
        if (level) needsReadonlyView(lowering, texture, "Reading a mip level");
        return get(lowering, texture, indices(index!, "get"), toIndex(lowering, level ?? literal(0)));
      }),
    set: () =>
      method("set", 2, ([index, value]) => {
        assertWritable(lowering, texture);
        const [coordinates, values] = [indices(index!, "set"), elementScalars(lowering, elementType, value!)];
        reportOutside(lowering, texture, coordinates, ir.int(0));
        lowering.block.emit({ kind: "textureWrite", texture: binding, coordinates, values, site: lowering.site() });
        return UNDEFINED;
      }),
    sample: () =>
      method("sample", [2, 3], ([sampler, at, level = literal(0)]) => {
        const lookup = {
          kind: "sample",
          sampler: samplerFor(lowering, texture, sampler!),
          level: single(lowering, level),
        } as const;
        return read(lowering, texture, lookup, normalised(lowering, texture, at!), elementType);
      }),
    gather: () =>
      method("gather", [2, 3], ([sampler, at, channel = literal(0)]) =>
        gather(lowering, texture, sampler!, at!, channel),
      ),
    asWriteonly: () =>
      method("asWriteonly", 0, () => {
        assertWritable(lowering, texture);
        return { ...texture, access: "write" };
      }),
  };
}

function lengthsAt(lowering: Lowering, { binding }: TextureValue, level: Expr): Expr[] {
  const halvings = lowering.let(ir.min(ir.add(level, binding.firstLevel), 31));
  const halved = (extent: Expr) => (ir.isConstant(halvings, 0) ? extent : ir.max(ir.shr(extent, halvings), 1));
  return binding.extents.map((extent) => lowering.let(halved(extent)));
}

/** Says it in the kernel's own terms, which are lost once the texture is a list of texels. */
function reportOutside(lowering: Lowering, texture: TextureValue, indices: readonly Expr[], level: Expr): void {
  if (!lowering.checks) return;
  const { name, levelCount } = texture.binding;
  const faultUnless = (guards: Guard[], message: (string | Expr)[]) =>
    lowering.faultIf(lowering.not(lowering.let(ir.guardsHold(guards))), message);
  faultUnless(
    [{ index: level, extent: ir.int(levelCount) }],
    ["out-of-bounds mip level", level, `of \`${name}\`, which has ${levelCount}.`],
  );
  const lengths = lengthsAt(lowering, texture, level);
  faultUnless(
    lengths.map((extent, axis) => ({ index: indices[axis]!, extent })),
    ["out-of-bounds texel [", ...indices, `] of \`${name}\`, outside the extent [`, ...lengths, "] of its level."],
  );
}

function read(
  lowering: Lowering,
  { binding }: TextureValue,
  lookup: TextureLookup,
  coordinates: readonly Expr[],
  type: ElementType,
): Value {
  const results = leavesOf(type).map(
    (leaf): Variable => ({ kind: "variable", type: ir.loadedType(leaf.type.storage), name: "texel", mutable: false }),
  );
  lowering.block.emit({ kind: "textureRead", texture: binding, lookup, coordinates, results, site: lowering.site() });
  return elementValue(lowering, type, [...results], binding.name);
}

function get(lowering: Lowering, texture: TextureValue, indices: readonly Expr[], level: Expr): Value {
  if (texture.access === "write") {
    lowering.fail(
      `\`${texture.binding.name}\` is a write-only view. Read through the texture or texture.asReadonly().`,
    );
  }
  reportOutside(lowering, texture, indices, level);
  return read(lowering, texture, { kind: "get", level }, indices, texture.elementType);
}

function gather(lowering: Lowering, texture: TextureValue, sampler: Value, at: Value, which: Value): Value {
  const { name, extents, format } = texture.binding;
  if (extents.length !== 2)
    lowering.fail(`\`gather\` is for textures of rank 2, and \`${name}\` has rank ${extents.length}.`);
  const channel = knownInteger(lowering, which, "The channel to gather");
  if (channel < 0 || channel >= format.channels) {
    lowering.fail(`\`${name}\` has the channels 0 to ${format.channels - 1}, got ${channel}.`);
  }
  const lookup = { kind: "gather", sampler: samplerFor(lowering, texture, sampler), channel } as const;
  const type = vectorType(leavesOf(texture.elementType)[0]!.type, 4);
  return read(lowering, texture, lookup, normalised(lowering, texture, at), type);
}

function assertWritable(lowering: Lowering, { access, binding, elementType }: TextureValue): void {
  if (access === "read") lowering.fail(`\`${binding.name}\` is a read-only view. Write through texture.asWriteonly().`);
  if (access === "texture" && !["i32", "u32", "f32"].includes(elementType.name)) {
    lowering.fail(
      `A texture of ${elementType.name} is read-only in a kernel. Capture ${binding.name}.asWriteonly() to write it.`,
    );
  }
}

function needsReadonlyView(lowering: Lowering, { access, binding }: TextureValue, action: string): void {
  if (access !== "read") lowering.fail(`${action} needs a read-only view. Capture ${binding.name}.asReadonly().`);
}

function samplerFor(lowering: Lowering, texture: TextureValue, given: Value): SamplerBinding {
  needsReadonlyView(lowering, texture, "Sampling");
  const { name, format } = texture.binding;
  if (!["f32", "norm", "unorm"].includes(format.scalar)) {
    lowering.fail(
      `Only texels of f32, norm and unorm can be sampled, and \`${name}\` holds ${texture.elementType.name}.`,
    );
  }
  const sampler = present(lowering, given);
  if (sampler.kind === "sampler") return sampler.binding;
  return sampler.kind === "choice"
    ? lowering.fail(
        "A sampler cannot be chosen at run time. Choose between two calls: `c ? t.sample(a, at) : t.sample(b, at)`.",
      )
    : lowering.fail(`Expected a captured sampler, got ${describe(sampler)}.`);
}

/** A vector's `x` runs along the last dimension. */
function normalised(lowering: Lowering, { binding }: TextureValue, given: Value): Expr[] {
  const at = present(lowering, given);
  const rank = binding.extents.length;
  const isVector = at.kind === "compound" && at.form === "vector" && at.size === rank;
  const items = isVector ? at.items(lowering).reverse() : coordinatesIn(lowering, at, rank, binding.name);
  return items.map((item) => single(lowering, item));
}

function single(lowering: Lowering, value: Value): Expr {
  return lowering.let(ir.convert("f32", toFloat(lowering, toNumber(lowering, value))));
}

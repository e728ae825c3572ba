// Sampling as a GPU does it, in IR. Texel `i` of `n` has its centre at (i + 0.5) / n. The point filter
// takes the texel that holds the coordinate; the linear filter blends the two nearest along each
// axis, and then the two nearest levels. The address mode decides what lies outside 0 to 1.

import type { BlockBuilder } from "../../ir/block-builder.ts";
import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { SamplerBinding, TextureBinding, TextureLookup } from "../../ir/texture-nodes.ts";
import { levelExtents } from "./packed-texture.ts";

/** Given a level that exists, returns a reader of the channels at coordinates that lie inside it. */
export type TexelSource = (level: Expr) => (coordinates: readonly Expr[]) => readonly Expr[];

/** A texel's position along one axis. */
interface Tap {
  readonly index: Expr;
  /** Under border addressing, whether the texel exists. */
  readonly isInside: Expr | undefined;
}

/** The two texels around a coordinate, and how far it is from the first to the second. */
interface Span {
  readonly taps: readonly [Tap, Tap];
  readonly weight: Expr;
}

/** Emits a `sample` or a `gather` as reads of single texels, and returns its results. */
export function sampleInSoftware(
  block: BlockBuilder,
  texture: TextureBinding,
  lookup: Exclude<TextureLookup, { kind: "get" }>,
  coordinates: readonly Expr[],
  source: TexelSource,
): readonly Expr[] {
  const { sampler } = lookup;
  const folded = coordinates.map((coordinate) => block.let("at", fold(block, sampler, coordinate)));
  const levelAt = (level: Expr) => new SampledLevel(block, sampler, levelExtents(texture, level), source(level));
  if (lookup.kind === "gather") {
    const reflections = sampler.address === "mirror" ? coordinates.map((at) => isReflected(block, at)) : [];
    return levelAt(ir.int(0)).gather(folded, reflections, lookup.channel);
  }

  const detail = block.let("detail", levelOfDetail(block, texture, sampler, lookup.level));
  const level = block.let("level", detail.kind === "constant" ? ir.int(detail.value) : ir.convert("i32", detail));
  if (sampler.filter === "point") return levelAt(level).nearest(folded);

  const finer = levelAt(level).blended(folded);
  if (detail.kind === "constant" && Number.isInteger(detail.value)) return finer;
  const weight = block.let("levelWeight", ir.sub(detail, ir.convert("f32", level)));
  const results = finer.map((channel) => block.var("sampled", channel));
  block.if(ir.gt(weight, 0), () => {
    const coarser = levelAt(block.let("coarser", ir.add(level, 1))).blended(folded);
    for (const [channel, value] of mix(block, finer, coarser, weight).entries()) block.assign(results[channel]!, value);
  });
  return results;
}

/** The level to sample, as an `f32` within the binding's levels: a whole number for the point filter. */
export function levelOfDetail(
  block: BlockBuilder,
  texture: TextureBinding,
  sampler: SamplerBinding,
  level: Expr,
): Expr {
  if (texture.levelCount === 1 || ir.isConstant(level, 0)) return ir.constant("f32", 0);
  const clamped = clamp(block, level, 0, texture.levelCount - 1);
  return sampler.filter === "point" ? ir.unary("floor", ir.add(clamped, 0.5)) : clamped;
}

/** NaN becomes `low`, so that no coordinate leads outside the texture. */
function clamp(block: BlockBuilder, value: Expr, low: number, high: number): Expr {
  const stable = block.let("unclamped", value);
  return ir.select(ir.gt(stable, low), ir.min(stable, high), low);
}

/** An equivalent coordinate from 0 to 1, or under border addressing one that is at least small. */
function fold(block: BlockBuilder, { address }: SamplerBinding, coordinate: Expr): Expr {
  const fraction = (value: Expr) => {
    const stable = block.let("unfolded", value);
    return clamp(block, ir.sub(stable, ir.unary("floor", stable)), 0, 1);
  };
  switch (address) {
    case "clamp":
      return clamp(block, coordinate, 0, 1);
    case "border":
      return clamp(block, coordinate, -1, 2);
    case "wrap":
      return fraction(coordinate);
    case "mirror": {
      const phase = block.let("phase", ir.mul(fraction(ir.mul(ir.unary("abs", coordinate), 0.5)), 2));
      return ir.select(ir.gt(phase, 1), ir.sub(2, phase), phase);
    }
  }
}

/** Whether a mirrored coordinate lies in an odd period, where the texels run backwards. */
function isReflected(block: BlockBuilder, coordinate: Expr): Expr {
  const half = block.let("half", ir.mul(coordinate, 0.5));
  return block.let("isReflected", ir.gt(ir.sub(half, ir.unary("floor", half)), 0.5));
}

function mix(block: BlockBuilder, from: readonly Expr[], to: readonly Expr[], weight: Expr): Expr[] {
  return from.map((start, channel) => block.let("mixed", ir.add(start, ir.mul(ir.sub(to[channel]!, start), weight))));
}

class SampledLevel {
  readonly #block: BlockBuilder;
  readonly #sampler: SamplerBinding;
  readonly #extents: readonly Expr[];
  readonly #read: ReturnType<TexelSource>;

  constructor(block: BlockBuilder, sampler: SamplerBinding, extents: readonly Expr[], read: ReturnType<TexelSource>) {
    this.#block = block;
    this.#sampler = sampler;
    this.#extents = extents.map((length) => block.let("length", length));
    this.#read = read;
  }

  nearest(coordinates: readonly Expr[]): Expr[] {
    return this.#texel(
      coordinates.map((coordinate, axis) => {
        const index = ir.convert("i32", ir.unary("floor", this.#inTexels(coordinate, axis)));
        // Wrapping a tiny negative coordinate rounds to 1, which still belongs to the last texel.
        return this.#tap(this.#sampler.address === "wrap" ? ir.min(index, this.#last(axis)) : index, axis);
      }),
    );
  }

  blended(coordinates: readonly Expr[]): Expr[] {
    const spans = coordinates.map((coordinate, axis) => this.#span(coordinate, axis));
    const along = (outer: readonly Tap[]): Expr[] => {
      const span = spans[outer.length];
      if (!span) return this.#texel(outer);
      const [low, high] = span.taps;
      return mix(this.#block, along([...outer, low]), along([...outer, high]), span.weight);
    };
    return along([]);
  }

  gather(coordinates: readonly Expr[], reflections: readonly Expr[], channel: number): Expr[] {
    const tapsAlong = (axis: number): readonly [Tap, Tap] => {
      const [low, high] = this.#span(coordinates[axis]!, axis).taps;
      const isSwapped = reflections[axis];
      if (!isSwapped) return [low, high];
      const either = (swapped: Tap, usual: Tap) => ({
        index: this.#block.let("tap", ir.select(isSwapped, swapped.index, usual.index)),
        isInside: undefined,
      });
      return [either(high, low), either(low, high)];
    };
    const [top, bottom] = tapsAlong(0);
    const [left, right] = tapsAlong(1);
    const corners = [
      [bottom, left],
      [bottom, right],
      [top, right],
      [top, left],
    ];
    return corners.map((taps) => this.#texel(taps)[channel]!);
  }

  #inTexels(coordinate: Expr, axis: number): Expr {
    return ir.mul(coordinate, ir.convert("f32", this.#extents[axis]!));
  }

  #last(axis: number): Expr {
    return ir.sub(this.#extents[axis]!, 1);
  }

  #span(coordinate: Expr, axis: number): Span {
    const block = this.#block;
    const position = block.let("position", ir.sub(this.#inTexels(coordinate, axis), 0.5));
    const floor = block.let("floor", ir.unary("floor", position));
    const low = block.let("low", ir.convert("i32", floor));
    return {
      taps: [this.#tap(low, axis), this.#tap(ir.add(low, 1), axis)],
      weight: block.let("weight", ir.sub(position, floor)),
    };
  }

  /** Except under border addressing, `position` is at most one texel outside. */
  #tap(position: Expr, axis: number): Tap {
    const block = this.#block;
    const { address } = this.#sampler;
    const index = block.let("position", position);
    const last = this.#last(axis);
    const inside =
      address === "wrap"
        ? ir.select(ir.lt(index, 0), last, ir.select(ir.gt(index, last), 0, index))
        : ir.min(ir.max(index, 0), last);
    const tap = block.let("tap", inside);
    return { index: tap, isInside: address === "border" ? ir.eq(tap, index) : undefined };
  }

  #texel(taps: readonly Tap[]): Expr[] {
    const conditions = taps.flatMap((tap) => tap.isInside ?? []);
    const isInside = conditions.length > 0 && this.#block.let("isInside", conditions.reduce(ir.and));
    return this.#read(taps.map((tap) => tap.index)).map((value, channel) =>
      this.#block.let("channel", isInside ? ir.select(isInside, value, this.#sampler.border[channel]!) : value),
    );
  }
}

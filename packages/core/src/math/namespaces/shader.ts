// The functions directly on `amp`: those of shading languages, bit casts and random numbers.

import { type Definition, define } from "../define.ts";
import { isNotANumber } from "../float-bits.ts";
import type { Num } from "../num.ts";
import { hostNormal, hostUniform, hostWord, normal, uniform, word } from "../recipes/random.ts";

const BIT_COUNT = { parameters: ["u32"], result: "i32" } as const;

type Draw = (seed: number, index: number, draw?: number) => number;

function random(recipe: typeof uniform, host: Draw, result: "float" | "u32"): Definition<Draw> {
  return { ...define(recipe, { parameters: ["u32", "u32", "u32"], result }), host, defaults: [0] };
}

function highestBit(bits: Num): Num {
  return bits.unary("clz").to("i32").subFrom(31);
}

/** Swaps neighbouring bits, then pairs, and so on up to halves. */
function reverseBits(bits: Num): Num {
  return [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff].reduce((word, mask, level) => {
    const [lower, upper] = [word.and(mask), word.shr(2 ** level).and(mask)];
    return lower.shl(2 ** level).or(upper);
  }, bits);
}

function saturate(x: Num): Num {
  return isNotANumber(x).or(x.le(0)).select(0, x.lt(1).select(x, 1));
}

function hostSaturate(x: number): number {
  return x > 0 ? Math.min(x, 1) : 0;
}

function smoothstep(low: Num, high: Num, x: Num): Num {
  const t = saturate(x.sub(low).div(high.sub(low)));
  return t.mul(t).mul(t.mul(2).subFrom(3));
}

function hostSmoothstep(low: number, high: number, x: number): number {
  const t = hostSaturate((x - low) / (high - low));
  return t * t * (3 - 2 * t);
}

export const shaderFunctions = {
  /** The `f32` that has these 32 bits. */
  bitsToFloat: define((bits: Num) => bits.bitsAs("f32"), { parameters: ["u32"] }),
  /** How many of the 32 bits are set. */
  countbits: define((bits: Num) => bits.unary("popcount").to("i32"), BIT_COUNT),
  /** The position of the highest of the 32 bits that is set, or -1. */
  firstbithigh: define(highestBit, { ...BIT_COUNT, host: (bits) => 31 - Math.clz32(bits) }),
  /** The position of the lowest bit that is set, or -1. */
  firstbitlow: define((bits: Num) => highestBit(bits.and(bits.subFrom(0))), BIT_COUNT),
  /** The bits of `x` rounded to an `f32`, as a `u32`. */
  floatToBits: define((x: Num) => x.to("f32").bitsAs("u32"), { result: "u32" }),
  /** Degrees in radians. */
  radians: define((degrees: Num) => degrees.mul(Math.PI / 180), { host: (degrees) => degrees * (Math.PI / 180) }),
  /** A uniform `f32` in [0, 1) that depends only on three whole numbers, of which `draw` is 0 unless given. */
  random: random(uniform, hostUniform, "float"),
  /** Like `random`, from the standard normal distribution. */
  randomNormal: random(normal, hostNormal, "float"),
  /** Like `random`, as a uniform `u32`. */
  randomU32: random(word, hostWord, "u32"),
  /** 1 / x. */
  rcp: define((x: Num) => x.divInto(1), { host: (x) => 1 / x }),
  /** The 32 bits in reverse order, as a `u32`. */
  reversebits: define(reverseBits, { parameters: ["u32"], result: "u32", shaderBuiltin: "reverseBits" }),
  /** Clamps to [0, 1]. NaN gives 0. */
  saturate: define(saturate, { host: hostSaturate }),
  /** A smooth rise from 0, where `x` is `low`, to 1, where it is `high`. */
  smoothstep: define(smoothstep, { host: hostSmoothstep }),
  /** 1 if `x` has reached `edge`, else 0. */
  step: define((edge: Num, x: Num) => x.ge(edge).select(x.like(1), 0), { host: (edge, x) => Number(x >= edge) }),
};

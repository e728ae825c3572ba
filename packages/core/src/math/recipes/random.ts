// Counter-based random numbers: a number is a function of a seed and of where it is used, so threads
// share no state and every accelerator draws the same.
//
// The generator is Threefry-2x32 with 13 rounds (Salmon, Moraes, Dror and Shaw, "Parallel random numbers:
// as easy as 1, 2, 3"). It needs only additions, rotations and exclusive ors, which all have vector forms.
// Its key is (seed, 0) and its counter is (index, draw).

import type { Num } from "../num.ts";
import { log } from "./logarithm.ts";
import { cospi } from "./trigonometry.ts";

const ROUNDS = 13;
const ROTATIONS = [13, 15, 26, 6, 17, 29, 16, 24];
const KEY_PARITY = 0x1bd11bda;
/** A float in [0, 1) is the top 24 bits of a word times this. */
const SPACING = 2 ** -24;

function threefry(seed: Num, index: Num, draw: Num): [Num, Num] {
  const keys = [seed, seed.like(0), seed.xor(KEY_PARITY)];
  let [a, b] = [index.add(seed), draw];
  for (let round = 1; round <= ROUNDS; round++) {
    const rotation = ROTATIONS[(round - 1) % 8]!;
    a = a.add(b);
    b = b
      .shl(rotation)
      .or(b.shr(32 - rotation))
      .xor(a);
    if (round % 4 !== 0) continue;
    a = a.add(keys[(round / 4) % 3]!);
    b = b.add(keys[(round / 4 + 1) % 3]!.add(round / 4));
  }
  return [a, b];
}

/** The same on plain numbers, for speed. */
function hostThreefry(seed: number, index: number, draw: number): [number, number] {
  const keys = [seed | 0, 0, seed ^ KEY_PARITY];
  let a = ((index | 0) + (seed | 0)) | 0;
  let b = draw | 0;
  for (let round = 1; round <= ROUNDS; round++) {
    const rotation = ROTATIONS[(round - 1) % 8]!;
    a = (a + b) | 0;
    b = ((b << rotation) | (b >>> (32 - rotation))) ^ a;
    if (round % 4 !== 0) continue;
    a = (a + keys[(round / 4) % 3]!) | 0;
    b = (b + keys[(round / 4 + 1) % 3]! + round / 4) | 0;
  }
  return [a >>> 0, b >>> 0];
}

export function word(seed: Num, index: Num, draw: Num): Num {
  return threefry(seed, index, draw)[0];
}

export function hostWord(seed: number, index: number, draw = 0): number {
  return hostThreefry(seed, index, draw)[0];
}

function toUnit(bits: Num): Num {
  return bits.shr(8).to("i32").to("f32").mul(SPACING);
}

export function uniform(seed: Num, index: Num, draw: Num): Num {
  return toUnit(word(seed, index, draw));
}

export function hostUniform(seed: number, index: number, draw = 0): number {
  return (hostWord(seed, index, draw) >>> 8) * SPACING;
}

/** The Box-Muller transform of the two words. */
export function normal(seed: Num, index: Num, draw: Num): Num {
  const [first, second] = threefry(seed, index, draw);
  return log(toUnit(first).subFrom(1))
    .mul(-2)
    .sqrt()
    .mul(cospi(toUnit(second).mul(2)));
}

export function hostNormal(seed: number, index: number, draw = 0): number {
  const [first, second] = hostThreefry(seed, index, draw);
  const radius = Math.sqrt(-2 * Math.log(1 - (first >>> 8) * SPACING));
  return Math.fround(radius * Math.cos(2 * Math.PI * (second >>> 8) * SPACING));
}

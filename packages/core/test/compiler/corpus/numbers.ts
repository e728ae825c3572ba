// biome-ignore-all lint/suspicious/noSelfCompare: the compiler has to follow it
// Kernels whose meaning is JavaScript's, over the inputs of `run.ts`.

export const numbers = {
  "an index times a fraction, in either order": ([i], { real, k }) => {
    real[i] = i * k + k * i;
  },
  "division keeps its fraction": ([i], { a, b, real }) => {
    real[i] = a[i] / b[i];
  },
  "a variable has the widest type assigned to it": ([i], { x, real }) => {
    let sum = 0;
    for (let j = 0; j <= i; j++) sum += x[j];
    real[i] = sum;
  },
  "a product used as a float does not wrap": ([i], { big, real }) => {
    real[i] = big[i] * big[i];
  },
  "a sum used as a float does not wrap": ([i], { big, real }) => {
    real[i] = big[i] + big[i] + big[i];
  },
  "large integers cancel exactly before they become a float": ([i], { big, real }) => {
    real[i] = big[i] * 5000 + i - big[i] * 5000;
  },
  "a variable used as a float does not wrap": ([i], { big, real }) => {
    let total = 0;
    for (let j = 0; j <= i; j++) total += Math.abs(big[j]);
    real[i] = total / 2;
  },
  "a factorial grows past 32 bits": ([i], { real }) => {
    let product = 1;
    for (let j = 2; j <= i + 8; j++) product *= j;
    real[i] = product;
  },
  "min and max see the true value of an overflow": ([i], { big, out, real }) => {
    out[i] = Math.min(big[i] * big[i], 255);
    real[i] = Math.max(big[i] * 4, 5);
  },
  "abs, sign and negation see it too": ([i], { big, out, real }) => {
    out[i] = Math.sign(big[i] * 4);
    real[i] = Math.abs(big[i] * 3) + -big[i];
  },
  "a conditional keeps an overflow": ([i], { big, real }) => {
    real[i] = i % 2 ? big[i] * 7 : i;
  },
  "truncated division is exact": ([i], { big, b, out }) => {
    out[i] = Math.trunc(big[i] / b[i]);
  },
  "floored division is exact": ([i], { big, b, out }) => {
    out[i] = Math.floor(big[i] / b[i]) ^ Math.floor(big[i] / 8);
  },
  "ceiling division is exact": ([i], { big, b, out }) => {
    out[i] = Math.ceil(big[i] / b[i]);
  },
  "or-ing a quotient with zero is exact": ([i], { big, out }) => {
    const quotient = big[i] / 3;
    out[i] = (quotient | 0) ^ ~~(big[i] / 4);
  },
  "storing a quotient is exact": ([i], { big, out }) => {
    out[i] = big[i];
    out[i] /= 7;
  },
  "a quotient stays exact through conditionals, variables and returns": ([i], { big, b, out }) => {
    const half = (value) => {
      if (value < 0) return 0;
      return value / 2;
    };
    let third = 1;
    if (i !== 3) third = big[i] / 3;
    if (b[i] > 0) out[i] = big[i] / b[i];
    else out[i] = 0;
    out[i] ^= Math.floor(third) ^ half(big[i]);
  },
  "the least integer divided by -1": ([i], { big, a, real }) => {
    real[i] = Math.trunc(big[i] / a[5]);
  },
  "unsigned division is exact": ([i], { u, out }) => {
    out[i] = Math.trunc(u[i] / 3) ^ Math.ceil(u[i] / 7) ^ Math.floor(u[i] / 16);
  },
  "unsigned by signed division is exact": ([i], { u, b, out }) => {
    out[i] = Math.floor(u[i] / b[i]) ^ (Math.ceil(u[i] / b[i]) << 1) ^ (Math.trunc(b[i] / (u[i] >>> 0)) << 2);
  },
  "dividing by zero": ([i], { a, b, out, real }) => {
    out[i] = (b[i] / a[i]) | (b[i] / 0) | (i % 0) | Math.floor(i / 0);
    real[i] = i % 2 ? b[i] % a[i] : Math.floor(b[i] / a[i]);
  },
  "the remainder has the sign of the dividend": ([i], { a, b, x, out, real }) => {
    out[i] = (a[i] % b[i]) * 100 + (a[i] % 4);
    real[i] = x[i] % 2;
  },
  "remainders of unsigned and mixed integers": ([i], { u, b, out }) => {
    out[i] = (u[i] % 1000) + (u[i] % b[i]) + ((u[i] - 5) % 7) + (u[i] % 8);
  },
  "signed and unsigned integers compare by value": ([i], { u, big, out }) => {
    out[i] = (u[i] > big[i]) + 2 * (u[i] === big[i]) + 4 * (big[i] <= u[i]) + 8 * (u[i] - 1 < 0) + 16 * (u[i] !== -1);
  },
  "an integer compares exactly with a fraction": ([i], { big, out }) => {
    out[i] = (big[i] < 16777217.5) + 2 * (big[i] >= 16777216.5) + 4 * (big[i] < 1e10) + 8 * (big[i] > -Infinity);
  },
  "a variable that is signed and unsigned by turns": ([i], { u, real, out }) => {
    let h = u[i];
    for (let round = 0; round < i % 3; round++) {
      h ^= h << 13;
      if (round) h >>>= 0;
    }
    real[i] = h;
    out[i] = h % 10;
  },
  "a linear congruential generator": ([i], { real, out }) => {
    let seed = i + 1;
    for (let round = 0; round < 5; round++) seed = (seed * 1664525 + 1013904223) % 4294967296;
    out[i] = seed % 1000;
    real[i] = seed / 4294967296;
  },
  "a hash": ([i], { big, out }) => {
    let h = 2166136261;
    for (let j = 0; j <= i; j++) h = Math.imul(h ^ big[j], 16777619) >>> 0;
    out[i] = ((h ^ (h >>> 15)) + 0x9e3779b9) | 0;
  },
  "shifts take their count modulo 32": ([i], { big, a, out }) => {
    out[i] = (big[i] << a[i]) ^ (big[i] >> a[i]) ^ (big[i] >>> a[i]) ^ (1 << i) ^ Math.clz32(a[i]);
  },
  "storing a float in an integer converts as a typed array does": ([i], { x, out }) => {
    out[i] = i === 5 ? x[i] / x[i] : i === 6 ? 1 / x[5] : x[i] * 2 ** 30;
  },
  rounding: ([i], { x, out, real }) => {
    out[i] = Math.round(x[i]) * 100 + Math.floor(x[i]);
    real[i] = Math.ceil(x[i]) * 100 + Math.trunc(x[i]) + Math.sign(x[i]) / 8;
  },
  powers: ([i], { a, x, out, real }) => {
    out[i] = a[i] ** 3 + 2 ** (i & 7) + a[i] ** 0;
    real[i] = x[i] ** 2 + (i + 1) ** -2 + i ** 0.5 + 2 ** (i - 4);
  },
  "a power used as a float does not wrap": ([i], { a, real }) => {
    real[i] = a[i] ** 7;
  },
  "a minimum from Infinity": ([i], { a, out }) => {
    let least = Infinity;
    for (const value of a) if (value >= i) least = Math.min(least, value);
    out[i] = least;
  },
  "variadic Math functions": ([i], { a, b, weights, out, real }) => {
    out[i] = Math.max(a[i], b[i], ...weights) - Math.min(a[i]);
    real[i] = Math.hypot(3 * i, 4 * i, 12 * i) + (Math.max() < 0);
  },
  "tests of Number": ([i], { x, a, out }) => {
    const ratio = x[i] / a[i] / a[i];
    const bits = [
      Number.isNaN(x[i] / x[i]),
      Number.isFinite(ratio),
      Number.isInteger(x[i]),
      Number.isInteger(a[i] / 2),
    ];
    out[i] = bits.reduce((all, bit) => all * 2 + Number(bit), 0);
  },
  "NaN is false, and unequal to itself": ([i], { x, out }) => {
    const odd = x[i] / x[i];
    out[i] = (odd ? 1 : 0) + (odd === odd ? 2 : 0) + (odd >= 1 ? 4 : 0) + (!(odd < 1) ? 8 : 0);
  },
  "constants fold in double precision": ([i], { real, out }) => {
    real[i] = (1e9 + 0.5 - 1e9) * i + Math.PI - Math.PI + Number.EPSILON * 2 ** 52;
    out[i] = (0.1 * 3 > 0.3) + Math.floor(Math.log2(1024));
  },
  casts: ([i], { x, big, out, real }, amp) => {
    out[i] =
      amp.u8(big[i]) + amp.i8(big[i]) + amp.i16(big[i]) + amp.u16(big[i]) + amp.u8Clamped(x[i] * 3) + amp.i32(x[i]);
    real[i] = amp.norm(x[i]) + amp.unorm(x[i]) * 4 + amp.clamp(i, 2, 7) + amp.mad(i, 2, 1) + (amp.u32(big[i]) > 2e9);
  },
  "booleans count as numbers": ([i], { a, yes, out }) => {
    let flags = a[i] > 2;
    if (i > 5) flags += yes;
    out[i] = flags + (yes === i > 3) - !i;
  },
};

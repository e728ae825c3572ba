// Small whole programs, written as they are in the wild, over the inputs of `run.ts`.

export const programs = {
  "a square is divided, reduced and compared by its true value": ([i], { x, big, n, out, real }) => {
    const j = i + 100_000;
    real[i] = Math.floor((j * j) / 1000);
    const tests = (j * j > 2e9) + 2 * (j * j > x[i]) + 4 * (big[i] * big[11 - i] > 0) + 8 * (j * j + i * i < n);
    out[i] = ((j * j) % 1000) * 16 + tests;
  },
  "a difference of elements is compared by its true value": ([i], { big, out }) => {
    out[i] = big[i] - big[11 - i] > 0;
  },
  "a minimum from the largest safe integer stays exact": ([i], { big, out }) => {
    let least = Number.MAX_SAFE_INTEGER;
    for (let j = i; j < big.length; j++) if (big[j] < least) least = big[j];
    out[i] = least;
  },
  "equality sees an overflow": ([i], { big, out }) => {
    const sum = big[i] + 2e9;
    let steps = 0;
    for (let n = 159_480 + i; n !== 1; steps++) n = n % 2 ? 3 * n + 1 : Math.floor(n / 2);
    out[i] = 2 * steps + ((sum | 0) === sum);
  },
  "a modular power": ([i], { out }) => {
    let [result, base] = [1, i + 2];
    for (let exponent = 1000 + i; exponent > 0; exponent >>= 1) {
      if (exponent & 1) result = (result * base) % 1_000_003;
      base = (base * base) % 1_000_003;
    }
    out[i] = result;
  },
  "a polynomial hash and Lehmer's generator": ([i], { u, big, out, real }) => {
    let hash = i;
    for (const value of u) hash = (hash * 31 + value) % 1_000_000_007;
    out[i] = hash;
    real[i] = (big[i] * 48271) % 2147483647;
  },
  "a fixed-point product": ([i], { big, b, out, real }) => {
    out[i] = Math.floor((big[i] * 70_001) / 65536) ^ Math.round((big[i] * 70_001) / 65536) ^ ((big[i] * 70_001) % 8);
    real[i] = Math.ceil((big[i] * 4001) / b[i]) + Math.floor(1e10 / b[i]);
  },
  "the mean of a long sum": ([i], { big, out }) => {
    let sum = 0;
    const count = i === 6 ? 20_000 : 9;
    for (let j = 0; j < count; j++) sum = big[i] + sum;
    out[i] = Math.floor(sum / count) ^ (sum % 1000);
  },
  "a quotient is rounded exactly, also after negation": ([i], { big, u, b, out }) => {
    const nearest = Math.round(big[i] / b[i]) ^ Math.round(u[i] / 10);
    out[i] = nearest ^ Math.floor(Math.abs(big[i] / 7)) ^ (Math.trunc(-(big[i] / 11)) << 1);
  },
  "a spatial hash of rounded floats": ([i], { x, out }, amp) => {
    let column = Math.floor(x[i] * 4);
    if (i % 2) column++;
    const row = Math.min(Math.round(x[11 - i]), 50);
    const layer = amp.vec2(x[i]).ceil().y;
    out[i] = (column * 73856093) ^ (row * 19349663) ^ Math.abs(-layer * 83492791 + i);
    out[i] ^= Math.floor(x[i] / x[5]) * 3 + 1;
  },
  "an index from rounded floats passes 2^24 on its way": ([i], { a, x, out }) => {
    const row = Math.floor(Math.abs(x[i])) + 8191;
    out[i] = a[row * 8193 + i - row * 8193];
  },
  "a binary search": ([i], { out }) => {
    let [low, high] = [0, 2 ** 31 - 1];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (middle < 2e9 - i) low = middle + 1;
      else high = middle;
    }
    out[i] = low;
  },
  "searching and rearranging a list": ([i], { x, weights, out, real }) => {
    out[i] = [2, 3].includes(i) + 2 * [5, 7, 7].indexOf(i) + 10 * weights.findIndex((weight) => weight > i);
    const list = [0, 0].fill(i).concat(weights, 9).reverse();
    for (const [position, item] of list.entries()) real[i] += position * item;
    if ([1, NaN].includes(x[i] / x[i])) real[i]++;
  },
  "call and apply": ([i], { weights, out }) => {
    const twice = (value) => 2 * value;
    out[i] = Math.max.apply(Math, [i].concat(weights)) + twice.call(undefined, i);
  },
  "an integer vector beside a float": ([i], { k, x, out, real }, amp) => {
    const v = amp.ivec2(3, i);
    real[i] = v.mul(0.5).sum() + v.mul(k).y + v.add(x[i]).x + amp.ivec2(3, 4).length();
    v.mulAssign(1.5);
    out[i] = v.div(2).y + v.x;
  },
};

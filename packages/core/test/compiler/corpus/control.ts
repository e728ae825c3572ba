// biome-ignore-all lint/correctness/noInnerDeclarations: the compiler has to follow it
// biome-ignore-all lint/suspicious/noAssignInExpressions: the compiler has to follow it
// biome-ignore-all lint/suspicious/noConfusingLabels: the compiler has to follow it
// biome-ignore-all lint/suspicious/noFallthroughSwitchClause: the compiler has to follow it
// biome-ignore-all lint/suspicious/useDefaultSwitchClauseLast: the compiler has to follow it
// Kernels whose meaning is JavaScript's, over the inputs of `run.ts`.

export const control = {
  "if and else": ([i], { a, out }) => {
    if (a[i] < 0) out[i] = -1;
    else if (a[i] === 0) out[i] = 50;
    else if (a[i] > 9 || i === 4) out[i] = 2;
  },
  "early returns": ([i], { a, out }) => {
    if (i === 0) return;
    out[i] = 1;
    if (a[i] > 0) {
      if (a[i] % 2) return;
      out[i] = 2;
    }
    out[i] += 10;
  },
  "a loop with break and continue": ([i], { a, out }) => {
    let sum = 0;
    for (let j = 0; j < a.length; j++) {
      if (j > i) break;
      if (a[j] < 0) continue;
      sum += a[j];
    }
    out[i] = sum;
  },
  "labelled loops and blocks": ([i], { n, out }) => {
    let count = 0;
    rows: for (let y = 0; y < n; y++) {
      for (let x = 0; x < n; x++) {
        if (x > y) continue rows;
        if (x * y > i) break rows;
        count++;
      }
      count += 100;
    }
    found: {
      if (i % 2) break found;
      count = -count;
    }
    out[i] = count;
  },
  "while and do": ([i], { out }) => {
    let value = i + 1;
    let steps = 0;
    while (value !== 1) {
      value = value % 2 === 0 ? value >> 1 : 3 * value + 1;
      steps++;
    }
    do {
      steps += 100;
      if (steps % 2) continue;
      steps += 1000;
    } while (steps < 300);
    out[i] = steps;
  },
  "a loop left only by return": ([i], { out }) => {
    for (let j = 0; ; j += 3) {
      if (j > i) {
        out[i] = j;
        return;
      }
    }
  },
  "counting down and in steps": ([i], { n, out }) => {
    let digits = 0;
    for (let j = i; j >= 0; j -= 4) digits = digits * 10 + j;
    for (let j = 1; n >= j; j = j + 2) digits += j;
    for (let j = n; j > i; --j) digits--;
    out[i] = digits;
  },
  "a body that changes its counter": ([i], { out }) => {
    for (let j = 0; j < i; j++) {
      if (j % 3 === 0) j++;
      out[i] += j;
    }
  },
  "a body that changes its bound": ([i], { out }) => {
    let end = i;
    for (let j = 0; j < end; j++) end--;
    out[i] = 8;
    for (let j = 0; j < out[i]; j++) out[i]--;
    for (let j = 0; j < i - j; j++) end += 100;
    for (let j = 0, left = i; j < left--; j++) end += 1000;
    out[i] += end * 10;
  },
  "a counter that is read after its loop": ([i], { a, out }) => {
    let j;
    for (j = 0; j < i; j++) if (a[j] > 10) break;
    out[i] = j;
  },
  "several counters": ([i], { out }) => {
    for (let j = 0, p = 1, q = 0; j < i; p += j, j++, q += j) out[i] += p * q;
    for (let j = 0, p = 1; j < i && p < 20; j++, p *= 2) out[i] += p;
  },
  "unsigned bounds": ([i], { u, out, real }) => {
    for (let j = u[i]; j < Math.min(u[i] + 3, u[1]) >>> 0; j++) {
      out[i] += j % 10;
      real[i] = j;
    }
    for (let j = i; j < u[5]; j++) out[i] += 100 * j;
    for (let j = u[i]; j < 3; j++) out[i] -= 1;
  },
  "fractional counters and bounds": ([i], { k, real }) => {
    for (let t = 0; t < i; t += k) real[i] += t;
    for (let j = 0; j < i / 2; j++) real[i] += j;
  },
  "switch with fall-through": ([i], { n, out }) => {
    let result = 0;
    switch (i) {
      case 0:
      case 1:
        result += 1;
      case 2: {
        result += 10;
        break;
      }
      default:
        result += 100;
      case n:
        if (i > 8) break;
        result += 1000;
        break;
      case 7:
        return;
    }
    out[i] = result;
  },
  "switch inside a loop": ([i], { out }) => {
    for (let j = 0; j < i; j++) {
      switch (j % 4) {
        case 0:
          continue;
        case 1:
          out[i] += 1;
          break;
        case 2:
          out[i] += 10;
      }
      out[i] += 100;
    }
  },
  "switch that returns from a helper": ([i], { out }) => {
    function name(value) {
      switch (true) {
        case value < 3:
          return 7;
        case value < 6:
          return value * 2;
        default:
          return -value;
      }
    }
    out[i] = name(i) + name(4);
  },
  "short circuits": ([i], { a, b, out }) => {
    let calls = 0;
    const next = () => ++calls;
    const first = (a[i] && next()) || b[i];
    const second = i > 0 && a[i - 1] > 0 ? next() : -1;
    let third = a[i];
    third ||= 9;
    third &&= third + 1;
    out[i] = first + 10 * second + 100 * calls + 1000 * third;
  },
  "operands are evaluated from left to right": ([i], { a, out }) => {
    let j = 0;
    if (i % 2) j = 3;
    out[i] = a[j++] * 2 + a[j++] - j + (j = 7) * j;
    out[i] += (out[i] = 5) + j--;
  },
  "var is hoisted": ([i], { out }) => {
    for (var j = 0; j < i; j++) var last = j * 2;
    for (var k = 0; k < 3; k++) out[i] += k;
    if (i > 0) out[i] += last + j;
  },
  "a variable that starts undefined": ([i], { x, real }) => {
    let previous;
    let label;
    if (i % 2) label = 1.5;
    else label = 2;
    for (let j = 0; j <= i; j++) {
      if (j > 0) real[i] += x[j] - previous;
      previous = x[j];
    }
    real[i] += label;
  },
  "a variable that its first turn sets": ([i], { a, out }) => {
    let most;
    let sum;
    for (let j = 0; j <= i; j++) {
      if (j === 0 || a[j] > most) most = a[j];
      sum = j ? sum + a[j] : a[j];
    }
    out[i] = most * 1000 + sum;
  },
  "undefined and null can be tested": ([i], { a, out }) => {
    const find = (wanted) => {
      for (let j = 0; j < a.length; j++) if (a[j] === wanted) return j;
    };
    let best = null;
    for (let j = 0; j < i; j++) if (a[j] > 4 && (!best || a[j] > best.value)) best = { at: j, value: a[j] };
    out[i] = (find(i) ?? -1) * 100 + (best?.at ?? 50) + (find(i + 1) === undefined ? 1000 : 0);
  },
  "shadowed names": ([i], { n, out }) => {
    const value = 1;
    {
      const value = 20;
      for (let n = 0; n < 2; n++) out[i] += value + n;
    }
    out[i] += value + n;
  },
  "names that mean something to a shader": ([i], { options: { gain: target }, out }) => {
    const filter = i + 1;
    const ref = { _: filter * 2, __t: 3, $: i, größe: target };
    let min = Math.min(filter, target);
    const { _, __t, $, größe } = ref;
    for (let loop = 0; loop < i; loop++) min += _ + __t + $ + größe;
    out[i] = min;
  },
};

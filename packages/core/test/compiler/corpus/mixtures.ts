// Values whose kind depends on the run, and operands that change what another has named.

export const mixtures = {
  "a variable tells a boolean from a number": ([i], { a, x, out }) => {
    const code = (value) => (value === true ? 1 : value === false ? 2 : value === 1 ? 3 : value === 0 ? 4 : 5);
    let flag = 0;
    if (a[i] > 2) flag = x[i] > 0;
    let count = false;
    for (let k = 0; k < i % 3; k++) count++;
    const share = i & 1 ? x[i] : a[i] > 4 ? x[i] > 0 : 1;
    const values = [flag, +flag, count, share, a[i] && x[i] > 0, [true, 1, false][i % 3]];
    out[i] = values.reduce((total, value) => total * 8 + code(value), values.indexOf(true));
  },
  "a search that gives a position or false": ([i], { a, weights, out }) => {
    const find = (wanted) => {
      for (let k = 0; k < 3; k++) if (weights[k] === wanted) return k;
      return false;
    };
    const found = find(a[i]);
    out[i] = (found === false ? -1 : weights[found]) + 10 * ([5, 6, 7][found] ?? 9);
  },
  "cases that are numbers or booleans": ([i], { a, x, out }) => {
    switch (true) {
      case a[i] & 1 && x[i] > 0:
        out[i] = 1;
        break;
      case a[i] & 1:
        out[i] = 2;
    }
  },
  "a case is evaluated only if no earlier one matches": ([i], { a, out }) => {
    const hit = i & 1 ? { t: a[i] } : null;
    let tested = 0;
    const isFar = () => ++tested && hit.t > 3;
    switch (true) {
      case !hit:
        break;
      case isFar():
        out[i] = 10;
        break;
      case hit.t > tested++:
        out[i] = 20;
    }
    out[i] += tested;
  },
  "a counter that starts as a boolean": ([i], { out }) => {
    for (let k = i & 1 ? false : 0; k < 2; k++) out[i] = out[i] * 3 + (k === false ? 1 : 2);
  },
  "a closure in a loop's header keeps the first values": ([i], { out }) => {
    for (let k = i + 1, first = () => k; k < 20; k *= 2) out[i] += first();
  },
  "a variable tells null from undefined": ([i], { a, out }) => {
    const orFive = (value = 5) => value ?? 6;
    let number;
    let object;
    for (let k = 0; k < i % 3; k++) {
      number = k ? a[i] : null;
      object = k ? { v: k } : null;
    }
    out[i] = orFive(number) * 100 + (object === null ? 1 : object === undefined ? 2 : object.v + 2);
  },
  "the tests of Number convert nothing": ([i], { a, x, out }) => {
    const [maybe, mixed] = [i & 1 ? x[i] : undefined, i & 2 ? true : 1];
    const tests = [Number.isNaN(maybe), Number.isFinite(maybe), Number.isInteger(mixed), Number.isInteger(i % a[i])];
    out[i] = tests.reduce((total, test) => total * 2 + test, 0);
  },
  "optional objects and lists in spread, apply and concat": ([i], { out }) => {
    const [override, list] = i & 1 ? [{ v: 5, w: 6 }, [3, 4]] : [null, undefined];
    const { v, w = 2 } = { v: 1, ...override };
    out[i] = v + 10 * w + 100 * ((p = 1, q = 2) => p + q).apply(null, list);
    if (list) out[i] += 1000 * [0].concat(list).length;
  },
  "a method that is called on another value": ([i], { out, real }, amp) => {
    const list = [1, 2, 3];
    out[i] = list.indexOf.call([4, i, 6], i);
    real[i] = amp.vec2(1, 2).length.call(amp.vec2(3, 4));
  },
  "entries sees changes to later items": ([i], { out }) => {
    const sums = [i, 2, 3];
    for (const [k, sum] of sums.entries()) if (k < 2) sums[k + 1] += sum;
    const [, [position, second]] = sums.entries();
    out[i] = sums[2] + 100 * (position + second) + 10000 * [...sums.entries()][2][0];
  },
  "an item is found before its key": ([i], { out }) => {
    const rows = [
      [1, 2],
      [3, 4],
    ];
    const replace = () => {
      rows[0] = [7, 8];
      return 1;
    };
    out[i] = rows[i & 1][replace()] * 10 + rows[0][0];
  },
  "a part of an optional item is found before the value": ([i], { out }) => {
    const item = i < 20 ? { inner: { v: 1 } } : null;
    const replace = () => {
      item.inner = { v: 2 };
      return 5;
    };
    [item, { inner: { v: 3 } }][i & 1].inner.v = replace();
    out[i] = item.inner.v;
  },
  "a destructured member is found before its value": ([i], { out }) => {
    const list = [0, 0, 0];
    let k = 0;
    [list[k++] = k, list[k++] = k + i] = [];
    ({ missing: list[k++] = k } = {});
    out[i] = list[0] + list[1] * 10 + list[2] * 1000;
  },
  "an exact quotient of zeros is NaN": ([i], { a, out, real }) => {
    const quotient = 0 / (a[i] * 0.5);
    real[i] = Math.abs(quotient);
    out[i] = quotient;
  },
};

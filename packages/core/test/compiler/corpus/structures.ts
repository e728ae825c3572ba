// Kernels whose meaning is JavaScript's, over the inputs of `run.ts`.

export const structures = {
  "destructuring with defaults and rest": ([i, j = 4], { options, weights, out, missing = 7 }) => {
    const {
      gain,
      limits: { low, middle = low + 1 },
      ...others
    } = { extra: 2, ...options };
    const [first, , ...rest] = weights;
    out[i] = gain * i + low + middle * j + others.extra + first + rest[0] * rest.length + missing;
  },
  "swapping by destructuring": ([i], { out }) => {
    let [a, b] = [0, 1];
    for (let j = 0; j < i; j++) [a, b] = [b, a + b];
    ({ a, b } = { a: b, b: a });
    out[i] = b * 1000 + a;
  },
  "spread in calls, lists and objects": (index, { weights, out }) => {
    const sum = (...terms) => terms.reduce((total, term) => total + term);
    const point = { ...{ x: 1, y: 2 }, y: index[0] };
    out[index[0]] = sum(...index, ...[...weights, point.x], point.y);
  },
  "closures share variables": ([i], { out }) => {
    const counter = (start) => {
      let count = start;
      return {
        next: () => count++,
        peek() {
          return count;
        },
      };
    };
    const [first, second] = [counter(0), counter(100)];
    for (let j = 0; j < i; j++) first.next();
    if (i % 2) second.next();
    out[i] = first.peek() + second.peek();
  },
  "function declarations are hoisted": ([i], { out }) => {
    out[i] = twice(i) + twice(twice(1));
    function twice(value, factor = 2) {
      return value * factor;
    }
  },
  "one helper at two types": ([i], { big, x, out, real }) => {
    const total = (view) => {
      let sum = 0;
      for (let j = 4; j < 6; j++) sum += view[j];
      return sum;
    };
    out[i] = total(big);
    real[i] = total(x);
  },
  "functions as arguments and results": ([i], { out }) => {
    const twice = (f) => (value) => f(f(value));
    const apply = (f, value) => f(value);
    const step = i % 2 ? (value) => value + 3 : (value) => value * 2;
    out[i] = twice(twice(step))(i) + apply((value) => apply(Math.abs, -value), i);
  },
  "a helper with several results": ([i], { a, out }) => {
    const classify = (value) => {
      if (value < 0) return { kind: 1, sizes: [-value, 0] };
      if (value === 0) return { sizes: [0, 0], kind: 2 };
      return { kind: 3, sizes: [value, value / 2] };
    };
    const result = classify(a[i]);
    result.kind *= 1000;
    out[i] = result.kind + result.sizes[0] + result.sizes[1] * 2;
  },
  "two names for one object": ([i], { out }) => {
    const point = { x: 1, inner: { y: 2 } };
    const { inner } = point;
    const alias = point;
    const bump = (target) => {
      target.x += i;
    };
    for (let j = 0; j < i; j++) bump(alias);
    if (i > 3) inner.y = 50;
    out[i] = point.x * 100 + point.inner.y;
  },
  "an object that a loop replaces": ([i], { a, out }) => {
    let best = { value: -100, at: -1 };
    const start = best;
    for (let j = 0; j <= i; j++) if (a[j] > best.value) best = { value: a[j], at: j };
    out[i] = best.value * 100 + best.at + start.at;
  },
  "an object that a loop replaces and then changes": ([i], { out }) => {
    let state = { x: 0, y: 1 };
    const grow = (target) => {
      target.y *= 2;
    };
    for (let j = 0; j < i; j++) {
      const before = state;
      state = { x: state.y, y: state.x + 1 };
      state.x += before.x;
      if (j % 4 === 0) grow(state);
    }
    state.x = state.y = state.x + state.y;
    out[i] = state.x + state.y;
  },
  "a list indexed at run time": ([i], { weights, out }) => {
    const counts = [0, 0, 0, 0];
    for (let j = 0; j < i; j++) counts[j % 4] += weights[j % 3];
    const points = [{ x: 1 }, { x: 2 }];
    points[i % 2].x += 10;
    out[i] = counts[i & 3] + points[0].x * 100 + (weights[i] ?? 7) * 10000;
  },
  "a list indexed by a short loop": ([i], { a, b, weights, out }) => {
    const views = [a, b, a];
    for (let j = 0; j < weights.length; j++) {
      if (j === i) continue;
      if (j + 9 === i) break;
      out[i] += weights[j] * views[j][i];
    }
  },
  "for-of over lists": ([i], { weights, out }) => {
    let sum = 0;
    for (const [dx, dy] of [
      [-1, 0],
      [1, 0],
      [0, 2],
    ]) {
      for (const weight of weights) {
        if (weight === i) break;
        if (dx === i) continue;
        sum += weight * (dx + dy + i);
      }
    }
    out[i] = sum;
  },
  "list methods": ([i], { weights, out }) => {
    const scaled = weights.map((weight, position) => weight * i + position);
    let sum = 0;
    scaled.slice(1).forEach((value) => {
      sum += value;
    });
    out[i] =
      sum * 100 +
      scaled.at(-1) +
      1000 * scaled.some((value) => value === 5) +
      5000 * scaled.every((value) => value >= 0);
  },
  "views chosen at run time": ([i], { a, b, out }) => {
    let [from, to] = [a, b];
    for (let j = 0; j < i; j++) [from, to] = [to, from];
    const pick = (which) => {
      if (which) return a;
      return b;
    };
    out[i] = from[i] * 1000 + to[i] + pick(i > 5)[0] * (i % 3 ? a : b).length;
  },
  "a closure that outlives its branch": ([i], { a, out }) => {
    let f = (value) => value;
    if (i % 2) {
      const offset = a[i] * 2;
      f = (value) => value + offset;
    }
    out[i] = f(i);
  },
  "closures keep their own turn's counter": ([i], { out }) => {
    const adders = [null, null, null];
    for (let j = 0; j < 3; j++) adders[j] = (value) => value * 10 + j;
    out[i] = adders[1](adders[2](i));
  },
  "an object that outlives the function that made it": ([i], { out }) => {
    const holder = { point: null };
    const fill = () => {
      const point = { x: 1 };
      holder.point = point;
      if (i % 2) return;
      point.x = 2;
    };
    fill();
    out[i] = holder.point.x;
  },
  "a vector that a conditional keeps and a later line changes": ([i], { x, real }, amp) => {
    let velocity = amp.vec2(1, 2);
    for (let j = 0; j < i; j++) {
      velocity = x[j] < 0 ? velocity.neg() : velocity;
      velocity.y += 1;
    }
    real[i] = velocity.sum();
  },
  "local arrays start as zeros": ([i], { a, n, out }, amp) => {
    for (let round = 0; round < 2; round++) {
      const counts = amp.localArray(amp.i32, n - 1);
      for (let j = 0; j <= i; j++) counts[a[j] & 3]++;
      out[i] += counts[0] * 100 + counts[1] * 10 + counts.length;
    }
  },
  "sorting in a local array": ([i], { x, real }, amp) => {
    const sorted = amp.localArray(amp.f32, x.length);
    for (let j = 0; j < x.length; j++) {
      let at = j;
      while (at > 0 && sorted[at - 1] > x[j]) sorted[at] = sorted[--at];
      sorted[at] = x[j];
    }
    real[i] = sorted[i];
  },
  "swapping two local arrays": ([i], { out }, amp) => {
    let row = amp.localArray(amp.i32, 13);
    let next = amp.localArray(amp.i32, 13);
    row[0] = 1;
    for (let level = 1; level <= i; level++) {
      for (let j = 0; j <= level; j++) next[j] = row[j] + (j > 0 ? row[j - 1] : 0);
      [row, next] = [next, row];
    }
    out[i] = row[i >> 1];
  },
  "vectors in variables": ([i], { x, real }, amp) => {
    let sum = amp.vec3();
    for (let j = 0; j < i; j++) sum = sum.add(amp.vec3(x[j], j, 1).mul(2));
    sum.zx = sum.xy;
    const moved = amp.vec4(sum.yz, 1, 2);
    if (i % 2) moved.addAssign(0.5);
    const [first, second] = moved;
    real[i] = sum.dot(amp.vec3(1, 2, 4)) + first + second + moved.a;
  },
  "integer vectors wrap": ([i], { big, u, out }, amp) => {
    const signed = amp.ivec2(big[i], i).mul(amp.ivec2(7, 3)).div(2);
    const unsigned = amp.uvec2(u[i], 1).sub(2).shr(1);
    out[i] = signed.x ^ signed.y ^ unsigned.x ^ unsigned.y ^ signed.equals(amp.ivec2(signed));
  },
};

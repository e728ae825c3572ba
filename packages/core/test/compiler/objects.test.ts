// Objects, lists and vectors in variables whose value depends on the run.

import { amp, arrayView, f32, KernelCompileError, struct } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { bind, differences, fromText, inJavaScript, onAccelerator } from "./run.ts";

const chosen = "let v = amp.vec2(7), s = 0; if (i > 5) v = amp.vec2(3);";

const accepted = {
  "a read after `continue`": `${chosen} for (const k of [0, 1]) { if (i === 1) continue; s += v.x; } out[i] = s + v.x;`,
  "a read after `break`": `${chosen} for (const k of [0, 1]) { if (i === 1) break; s += v.x; } out[i] = s + v.x;`,
  "a read after a labelled `break`": `${chosen} skip: { if (i === 1) break skip; s = v.x; } out[i] = s + v.x;`,
  "a read after an early `return`": `${chosen} const f = () => { if (i === 1) return 0; return v.x; }; out[i] = f() + v.x;`,
  "a change to a field that was just replaced": `
    let body = { v: amp.vec2(0) };
    if (i) body = { v: amp.vec2(8) };
    for (let k = 0; k < 3; k++) { body.v = body.v.mul(0.5); body.v.y -= 1; }
    real[i] = body.v.y;`,
  "a closest hit whose normal is flipped": `
    let hit = null;
    for (let k = 0; k <= i; k++) if (!hit || a[k] < hit.t) hit = { t: a[k], normal: amp.vec2(k, 4) };
    if (i % 2) { hit.normal = hit.normal.neg(); hit.normal.mulAssign(2); }
    real[i] = hit.normal.sum();`,
  "a helper that changes its argument in a loop": `${chosen}
    const drift = (p) => { for (let k = 0; k < i; k++) p.x += p.y; };
    const same = v;
    drift(v);
    out[i] = v.x * 1000 + same.x;`,
  "a helper that changes and returns its argument": `
    const clamp = (p) => { p.y = Math.min(p.y, 5); return p; };
    let p = { y: i };
    if (i % 2) { p = clamp(p); p.y += 1; }
    out[i] = p.y;`,
  "a change once the variable has left its first object": `
    const c = amp.vec2(i, 4);
    let z = c;
    for (let k = 0; k <= i; k++) { z = z.abs(); if (z.x < z.y) z.xy = z.yx; z = z.sub(c); }
    real[i] = z.x * 100 + z.y;`,
  "two lists that a loop swaps and changes": `
    let from = [0, 1], to = [0, 0];
    for (let k = 0; k <= i; k++) { to[0] = from[1]; to[1] = from[0] + from[1]; [from, to] = [to, from]; }
    out[i] = from[1] * 1000 + to[0];`,
  "an object that is kept in one arm and changed in the other": `
    const p = { x: 1 };
    let q = { x: 2 };
    if (i % 2) q = p; else p.x = 5;
    out[i] = p.x * 10 + q.x;`,
  "an object that the next turn reads after the variable is assigned": `${chosen}
    const first = v;
    for (let k = 0; k < i; k++) { s += first.x; v = v.add(1); }
    out[i] = s * 100 + v.x;`,
  "an item that is found before the right-hand side replaces it": `
    const first = { x: 1 }, list = [first, { x: 2 }];
    list[i & 1].x = ((list[0] = { x: 3 }), 9);
    out[i] = first.x * 100 + list[0].x * 10 + list[1].x;`,
  "a list that is destructured into itself": "const p = [1, i]; [p[1], p[0]] = p; out[i] = p[0] * 100 + p[1];",
  "a vector that is destructured into itself": "const v = amp.ivec2(1, i); [v.y, v.x] = v; out[i] = v.x * 100 + v.y;",
  "a counter that the rest of the loop's header may move":
    "for (let k = 0, d = i % 2 && k++; k < 3; k++) out[i] += 1 + d;",
  "a loop whose bound is a field that it changes": `
    let limit = { n: 6 };
    if (i % 2) limit = { n: 9 };
    out[i] = limit.n;
    for (let k = 0; k < limit.n; k++) { limit.n--; out[i] += 100; }`,
  "a wide integer that goes round a loop in an object": `
    let state = { n: 0 };
    for (let k = 0; k < 4000; k++) state = { n: state.n + big[0] - (k & 1023) };
    out[i] = state.n % 1000003;`,
  "an integer vector that widens to floats": `
    let c = amp.ivec2(3, i);
    if (i % 2) c = c.mul(0.5);
    real[i] = c.add(1).sum() + amp.vec2(c).div(2).x + c.div(2.5).y;`,
  "local arrays that are made before a loop and swapped in it": `
    let previous = amp.localArray(amp.i32, 2), current = amp.localArray(amp.i32, 2);
    for (let k = 0; k < i; k++) { current[0] = previous[0] + k; [previous, current] = [current, previous]; }
    out[i] = previous[0];`,
};

describe.each(accelerators)("on %s, JavaScript's result comes from", (name) => {
  it.each(Object.entries(accepted))("%s", async (_, body) => {
    const kernel = fromText(`([i], { a, big, out, real }, amp) => { ${body} }`);
    expect(differences(await onAccelerator(name, kernel), inJavaScript(kernel))).toEqual([]);
  });
});

function compile(body) {
  const captures = {
    out: arrayView(f32, [4]),
    bodies: arrayView(struct({ x: f32, v: f32 }), [4]),
    gravity: amp.vec2(0, -1),
  };
  return bind([4], captures, fromText(`([i], { out, bodies, gravity }, amp) => { ${body} }`));
}

const SHARED = /another variable may hold it too/;
const widened = "let c = amp.ivec2(3); if (i > 9) c = c.mul(0.5);";

it.each([
  ["let p = { y: 2 }, q = { y: 4 }; if (i) { q = p = p; p.y += 1; } out[i] = q.y;", SHARED],
  ["const same = (o) => o; let p = [2], q = [4]; if (i) { q = p = same(p); p[0]++; } out[i] = q[0];", SHARED],
  ["let o = { p: [0] }; if (i) o = { p: [1] }; const p = [5]; o.p = p; o.p[0]++; out[i] = p[0];", SHARED],
  ["const p = [5]; let o = [[0], [1]]; if (i) o = [p, p]; o[0][0]++; out[i] = o[1][0];", SHARED],
  ["const p = { n: 3 }, q = i ? p : { n: 1 }; for (let k = 0; k < p.n; k++) { q.n = 0; out[i]++; }", SHARED],
  ["let v = gravity; if (i) v = amp.vec2(1); v.x = 2; out[i] = gravity.x;", /`gravity` is captured/],
  ["const b = bodies[i]; b.x += b.v; if (b.x > 1) b.v = -b.v;", /changes a copy/],
  ["const b = bodies[i]; b.x += b.v; bodies[i] = b; b.v = 0;", /changes a copy/],
  ["const b = i ? bodies[0] : bodies[1]; b.x = 1;", /changes a copy/],
  ["let b = bodies[0]; for (let k = 1; k < i; k++) if (bodies[k].x < b.x) b = bodies[k]; b.v = 0;", /changes a copy/],
  [`${widened} out[i] = c.div(2).x;`, /integers would truncate a quotient/],
  [`${widened} out[i] = c.yx.add(1).div(amp.ivec2(2)).x;`, /integers would truncate a quotient/],
  [`${widened} c.x = 0.5; out[i] = c.x;`, /integers would truncate a float/],
  [`${widened} c.divAssign(2); out[i] = c.x;`, /integers would truncate a float/],
  ["out[i] = (i ? amp.uvec2(3e9) : amp.ivec2(1)).x;", /a vector of u32 or of i32/],
  ["let c = amp.uvec2(1); if (i) c = amp.vec2(1); out[i] = c.sub(2).x;", /a vector of u32 or of f32/],
  ["let c = amp.unormVec2(1); if (i) c = amp.vec2(1); out[i] = c.add(1).x;", /a vector of unorm or of f32/],
  [
    "let last = amp.localArray(amp.i32, 2); for (let k = 0; k < i; k++) last = amp.localArray(amp.i32, 2);",
    /Make local arrays before the loop, and swap them/,
  ],
])("refuses %s", (body, reason) => {
  expect(() => compile(body)).toThrow(KernelCompileError);
  expect(() => compile(body)).toThrow(reason);
});

it.each([
  "const b = bodies[i]; b.x += b.v; if (b.x > 1) b.v = -b.v; bodies[i] = b;",
  "let b = bodies[0]; if (i) b = bodies[1]; b.v = 0; bodies[i] = b;",
  "const b = bodies[i]; for (const k of [0, 1]) { out[i] += b.x; b.x += b.v; }",
  "const b = bodies[i]; for (let k = 0; k < i; k++) { out[i] += b.x; b.x += b.v; }",
])("sees that the copy is used in %s", (body) => {
  expect(compile(body).kernel.body).not.toHaveLength(0);
});

it("checks hundreds of objects that may be one", () => {
  const step = (k) => `{ const hit = { t: out[${k & 3}] }; hit.t++; if (hit.t < best.t) best = hit; best.t *= 2; }`;
  const steps = Array.from({ length: 500 }, (_, k) => step(k)).join("");
  expect(compile(`let best = { t: 9 }; ${steps} out[i] = best.t;`).kernel.body).not.toHaveLength(0);
});

import {
  arrayView,
  extent,
  f32,
  InvalidArgumentError,
  i32,
  KernelCompileError,
  kernelFunction,
  struct,
  tileStatic,
  vec3,
} from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { bind, fromText, launch } from "./run.ts";

const data = () => ({
  a: arrayView(f32, [4]),
  n: arrayView(i32, [4]),
  m: arrayView(f32, [4, 4]),
  fixed: arrayView(f32, [4]).asReadonly(),
  bodies: arrayView(struct({ at: vec3(f32), mass: f32 }), [4]),
  shared: tileStatic(f32, [4]),
  options: { gain: 2 },
});

function errorOf(kernel, captures = data(), domain = [4]) {
  try {
    bind(domain, captures, typeof kernel === "string" ? fromText(kernel) : kernel);
  } catch (error) {
    return error;
  }
  throw new Error("The kernel was accepted.");
}

const withBody = (body) => `([i], { a, n, m, fixed, bodies, shared, options }, amp) => { ${body} }`;

describe("an error shows", () => {
  it("the line, the name and the fix for an outer variable", () => {
    expect(errorOf("([i], { a }) => {\n  a[i] = 2 * gain;\n}").message).toMatchInlineSnapshot(`
      "\`gain\` is not defined inside this function, and a kernel sees only what arrives through its parameters. Capture it: parallelForEach(domain, { gain }, (index, { gain }) => ...), or for a helper, kernelFunction({ gain }, ({ gain }) => (x) => ...).

        2 | a[i] = 2 * gain;
          |            ^
        in kernel, line 2"
    `);
  });

  it("the enclosing functions", () => {
    const blur = fromText("(row) => {\n  const at = (x) => row[x].value;\n  return at(0);\n}");
    expect(
      errorOf("([i], { a, blur }) => {\n  a[i] = blur(a);\n}", { ...data(), blur }).message,
    ).toMatchInlineSnapshot(`
      "This part of \`a\` is a number, which has no \`value\`.

        2 | const at = (x) => row[x].value;
          |                   ^
        in at, line 2
        called from blur, line 3
        called from kernel, line 2"
    `);
  });

  it("only the neighbourhood, in a minified line", () => {
    const padding = "a[i]+=1;".repeat(100);
    const [, , line, caret] = errorOf(`([i],{a})=>{${padding}a[i]=oops;${padding}}`).message.split("\n");
    expect(line.length).toBeLessThan(140);
    expect(line.slice(caret.indexOf("^"))).toMatch(/^oops/);
  });

  it("the user's name for an import that a loader renamed", () => {
    expect(errorOf(([i], { a }) => a.set(i, extent(i))).message).toMatch(/^`extent` is not defined.*\{ extent \}/);
  });
});

it.each(accelerators)("the launch itself throws, on %s", async (name) => {
  await expect(launch(name, [4], data(), fromText(withBody("a[i] = outer;")))).rejects.toThrow(KernelCompileError);
});

it.each([
  ["function f(x) { return x > 0 ? f(x - 1) : 0; } a[i] = f(i);", /`f` calls itself/, "f(x - 1)"],
  ["const f = (x) => g(x), g = (x) => f(x); f(1);", /`f` calls itself/, "f(x); f(1)"],
  ["const f = (p) => (p.x > 0 ? f({ x: p.x - 1 }) : 0); a[i] = f({ x: i });", /`f` calls itself/, "f({ x: p.x"],
  ['const mode = "fast";', /cannot use a string/, '"fast"'],
  ["a[i] = new Float32Array(4)[0];", /cannot use `new`.*amp\.localArray/, "new Float32Array"],
  ["const f = async () => await 1; f();", /`await`/, "async"],
  ["throw 1;", /cannot `throw`.*amp\.abort/, "throw"],
  ["try {} catch {}", /cannot use `try`/, "try"],
  ["for (const key in options) {}", /for\.\.\.in/, "for (const key"],
  ["a[i] = this.gain;", /cannot use `this`/, "this"],
  ["a[i] = typeof i;", /cannot use `typeof`/, "typeof"],
  ["a[i] = 1n;", /BigInt/, "1n"],
  ["a[i] = isNaN(a[i]);", /cannot use `isNaN`\. Use Number\.isNaN/, "isNaN"],
  ["a[i] = Math.random();", /amp\.random/, "Math.random"],
  ["a[i] = Math.sine(i);", /`Math` has no `sine`\. Did you mean .*sin\b/, "Math.sine"],
  ["a[i] = Math.atan2(i);", /takes at least 2 arguments, got 1/, "Math.atan2"],
  ["a[i] = options.gian;", /an object \{ gain \} has no `gian`/, "a[i] ="],
  ["a[i] = later; const later = 1;", /`later` is used before its declaration/, "later;"],
  ["const k = 1; k = 2;", /`k` is a constant/, "k = 2"],
  ["options.gain = 3;", /`options` is captured/, "options.gain"],
  ["fixed[i] = 1;", /`fixed` is read-only/, "fixed[i]"],
  ["amp.atomicAdd(fixed.section([1]), 0, 1);", /`fixed` is read-only/, "amp.atomicAdd"],
  ["a[i] = m[i];", /Expected a number, got a rank-1 view/, "a[i] ="],
  ["m[i] = 1;", /a whole row of `m`/, "m[i] ="],
  ["a[i][0] = 1;", /is a number.*Check the rank/, "a[i][0]"],
  ["a[[i]] = 1;", /a\.get\(index\)/, "a[[i]]"],
  ["a[i] = [5, 7][i > 2];", /A boolean is not an index/, "[5, 7]"],
  ["[1, , 3].forEach((x) => x);", /cannot have holes/, "[1, , 3]"],
  ["const e = [1].entries(); [...e]; [...e, 1];", /only once/, "...e, 1]"],
  ["const e = [1].entries(); while (a[i]--) for (const pair of e) n[i]++;", /only once/, "e) n[i]"],
  ["const o = { __proto__: options };", /cannot set a prototype/, "{ __proto__"],
  ["m.get([i]);", /takes a list of 2 numbers, got a list of 1 item/, "m.get"],
  ["a.fill(0);", /the view `a` has no `fill`/, "a.fill"],
  ["a[i] = bodies[i].weight;", /has no `weight`\. It has at, mass/, "bodies[i].weight"],
  ["bodies[i] = { mass: 1 };", /takes an object \{ at, mass \}, got an object \{ mass \}/, "bodies[i] ="],
  ["a[i] = bodies[i].at.w;", /has no `w`\. It has x, y, z/, "bodies[i].at.w"],
  ["bodies[i].at.xx = amp.vec2(1);", /names a component twice/, "bodies[i].at.xx"],
  ["bodies[i].at = bodies[i].at * 2;", /v\.mul\(2\)/, "bodies[i].at * 2"],
  ["amp.vec3(1, 2);", /3 components in all, got 2/, "amp.vec3"],
  ["amp.vec3(1).add(amp.vec2(1));", /a vector of 3 components, got a vector of 2/, "amp.vec3"],
  ["amp.vec2(1).xor(1);", /is for vectors of i32, u32, .* Convert it first: amp.ivec2/, "amp.vec2"],
  ["const [p, q] = _slicedToArray(m[0], 2);", /build for ES2018 or later/, "_slicedToArray"],
  ["Math.max.apply(null, 1);", /takes a list of arguments, got a number/, "Math.max"],
  ["const body = bodies[i]; body.mass *= 2;", /changes a copy.*Store it back/, "body.mass"],
  ["const { at } = bodies[i]; for (let j = 0; j < i; j++) at.x += 1;", /changes a copy/, "at.x"],
  ["const { at } = bodies[i]; at.x += at.y; at.addAssign(1);", /changes a copy/, "at.x +="],
  ["for (const body of bodies) body.mass = 0;", /changes a copy/, "body.mass"],
  ["let x = 1; if (i) x = [1, 2];", /a number or a list of 2/, "x = [1"],
  ["const p = { x: 1 }; p.y = 2;", /cannot add `y`/, "p.y"],
  ["const list = []; list.push(1);", /amp\.localArray/, "list.push"],
  ["let row = m[0]; for (let j = 0; j < i; j++) row = m[j];", /`row` cannot carry a derived view/, "row = m[j]"],
  ["amp.localArray(amp.f32, i);", /must be known before the launch/, "amp.localArray"],
  ["amp.localArray(4, 4);", /needs an element type/, "amp.localArray"],
  ["amp.atomicMin(a, 0, 1);", /works on elements of i32, u32, and `a` holds f32/, "amp.atomicMin"],
  ["amp.atomicAdd(n[0], 0, 1);", /takes a view and then an index/, "amp.atomicAdd"],
  ["amp.localArray(amp.f32, 4).section([2], [3]);", /reaches outside/, "amp.localArray"],
  ["shared[0] = 1;", /needs a tiled domain/, "shared[0]"],
])("refuses %s", (body, reason, culprit) => {
  const error = errorOf(withBody(body));
  expect(error).toBeInstanceOf(KernelCompileError);
  const [problem, , line, caret] = error.message.split("\n");
  expect(problem).toMatch(reason);
  expect(line.slice(caret.indexOf("^"), caret.indexOf("^") + culprit.length)).toBe(culprit);
});

it.each([
  ["the chosen one is changed", "const p = { x: 1 }, q = { x: 2 }; const r = i ? p : q; r.x = 5; a[i] = p.x;"],
  ["a candidate is changed", "const p = { x: 1 }; let r = { x: 2 }; if (i) r = p; p.x = 5; a[i] = r.x;"],
  [
    "two variables start as one",
    "const z = { x: 0 }; let p = z, q = z; if (i > 1) p = { x: 1 }; if (i > 2) q = { x: 2 }; p.x++; a[i] = q.x;",
  ],
  [
    "the next turn changes it",
    "const p = { x: 1 }; let r = { x: 0 }; for (let j = 0; j < 3; j++) { p.x++; if (j === i) r = p; } a[i] = r.x;",
  ],
  [
    "the next turn reads it",
    "const p = { x: 1 }; let r = p; for (let j = 0; j < 3; j++) { a[i] += p.x; r.x++; if (j === i) r = { x: 0 }; }",
  ],
  [
    "one variable is assigned to another",
    "let p = { x: 1 }, q = { x: 2 }; if (i) p = { x: 3 }; if (i > 1) q = p; p.x = 9; a[i] = q.x;",
  ],
])("refuses to change an object whose identity depends on the run, when %s", (_, body) => {
  expect(errorOf(withBody(body)).message).toMatch(/another variable may hold it too/);
});

it("explains the index of the other kind of domain", () => {
  expect(errorOf("([i]) => {}", {}, extent(4).tile(2)).message).toMatch(/write \(\{ global: \[i\]/);
  expect(errorOf("({ global }) => {}").message).toMatch(/Only the index of a tiled domain has `global`/);
  expect(errorOf("(i, { a }) => { a[i] = 1; }").message).toMatch(/take it apart: \(\[i\], captures\)/);
});

it("refuses functions that cannot be compiled", () => {
  const calls = "([i], { a, f }) => { a[i] = f(i); }";
  const using = (f) => errorOf(calls, { ...data(), f });
  expect(using(Math.sqrt).message).toMatch(/The helper `f` is a bound or native function/);
  expect(errorOf((() => {}).bind(null)).message).toMatch(/The kernel is a bound or native function/);
  expect(using(class {}).message).toMatch(/it is a class/);
  expect(using(fromText("(x) => x > 0 ? f(x - 1) : 0")).message).toMatch(/`f` calls itself/);
  expect(using(kernelFunction({}, () => 3)).message).toMatch(/must return a function, got a number/);
  expect(using(fromText("(x) => amp.f32(x)")).message).toMatch(/a helper gets it from kernelFunction/);
});

it.each([
  [{ data: new Float32Array(4) }, /`data` is a Float32Array.*arrayView\(data\)/],
  [{ options: { mode: "fast" } }, /`options\.mode` is "fast", and a kernel has no strings/],
  [{ list: [1, new Map()] }, /`list\.1` is a Map/],
  [{ view: Promise.resolve() }, /Await it first/],
  [{ table: Array(5000).fill(0) }, /limit of 4096 captured values/],
  [new Float32Array(4), /expected the captures as a plain object/],
])("refuses the captures %#", (captures, reason) => {
  const error = errorOf(() => {}, captures);
  expect(error).toBeInstanceOf(InvalidArgumentError);
  expect(error.message).toMatch(reason);
});

it("refuses captures that contain themselves, and a kernel that is no function", () => {
  const loop = {};
  loop.self = loop;
  expect(errorOf(() => {}, { loop }).message).toMatch(/`loop\.self.*contains itself/);
  expect(errorOf(7).message).toMatch(/expected a kernel.*got 7/);
});

describe("limits", () => {
  const doubling = Array.from({ length: 40 }, (_, k) => `const f${k + 1} = (x) => f${k}(x) + f${k}(x + 1);`).join("");
  const chain = Array.from({ length: 150 }, (_, k) => `const f${k + 1} = (x) => f${k}(x);`).join("");
  const growing = Array.from({ length: 40 }, (_, k) => `const p${k + 1} = [p${k}, p${k}];`).join("");

  it.each([
    ["text", "a[i] += 1;".repeat(30_000), /characters long, and the limit is 200000/],
    ["inlined size", `const f0 = (x) => x * a[x]; ${doubling} a[i] = f40(i);`, /more than 200000 operations/],
    [
      "copied objects",
      `const p0 = [i]; ${growing} const chosen = i ? p40 : [p39, p39];`,
      /more than 200000 operations/,
    ],
    ["nested expressions", `a[i] = ${"-(".repeat(600)}i${")".repeat(600)};`, /more than 500 deep|nested too deeply/],
    ["nested branches", `${"if (a[i]) ".repeat(70)} a[i] = 1;`, /branches and loops more than 60 deep/],
    ["nested calls", `const f0 = (x) => x; ${chain} a[i] = f150(i);`, /calls more than 100 deep/],
    ["local arrays", "amp.localArray(amp.f32, 1e9);", /limit is 32768/],
  ])("refuses too much %s", (_, body, reason) => {
    const error = errorOf(withBody(body));
    expect(error).toBeInstanceOf(KernelCompileError);
    expect(error.message).toMatch(reason);
  });

  it.each([
    ["2,000 statements", "a[i] = a[i] * 2 + 1;".repeat(2000)],
    ["a sum of 400 terms", `a[i] = ${Array(400).fill("a[i]").join(" + ")};`],
    [
      "a switch of 300 cases",
      `switch (n[i]) { ${Array.from({ length: 300 }, (_, k) => `case ${k}: a[i] = ${k}; break;`).join("")} }`,
    ],
    ["40 loops in a row", "{ let j = 0; while (j < 5) a[i] += j++; }".repeat(40)],
  ])("accepts %s", (_, body) => {
    expect(bind([4], data(), fromText(withBody(body))).kernel.body).not.toHaveLength(0);
  });
});

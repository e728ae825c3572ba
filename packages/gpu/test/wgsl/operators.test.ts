import { fitTo, ir, meaningOf } from "@ampflow/core/internal";
import { expect, test } from "vitest";
import { describeWebGpu, index, kernelOf, openBackends, run } from "../ir-harness.ts";

const { gpu } = await openBackends();

const VALUES = {
  i32: [0, 1, -1, 3, -3, 7, -7, 31, 32, 33, 2 ** 31 - 1, -(2 ** 31)],
  u32: [0, 1, 3, 7, 31, 32, 33, 2 ** 31, 4_000_000_001, 2 ** 32 - 1],
  f32: [0, -0, 1, -1, 0.5, -2, 4, 2 ** 100, 3.4028234663852886e38, Infinity, -Infinity, NaN],
};
const ARRAYS = { i32: Int32Array, u32: Uint32Array, f32: Float32Array };
const INTEGER_OPS = ["add", "sub", "mul", "div", "rem", "min", "max", "and", "or", "xor", "shl", "shr"];
const COMPARISONS = ["eq", "ne", "lt", "le"];

/** Checks `operate(a, b)` on all pairs, with both operands loaded and then with each a constant. */
async function expectMeaning(type, operate, values = VALUES[type]) {
  const count = values.length;
  const sample = operate(ir.constant(type, 0), ir.constant(type, 0));
  const resultType = sample.type === "bool" ? "i32" : sample.type;
  const kernel = kernelOf({ isGuarded: false }, (block, { buffer }) => {
    const [input, output] = [buffer("input", type, count), buffer("output", resultType, 3 * count * count)];
    const own = block.let("own", input.get(index));
    for (const [position, value] of values.entries()) {
      const known = ir.constant(type, value);
      const forms = [operate(own, input.get(position)), operate(own, known), operate(known, own)];
      for (const [form, result] of forms.entries()) {
        output.set(ir.add(ir.mul(index, 3 * count), 3 * position + form), ir.convert(resultType, result));
      }
    }
  });
  const [, results] = await run(
    gpu,
    kernel,
    [count],
    [ARRAYS[type].from(values), new ARRAYS[resultType](3 * count * count)],
  );

  const meaning = meaningOf(sample);
  const pairs = values.flatMap((a) =>
    values.flatMap((b) => [
      [a, b],
      [a, b],
      [b, a],
    ]),
  );
  const spell = (value) => (Object.is(value, -0) ? "-0" : String(value));
  const line = (position, result) => `${pairs[position].map(spell)} (form ${position % 3}) -> ${spell(result)}`;
  expect([...results].map((result, position) => line(position, result))).toEqual(
    pairs.map(([a, b], position) => line(position, meaning(a, b))),
  );
}

describeWebGpu("operators mean what the IR says", () => {
  for (const type of ["i32", "u32"]) {
    test.each(INTEGER_OPS)(`${type} %s`, (op) => expectMeaning(type, (a, b) => ir.binary(op, a, b)));
  }
  for (const type of ["i32", "u32", "f32"]) {
    test.each(COMPARISONS)(`${type} %s`, (op) => expectMeaning(type, (a, b) => ir.compare(op, a, b)));
  }
  test.each(["add", "sub", "mul", "min", "max"])("f32 %s", (op) => expectMeaning("f32", (a, b) => ir.binary(op, a, b)));

  test("f32 div", () => expectMeaning("f32", ir.div, [0, -0, 1, -2, 0.5, Infinity, NaN]));

  test.each([
    ["i32", ["neg", "abs", "not", "clz", "popcount"], VALUES.i32],
    ["u32", ["neg", "not", "clz", "popcount"], VALUES.u32],
    ["f32", ["neg", "abs", "floor", "ceil", "trunc", "roundEven"], [...VALUES.f32, 1.5, 2.5, -2.5, -7.75]],
    ["f32", ["sqrt"], [0, 4, 0.25, -1, Infinity, NaN]],
  ])("%s %s", async (type, ops, values) => {
    const kernel = kernelOf({}, (_, { buffer }) => {
      const input = buffer("input", type, values.length);
      for (const op of ops) buffer(op, type, values.length).set(index, ir.unary(op, input.get(index)));
    });
    const input = ARRAYS[type].from(values);
    const [, ...results] = await run(gpu, kernel, [values.length], [input, ...ops.map(() => input)]);
    expect(results).toEqual(ops.map((op) => input.map((x) => meaningOf(ir.unary(op, ir.constant(type, 0)))(x))));
  });

  test("a value differs from itself only if it is NaN", async () => {
    const kernel = kernelOf({}, (_, { buffer }) => {
      const input = buffer("input", "f32", 3);
      buffer("output", "i32", 3).set(index, ir.convert("i32", ir.ne(input.get(index), input.get(index))));
    });
    const [, output] = await run(gpu, kernel, [3], [Float32Array.of(7, NaN, Infinity), new Int32Array(3)]);
    expect([...output]).toEqual([0, 1, 0]);
  });

  test("dividing by a constant is not multiplying by its reciprocal", async () => {
    const kernel = kernelOf({}, (_, { buffer }) => {
      const data = buffer("data", "f32", 200);
      data.set(index, ir.unary("floor", ir.div(data.get(index), 41)));
    });
    const quotients = Float32Array.from({ length: 200 }, (_, i) => i);
    expect(await run(gpu, kernel, [200], [quotients.map((quotient) => quotient * 41)])).toEqual([quotients]);
  });

  test("rounding that a kernel relies on is not optimised away", async () => {
    const kernel = kernelOf({}, (block, { buffer }) => {
      const data = buffer("data", "f32", 3);
      const [large, small] = [block.let("large", data.get(0)), block.let("small", data.get(1))];
      const sum = block.var("sum", ir.add(large, small));
      data.set(0, ir.sub(ir.sub(sum, large), small));
      data.set(1, ir.sub(ir.add(small, 2 ** 23), 2 ** 23));
      data.set(2, ir.mul(ir.mul(large, 2 ** 120), 2 ** -120));
    });
    expect(await run(gpu, kernel, [1], [Float32Array.of(2 ** 24, 2.75, 0)])).toEqual([
      Float32Array.of(-0.75, 3, Infinity),
    ]);
  });

  test("constants that WGSL would reject keep their values", async () => {
    const float = (value) => ir.constant("f32", value);
    const values = [
      ir.div(float(1), 0),
      ir.mul(float(3e38), -10),
      ir.unary("sqrt", float(-1)),
      float(-0),
      float(1e-45),
      float(0.1),
    ];
    const kernel = kernelOf({}, (_, { buffer }) => {
      const output = buffer("output", "f32", values.length);
      for (const [position, value] of values.entries()) output.set(position, value);
    });
    const [output] = await run(gpu, kernel, [1], [new Float32Array(values.length)]);
    expect([...output]).toEqual([Infinity, -Infinity, NaN, -0, 1e-45, 0.1].map(fitTo.f32));
  });

  test("an expression nested far deeper than WGSL allows", async () => {
    const kernel = kernelOf({}, (_, { buffer }) => {
      let value = index;
      for (let depth = 0; depth < 300; depth++) value = ir.xor(ir.mul(value, 3), depth);
      buffer("output", "i32", 2).set(index, value);
    });
    const expected = (start) =>
      Array.from({ length: 300 }).reduce((value, _, depth) => Math.imul(value, 3) ^ depth, start);
    expect(await run(gpu, kernel, [2], [new Int32Array(2)])).toEqual([Int32Array.of(expected(0), expected(1))]);
  });

  test("f64 is refused with advice", () => {
    const kernel = kernelOf({ name: "precise" }, (_, { buffer }) => buffer("output", "f64", 1).set(0, 1));
    const refusal = { code: "UNSUPPORTED_FEATURE", message: expect.stringMatching(/"precise".*f64.*cpu accelerator/) };
    expect(() => gpu.compile(kernel)).toThrow(expect.objectContaining(refusal));
    expect(() => gpu.validate(kernel)).toThrow(expect.objectContaining(refusal));
  });
});

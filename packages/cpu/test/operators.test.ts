// Every operator on every pair of awkward values, in its scalar form, in its vector form, and beside a constant.

import { ir, isFloat } from "@ampflow/core/internal";
import { afterAll, expect, test } from "vitest";
import { openReferenceBackend } from "../../core/src/reference/reference-backend.ts";
import { openCpuBackend } from "../src/index.ts";
import { IrLaunch } from "./ir-launch.ts";

const [cpu, reference] = await Promise.all([openCpuBackend({ threads: 1 }), openReferenceBackend({})]);
afterAll(() => cpu.dispose());

const FLOATS = [0, -0, 1, -1, 0.5, -2.5, 1e-45, 3e38, NaN, Infinity, -Infinity];
const INTEGERS = [0, 1, -1, 2, 7, -8, 31, 32, 65536, 2 ** 31 - 1, -(2 ** 31)];

function resultsOf(type, a, b) {
  const unary = isFloat(type) ? ["floor", "ceil", "trunc", "roundEven", "sqrt"] : ["not", "clz", "popcount"];
  const bitwise = isFloat(type) ? [] : ["rem", "and", "or", "xor", "shl", "shr"];
  const unaries = ["neg", "abs", ...unary].map((op) => ir.unary(op, b));
  const comparisons = [b, ...unaries].flatMap((right) =>
    ["eq", "ne", "lt", "le"].map((op) => ir.compare(op, a, right)),
  );
  return [
    ...unaries,
    ...["add", "sub", "mul", "div", "min", "max", ...bitwise].flatMap((op) => [
      ir.binary(op, a, b),
      ir.binary(op, b, a),
    ]),
    ...comparisons.map((comparison) => ir.select(comparison, a, b)),
    ...["f32", "f64"].map((float) => ir.convert(float, b)),
  ];
}

const cases = ["i32", "u32", "f32", "f64"].flatMap((type) => ["scalar", "vector"].map((form) => [type, form]));

test.each(cases)("%s operators in %s form", async (type, form) => {
  const values = isFloat(type) ? FLOATS : INTEGERS;
  const launch = new IrLaunch([form === "scalar" ? 1 : values.length]);
  const { block } = launch;
  const input = launch.array(type, [values.length], (at) => values[at]);
  const constants = [0, values[1], values[3]].map((value) => ir.constant(type, value));
  const columns = (constants.length + 1) * resultsOf(type, constants[0], constants[0]).length;
  const out = launch.array("f64", [values.length, columns, values.length]);

  const count = launch.param(values.length);
  const pairsWith = (column) =>
    block.for("row", 0, count, (row) => {
      const results = [input.get([row]), ...constants].flatMap((a) => resultsOf(type, a, input.get([column])));
      for (const [n, result] of results.entries()) out.set([row, n, column], ir.convert("f64", result));
    });
  if (form === "scalar") block.for("column", 0, count, pairsWith);
  else pairsWith(ir.coordinate("global", 0));

  const [[, actual], [, expected]] = [await launch.run(cpu), await launch.run(reference)];
  expect([...actual]).toEqual([...expected]);
});

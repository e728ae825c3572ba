import {
  BlockBuilder,
  forEachExpression,
  forEachStatement,
  ir,
  mathLibrary,
  verifyKernel,
} from "@ampflow/core/internal";
import { expect, test } from "vitest";
import { expandMath } from "../../src/passes/expand-math.ts";

const functions = [...new Set(Object.values(mathLibrary).flatMap((table) => [...table.values()].flat()))];
const index = ir.coordinate("global", 0);

function kernelOf(value) {
  const block = new BlockBuilder();
  block.var("result", value);
  const empty = { params: [], buffers: [], scratch: [], views: [], textures: [] };
  return { name: "test", sourceText: "", rank: 1, tile: undefined, checks: false, ...empty, body: block.statements };
}

function callWith(callee, float) {
  return ir.call(callee, ...callee.parameters.map((type) => ir.convert(type === "float" ? float : type, index)));
}

function expressionsIn(kernel) {
  const found = [];
  forEachExpression(kernel.body, (expr) => found.push(expr));
  return found;
}

const calleesIn = (kernel) => expressionsIn(kernel).flatMap((expr) => (expr.kind === "call" ? [expr.callee.name] : []));

test("every function has a name of its own", () => {
  expect(new Set(functions.map(({ name }) => name)).size).toBe(functions.length);
});

test.each(["f32", "f64"])("every function expands to valid operators in %s", (float) => {
  for (const callee of functions) {
    const kernel = expandMath(kernelOf(callWith(callee, float)));
    verifyKernel(kernel);
    expect(calleesIn(kernel)).toEqual([]);
  }
});

test("f32 expansions use no f64, and nothing that WebAssembly must do lane by lane", () => {
  const isScalarOnly = ({ type, op, right }) =>
    type === "f64" ||
    ((op === "shl" || op === "shr") && right.kind !== "constant") ||
    ((op === "div" || op === "rem") && type !== "f32");
  const offenders = functions.filter((callee) =>
    expressionsIn(expandMath(kernelOf(callWith(callee, "f32")))).some(isScalarOnly),
  );
  expect(offenders.map(({ name }) => name)).toEqual([]);
});

test.each(["exp", "log", "sin"])("the usual path of %s is short and has at most one branch", (name) => {
  const { body } = expandMath(kernelOf(callWith(mathLibrary.Math.get(name), "f32")));
  const kinds = [];
  forEachStatement(body, ({ kind }) => kinds.push(kind));
  const operators = body.filter(({ value }) => value && value.kind !== "variable");
  expect(operators.length).toBeLessThan(55);
  expect(kinds.filter((kind) => kind === "if" || kind === "loop").length).toBeLessThanOrEqual(1);
});

test("calls that the back end keeps stay, while those around and inside them are expanded", () => {
  const [exp, sin] = [mathLibrary.Math.get("exp"), mathLibrary.fast.get("sin")];
  const kernel = kernelOf(ir.call(exp, ir.call(sin, callWith(exp, "f32"))));
  expect(calleesIn(expandMath(kernel, (callee) => callee === sin))).toEqual(["fast.sin"]);
  expect(expandMath(kernel, () => true)).toBe(kernel);
});

test("an expansion may call other functions", () => {
  const exp = mathLibrary.Math.get("exp");
  const twice = { ...exp, name: "twice", expand: (_, x) => ir.call(exp, ir.call(exp, x)) };
  expect(calleesIn(expandMath(kernelOf(callWith(twice, "f32"))))).toEqual([]);
});

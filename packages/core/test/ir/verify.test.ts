import { BlockBuilder, ir, printKernel, verifyKernel } from "@ampflow/core/internal";
import { expect, test } from "vitest";

const buffer = { kind: "buffer", name: "cells", slot: 0 };
const length = { kind: "param", type: "i32", name: "length", slot: 0 };
const view = {
  name: "cells",
  memory: buffer,
  elementBytes: 4,
  alignment: 4,
  origin: ir.int(0),
  extents: [length],
  strides: [ir.int(1)],
};
const cell = ir.placeIn(view, [ir.coordinate("global", 0)], "f32");

function kernelOf(build) {
  const block = new BlockBuilder();
  build(block);
  const resources = { params: [length], buffers: [buffer], views: [view], scratch: [], textures: [] };
  return {
    name: "sample",
    sourceText: "",
    rank: 1,
    tile: undefined,
    checks: false,
    ...resources,
    body: block.statements,
  };
}

test("a well-formed kernel passes and prints", () => {
  const kernel = kernelOf((block) => {
    const sum = block.var("sum", ir.constant("f32", 0.1));
    block.for("k", 0, length, (k) => block.assign(sum, ir.add(sum, ir.mul(ir.load(cell), ir.convert("f32", k)))));
    block.emit({ kind: "store", place: cell, value: sum });
  });
  verifyKernel(kernel);
  expect(printKernel(kernel)).toBe(`kernel sample (rank 1)
params length: i32
view cells[length] of 4 bytes in buffer 0
var sum: f32 = 0.1f
for k from 0 to length as k#2:
  sum = sum + (cells[global.0]? * f32(k))
cells[global.0]? = sum`);
});

test.each([
  ["add is ill-typed", (block) => block.let("x", ir.add(length, ir.load(cell)))],
  ["not of the place's type", (block) => block.emit({ kind: "store", place: cell, value: length })],
  ["immutable", (block) => block.assign(block.let("x", ir.load(cell)), 1)],
  ["does not enclose", (block) => block.break({ name: "elsewhere" })],
  ["no coordinate local.0", (block) => block.var("x", ir.coordinate("local", 0))],
  ["is not the kernel's", (block) => block.var("x", { ...length })],
  [
    "x is out of scope",
    (block) => {
      let inner;
      block.block("inner", () => {
        inner = block.var("x", length);
      });
      block.assign(inner, 1);
    },
  ],
])("the verifier finds: %s", (message, build) => {
  expect(() => verifyKernel(kernelOf(build))).toThrow(message);
});

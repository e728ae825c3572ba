import { expect, test } from "vitest";
import { FunctionBuilder } from "../src/wasm/function-builder.ts";
import { pace } from "../src/wasm/pace.ts";

/** For each branch added to a loop that squares two vectors `times` over, how many results it makes due. */
function resultsMadeDue(times, hasSeveralVectors) {
  const code = new FunctionBuilder(1);
  const [address] = code.parameters;
  let body = [];
  code.loop((start) => {
    let vectors = [0, 16].map((offset) => code.read("v128.load", [0, offset], [address], true));
    for (let n = 0; n < times; n++) vectors = vectors.map((vector) => code.op("f32x4.mul", vector, vector));
    for (const [n, vector] of vectors.entries()) code.effect("v128.store", [0, 16 * n], address, vector);
    body = start.body;
  });
  pace(code, address, hasSeveralVectors);
  return body.filter(({ kind }) => kind === "if").map(({ whenTrue }) => whenTrue.body.length);
}

test("long chains of several vectors advance side by side", () => {
  expect(resultsMadeDue(20, true)).toEqual([2, 2]);
});

test("short chains, and those of a gang of one vector, get no branches", () => {
  expect([resultsMadeDue(4, true), resultsMadeDue(20, false)]).toEqual([[], []]);
});

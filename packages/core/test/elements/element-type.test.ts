import { f32, f64, i16, struct, u8, u8Clamped, unorm, vec2, vec3 } from "ampflow";
import { expect, test } from "vitest";
import { hostArrayClass, scalarTypeOf } from "../../src/elements/typed-arrays.ts";

test("structs are laid out as in C", () => {
  expect(struct({ position: vec3(f32), mass: f32 })).toMatchObject({
    byteLength: 16,
    offsets: { position: 0, mass: 12 },
  });
  const padded = struct({ tag: u8, value: f64, count: i16 });
  expect(padded).toMatchObject({ byteLength: 24, alignment: 8, offsets: { tag: 0, value: 8, count: 16 } });
  expect(struct({ flag: u8, inner: padded })).toMatchObject({ byteLength: 32, offsets: { inner: 8 } });
});

test("a field's name cannot make two types look alike", () => {
  expect(struct({ "a: f32, b": f32 }).name).not.toBe(struct({ a: f32, b: f32 }).name);
});

test("types and typed arrays correspond", () => {
  expect([Buffer.alloc(1), new Uint8ClampedArray(1), new BigInt64Array(1), [1]].map(scalarTypeOf)).toEqual([
    u8,
    u8Clamped,
    undefined,
    undefined,
  ]);
  const types = [vec2(i16), struct({ a: f32, b: unorm }), struct({ a: f32, b: i16 })];
  expect(types.map(hostArrayClass)).toEqual([Int16Array, Float32Array, Uint8Array]);
});

test.each([
  [() => struct({}), /at least one field/],
  [() => struct({ x: "f32" }), /field "x" must be an element type/],
  [() => vec2(vec2(f32)), /expected a scalar type such as f32, got vec2\(f32\)/],
])("%s is refused", (make, message) => {
  expect(make).toThrow(message);
});

import {
  amp,
  arrayView,
  f32,
  f64,
  InvalidArgumentError,
  i16,
  KernelFaultError,
  kernelFunction,
  struct,
  tileStatic,
  u8,
  u8Clamped,
  unorm,
  vec2,
  vec3,
} from "ampflow";
import { describe, expect, test } from "vitest";
import { decodeElement, encodeElement } from "../../src/language/element-bytes.ts";

const Particle = struct({ tag: u8, motion: struct({ velocity: vec3(f32), age: f64 }), level: i16 });

test("casts convert as typed arrays do", () => {
  const arrays = {
    f32: Float32Array,
    f64: Float64Array,
    i32: Int32Array,
    u32: Uint32Array,
    u8: Uint8Array,
    i8: Int8Array,
    u16: Uint16Array,
    i16: Int16Array,
    u8Clamped: Uint8ClampedArray,
  };
  const values = [0, -0, 0.1, 0.5, 2.5, -1.5, 200, 40_000.7, -3e9, 1e40, Infinity, NaN];
  for (const [name, TypedArray] of Object.entries(arrays)) {
    expect(values.map(amp[name]), name).toEqual([...TypedArray.from(values)]);
  }
  expect([amp.norm(-3), amp.norm(0.5), amp.unorm(-3), amp.unorm(Infinity), amp.i32(true)]).toEqual([-1, 0.5, 0, 1, 1]);
});

describe("atomics", () => {
  test.each([
    ["atomicAdd", [3], 15],
    ["atomicSub", [13], 2 ** 32 - 1],
    ["atomicInc", [], 13],
    ["atomicDec", [], 11],
    ["atomicMin", [-1], 12],
    ["atomicMax", [20], 20],
    ["atomicAnd", [6], 4],
    ["atomicOr", [6], 14],
    ["atomicXor", [6], 10],
    ["atomicExchange", [6], 6],
    ["atomicCompareExchange", [12, 6], 6],
    ["atomicCompareExchange", [11, 6], 12],
  ])("%s(%j) returns the earlier value", (name, operands, after) => {
    const cells = Uint32Array.of(0, 12);
    expect(amp[name](cells, 1, ...operands)).toBe(12);
    expect([...cells]).toEqual([0, after]);
  });

  test("work on nested arrays, and are dropped out of bounds", () => {
    const grid = [
      [1, 2],
      [3, 4],
    ];
    expect(
      [
        [1, 0],
        [1, 2],
        [2, 0],
        [0, -1],
      ].map((index) => amp.atomicAdd(grid, index, 10)),
    ).toEqual([3, 0, 0, 0]);
    expect(grid).toEqual([
      [1, 2],
      [13, 4],
    ]);
  });

  test("refuse an index of the wrong rank, and a view", () => {
    expect(() => amp.atomicInc([[1]], 0)).toThrow(InvalidArgumentError);
    expect(() => amp.atomicInc([1], [0, 0])).toThrow(InvalidArgumentError);
    expect(() => amp.atomicInc(arrayView(new Int32Array(1)), 0)).toThrow(InvalidArgumentError);
  });
});

describe("a local array", () => {
  test("starts as zeros, converts what it stores and ignores what is out of bounds", () => {
    const a = amp.localArray(amp.unorm, 3);
    a[0] = 7;
    a.set(1, 0.25);
    a[3] = 1;
    expect([a[-1], a[0], a.get([1]), a[2], a[3], a.length, a.extent.size]).toEqual([0, 1, 0.25, 0, 0, 3, 3]);
  });

  test("has derived views", () => {
    const a = amp.localArray(amp.f32, 6);
    a.viewAs([2, 3]).section([0, 1])[1][1] = 1;
    a.viewAs([2, 3]).project(0)[3] = 5;
    expect([a[3], a[5], a.reinterpretAs(amp.u32)[5]]).toEqual([0, 1, 0x3f800000]);
  });

  test("of structs can be changed field by field, and swapped", () => {
    const a = amp.localArray(Particle, 2);
    a[0].motion.velocity.zy = amp.vec2(1, 2);
    a[1].tag = 257;
    [a[0], a[1]] = [a[1], a[0]];
    expect([a[0].tag, ...a[1].motion.velocity]).toEqual([1, 0, 2, 1]);
  });

  test.each([0, 1.5, NaN, 2 ** 31])("of length %d is refused", (length) => {
    expect(() => amp.localArray(amp.f32, length)).toThrow(InvalidArgumentError);
  });
});

test("amp.abort throws", () => {
  expect(() => amp.abort("too deep")).toThrow(new KernelFaultError("amp.abort: too deep"));
});

describe("kernelFunction", () => {
  test("is callable on the host, with the captures as they are then", () => {
    const captures = { gain: 2, inner: kernelFunction({}, (_, amp) => (x) => amp.saturate(x)) };
    const boost = kernelFunction(
      captures,
      ({ gain, inner }) =>
        (x) =>
          inner(x * gain),
    );
    expect([boost(0.25), boost(3)]).toEqual([0.5, 1]);
    captures.gain = 1;
    expect(boost(0.25)).toBe(0.25);
  });

  test("says so when the host calls one that captures a view", () => {
    const lookUp = kernelFunction(
      { data: { table: arrayView(f32, [4]) } },
      ({ data }) =>
        (i) =>
          data.table[i],
    );
    expect(() => lookUp(0)).toThrow(/captures "data.table", which only a kernel can read/);
  });

  test("checks its arguments", () => {
    expect(() => kernelFunction(() => 1)).toThrow(InvalidArgumentError);
    expect(() => kernelFunction({}, () => 1)()).toThrow(/must return a function, got 1/);
  });
});

test("tileStatic checks its arguments", () => {
  expect(() => tileStatic("f32", [4])).toThrow(/expected an element type such as f32, got "f32"/);
  expect(() => tileStatic(f32, [4, 0])).toThrow(/at least 1, got \(4, 0\)/);
  expect(() => tileStatic(f32, [1.5])).toThrow(InvalidArgumentError);
});

describe("an element's bytes", () => {
  test("are laid out as in C, and read back from any address", () => {
    const value = { tag: 7, motion: { velocity: amp.vec3(1, 2, 3), age: 0.1 }, level: -2 };
    const bytes = encodeElement(Particle, value, "set");
    expect([bytes.length, bytes[0], new Float64Array(bytes.buffer)[3]]).toEqual([40, 7, 0.1]);
    expect(decodeElement(Particle, Uint8Array.of(0, ...bytes).subarray(1))).toEqual(value);
  });

  test("convert as a store does, and small integers widen", () => {
    expect(decodeElement(unorm, encodeElement(unorm, 3, "set"))).toBe(1);
    const Pixel = vec2(u8Clamped);
    expect(decodeElement(Pixel, encodeElement(Pixel, [300, 2.5], "set"))).toEqual(amp.ivec2(255, 2));
  });

  test("name the part of a value that is wrong", () => {
    const value = { tag: 7, motion: { velocity: amp.vec2(), age: 0 }, level: 0 };
    expect(() => encodeElement(Particle, value, "set")).toThrow(/set: the value.motion.velocity must be a vector of 3/);
    expect(() => encodeElement(f32, "1", "set")).toThrow(/must be a number for the type f32, got "1"/);
  });
});

import { ir } from "@ampflow/core/internal";
import { expect, test } from "vitest";
import { describeWebGpu, index, kernelOf, openBackends, run } from "../ir-harness.ts";

const { gpu, reference } = await openBackends();
const NARROW = { u8: Uint8Array, i8: Int8Array, u16: Uint16Array, i16: Int16Array };

describeWebGpu("memory", () => {
  test.each(Object.keys(NARROW))("%s stores leave their neighbours alone", async (storage) => {
    const length = 1001;
    const kernel = kernelOf({}, (block, { buffer }) => {
      const data = buffer("data", storage, length);
      const seen = buffer("seen", "i32", length);
      seen.set(index, data.get(index));
      block.if(ir.ne(ir.rem(index, 3), 0), () => data.set(index, ir.mul(index, -77)));
    });
    const before = NARROW[storage].from({ length }, (_, i) => i * 131);
    const after = before.map((value, i) => (i % 3 === 0 ? value : i * -77));
    expect(await run(gpu, kernel, [length], [before, new Int32Array(length)])).toEqual([
      after,
      Int32Array.from(before),
    ]);
  });

  test("threads may all store one value in one byte", async () => {
    const kernel = kernelOf({}, (_, { buffer }) => buffer("flags", "u8", 4).set(1, 0x5a));
    expect(await run(gpu, kernel, [1000], [Uint8Array.of(1, 0xa5, 3, 4)])).toEqual([Uint8Array.of(1, 0x5a, 3, 4)]);
  });

  test.each(["buffer", "tileArray", "localArray"])("a %s seen under several types", async (kind) => {
    const kernel = kernelOf({ tile: [1] }, (_, tools) => {
      const output = tools.buffer("output", "i32", 4);
      const floats = tools[kind]("data", "f32", 2);
      floats.set(0, -1.5);
      floats.as("i32").set(1, -2);
      floats.as("u8").set(5, 7);
      floats.as("i32").atomic("min", 1, -70_000);
      output.set(0, floats.as("i32").get(0));
      output.set(1, floats.as("i16").get(1));
      output.set(2, floats.as("i32").get(1));
      output.set(3, floats.as("u8").get(3));
    });
    const [output] = await run(
      gpu,
      kernel,
      [1],
      [new Int32Array(4), new Int32Array(2)].slice(0, kernel.buffers.length),
    );
    expect([...output]).toEqual([0xbfc00000 | 0, 0xbfc0 - 0x10000, -70_000, 0xbf]);
  });

  test("out of bounds, reads give zero and writes are dropped, at constant indices too", async () => {
    const kernel = kernelOf({}, (_, { buffer, localArray }) => {
      const [data, output] = [buffer("data", "i32", 2), buffer("output", "i32", 4)];
      const own = localArray("own", "i32", 2);
      own.set(5, 1);
      data.set(ir.add(index, 2), 9);
      output.set(
        index,
        ir.add(ir.add(data.get(ir.sub(index, 1)), own.get(-1)), data.atomic("add", ir.add(index, 2), 1)),
      );
    });
    const results = await run(gpu, kernel, [4], [Int32Array.of(1, 2, 3, 4), new Int32Array(4)]);
    expect(results).toEqual([Int32Array.of(1, 2, 3, 4), Int32Array.of(0, 1, 2, 0)]);
  });

  test.each([
    ["i32", Int32Array],
    ["u32", Uint32Array],
  ])("%s atomics agree with the interpreter", async (type, Data) => {
    const ops = ["add", "sub", "min", "max", "and", "or", "xor"];
    const kernel = kernelOf({}, (_, { buffer }) => {
      const cells = buffer("cells", type, ops.length);
      for (const [cell, op] of ops.entries())
        cells.atomic(op, cell, ir.convert(type, ir.mul(ir.sub(index, 100), 0x10204081)));
    });
    const launch = [kernel, [300], [new Data(ops.length).fill(12345)]];
    expect(await run(gpu, ...launch)).toEqual(await run(reference, ...launch));
  });

  test("float addition loses nothing, and returns each earlier value once", async () => {
    const kernel = kernelOf({}, (_, { buffer }) => {
      const total = buffer("total", "f32", 1);
      buffer("seen", "f32", 2000).set(index, total.atomic("add", 0, 0.5));
    });
    const [total, seen] = await run(gpu, kernel, [2000], [new Float32Array(1), new Float32Array(2000)]);
    expect(total[0]).toBe(1000);
    expect(seen.sort()).toEqual(Float32Array.from(seen, (_, i) => i / 2));
  });

  test("exchange passes floats along, and exactly one compare-exchange wins", async () => {
    const kernel = kernelOf({}, (block, { buffer }) => {
      const [baton, seen, owner] = [buffer("baton", "f32", 1), buffer("seen", "f32", 500), buffer("owner", "i32", 2)];
      seen.set(index, baton.atomic("exchange", 0, ir.add(ir.convert("f32", index), 0.5)));
      block.if(ir.eq(owner.atomic("compareExchange", 0, index, -1), -1), () => owner.atomic("add", 1, 1));
    });
    const [baton, seen, owner] = await run(
      gpu,
      kernel,
      [500],
      [Float32Array.of(-0.5), new Float32Array(500), Int32Array.of(-1, 0)],
    );
    expect(Float32Array.of(...baton, ...seen).sort()).toEqual(Float32Array.from({ length: 501 }, (_, i) => i - 0.5));
    expect(owner[1]).toBe(1);
  });

  test("any text can be a name", async () => {
    const names = [
      "target",
      "filter",
      "ref",
      "_",
      "__t",
      "$",
      "größe",
      "min",
      "select",
      "a\n}//",
      "",
      "0",
      "args",
      "main",
      "vec2f",
    ];
    names.push("zero", "at", "_at", "is_nan", "index0", "f32", "😀", "x".repeat(500), "x".repeat(501), "a_2", "a", "a");
    const kernel = kernelOf({ name: "*/ fn\n" }, (block, { buffer, param, localArray }) => {
      const output = buffer("at", "u8", names.length);
      for (const [position, name] of names.entries()) {
        const own = localArray(name, "f32", 2);
        const value = block.var(name, param(name, "f32"));
        block.for(name, 0, 2, (turn) => block.assign(value, ir.min(ir.add(value, ir.convert("f32", turn)), 99)));
        own.set(index, value);
        output.set(position, ir.convert("i32", own.get(index)));
      }
    });
    const [output] = await run(gpu, kernel, [1], [new Uint8Array(names.length)], [...names.keys()]);
    expect([...output]).toEqual(names.map((_, position) => position + 1));
    expect(gpu.compile(kernel).listing().text).toContain("größe");
  });

  test("tile memory past the limit is refused by name", () => {
    const words = gpu.capabilities.limits.maxTileStaticBytes / 4;
    const kernel = kernelOf({ tile: [1] }, (_, { tileArray }) => {
      tileArray("most", "i32", words - 1).set(0, 1);
      tileArray("rest", "i32", 1).set(0, 1);
    });
    expect(() => gpu.validate(kernel)).toThrow(/bytes of tile memory.*maxComputeWorkgroupStorageSize/);
  });
});

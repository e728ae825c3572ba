import {
  Accelerator,
  arrayView,
  copy,
  f32,
  f64,
  InvalidArgumentError,
  i32,
  KernelCompileError,
  norm,
  sampler,
  struct,
  UnsupportedFeatureError,
  u8,
  u32,
  unorm,
  vec2,
  vec3,
  vec4,
} from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";

const count = (Data, length) => Data.from({ length }, (_, i) => i);

function expectRefusal(action, Type, message) {
  expect(action).toThrow(Type);
  expect(action).toThrow(message);
}

describe.each(accelerators)("textures on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;

  test("properties", () => {
    const texture = queue.texture(vec2(f32), [16, 32]);
    expect(texture).toMatchObject({ rank: 2, dataLength: 4096, bitsPerScalar: 32, mipLevels: 1 });
    expect([...texture.extent]).toEqual([16, 32]);
    expect(texture.acceleratorView).toBe(queue);

    const chain = queue.texture(unorm, [5, 12], { bitsPerScalar: 8, mipLevels: "all" });
    expect([0, 1, 2, 3].map((level) => `${chain.mipExtent(level)}`)).toEqual(["(5, 12)", "(2, 6)", "(1, 3)", "(1, 1)"]);
    expect(chain).toMatchObject({ mipLevels: 4, dataLength: 60 + 12 + 3 + 1 });
    expect(chain.asReadonly({ firstLevel: 1, levelCount: 2 })).toMatchObject({ mipLevels: 2, dataLength: 15 });
  });

  test("a kernel reads by subscript and by get", async () => {
    const texture = queue.texture(vec2(i32), [16, 32], { data: count(Int32Array, 1024) });
    const sums = arrayView(vec2(i32), [16, 32]);
    queue.parallelForEach(texture.extent, { texture, sums }, ([y, x], { texture, sums }) => {
      sums[y][x].x += texture[y][x].x + texture.get([y, x]).x;
      sums[y][x].y += texture[y][x].y + texture.get([y, x]).y;
    });
    expect(await sums.read()).toEqual(count(Int32Array, 1024).map((i) => 2 * i));
  });

  test("packed pixels arrive as four components", async () => {
    const image = queue.texture(vec4(u32), [1, 2], { bitsPerScalar: 8, data: Uint32Array.of(0x04030201, 0xff00807f) });
    const swapped = arrayView(vec4(u32), [1, 2]);
    queue.parallelForEach(image.extent, { image, swapped }, (index, { image, swapped }) =>
      swapped.set(index, image.get(index).abgr),
    );
    expect([...(await swapped.read())]).toEqual([4, 3, 2, 1, 255, 0, 128, 127]);
  });

  test("32-bit scalars are read and written in place, directly and through a view", async () => {
    const texture = queue.texture(i32, [16], { data: count(Int32Array, 16) });
    const addIndex = ([i], { texture }) => {
      texture.set(i, texture[i] + i);
      texture.set(i, texture[i] + 1);
    };
    queue.parallelForEach(texture.extent, { texture }, addIndex);
    queue.parallelForEach(texture.extent, { texture: texture.asReadWrite() }, addIndex);
    expect(await texture.read()).toEqual(count(Int32Array, 16).map((i) => 3 * i + 2));
  });

  test("8-bit scalars can be written, and those not written stay", async () => {
    const texture = queue.texture(i32, [3, 3], { bitsPerScalar: 8, data: count(Int8Array, 9) });
    queue.parallelForEach([3], { texture }, ([i], { texture }) => texture.set([i, i], -1));
    expect([...(await texture.read())]).toEqual([-1, 1, 2, 3, -1, 5, 6, 7, -1]);
  });

  test("vectors are written through a write-only view", async () => {
    const texture = queue.texture(vec2(i32), [16]);
    queue.parallelForEach([16], { view: texture.asWriteonly() }, (index, { view }, amp) =>
      view.set(index, amp.ivec2(1, 1)),
    );
    expect(await texture.read()).toEqual(new Int32Array(32).fill(1));
  });

  test("a view writes one mip level, and a kernel reads any", async () => {
    const texture = queue.texture(i32, [16, 16], { bitsPerScalar: 16, mipLevels: 4 });
    const view = texture.asWriteonly(1);
    queue.parallelForEach(view.extent, { view }, (index, { view }) => view.set(index, 123));
    expect(await texture.read(1)).toEqual(new Int16Array(64).fill(123));
    expect(await texture.read(0)).toEqual(new Int16Array(256));
    copy(Int16Array.of(1, 2, 3, 4), texture.asWriteonly(3));

    const corners = arrayView(i32, [3]);
    queue.parallelForEach(
      [3],
      { levels: texture.asReadonly({ firstLevel: 1 }), corners },
      ([level], { levels, corners }) => {
        const [height, width] = levels.mipExtent(level);
        corners[level] =
          levels.get([height - 1, width - 1], level) + 1000 * levels.mipLevels + 10_000 * levels.extent[0];
      },
    );
    expect([...(await corners.read())]).toEqual([83_123, 83_000, 83_004]);
  });

  test.each([8, 32])("one kernel may read one level and write another, at %i bits", async (bitsPerScalar) => {
    const texture = queue.texture(u32, [6], { bitsPerScalar, mipLevels: 2, data: count(Uint32Array, 6) });
    const captures = { fine: texture.asReadonly({ levelCount: 1 }), coarse: texture.asWriteonly(1) };
    queue.parallelForEach([3], captures, ([i], { fine, coarse }) => coarse.set(i, fine[2 * i] + fine[2 * i + 1]));
    expect([...(await texture.read(1))]).toEqual([1, 5, 9]);
  });

  test("one kernel may write the first level from any of the others", async () => {
    const texture = queue.texture(i32, [4], { mipLevels: 3 });
    copy(Int32Array.of(10, 11), texture.asWriteonly(1));
    copy(Int32Array.of(20), texture.asWriteonly(2));
    const captures = { coarse: texture.asReadonly({ firstLevel: 1 }), fine: texture.asWriteonly() };
    queue.parallelForEach([4], captures, ([i], { coarse, fine }) => fine.set(i, coarse.get(0, i % 2)));
    expect([...(await texture.read())]).toEqual([10, 20, 10, 20]);
  });

  test("commands on a texture keep their order, and one that is overwritten unseen is dropped", async () => {
    const texture = queue.texture(f32, [4, 4]);
    const fill = (value) =>
      queue.parallelForEach([4, 4], { texture, value }, (index, { texture, value }) => texture.set(index, value));
    const before = accelerator.stats.dispatches;
    fill(1);
    const first = texture.read();
    fill(2);
    copy(new Float32Array(16).fill(3), texture);
    expect([(await first)[0], (await texture.read())[0]]).toEqual([1, 3]);
    // The checking accelerator runs everything, to find faults.
    if (!accelerator.isDebug) expect(accelerator.stats.dispatches - before).toBe(1);
  });

  test.each([8, 32])(
    "a write that covers only part of a texture leaves the rest, at %i bits",
    async (bitsPerScalar) => {
      const texture = queue.texture(i32, [4], { bitsPerScalar, mipLevels: 2 });
      const fill = (view, length, step, value) =>
        queue.parallelForEach([length], { view, step, value }, ([i], { view, step, value }) => {
          if (i % step === 0) view.set(i, value);
        });
      const [fine, coarse] = [texture.asWriteonly(), texture.asWriteonly(1)];
      fill(fine, 4, 1, 1);
      fill(coarse, 1, 1, 2);
      fill(fine, 2, 1, 3);
      fill(fine, 4, 2, 4);
      expect([...(await texture.read()), ...(await texture.read(1))]).toEqual([4, 3, 4, 1, 2, 0]);
    },
  );

  describe("copy", () => {
    test("to and from typed arrays, which are taken at the call", async () => {
      const texture = queue.texture(i32, [16, 16], { bitsPerScalar: 8 });
      const bytes = count(Int8Array, 256);
      copy(bytes, texture);
      await copy(texture, bytes.fill(0));
      expect(bytes).toEqual(count(Int8Array, 256));
    });

    test("to and from sections of arrays, as stored or unpacked", async () => {
      const texture = queue.texture(unorm, [2, 3], { bitsPerScalar: 8 });
      const bytes = queue.array(
        count(Uint8Array, 20).map((i) => i * 17),
        [4, 5],
      );
      copy(bytes.section([0, 1], [2, 3]), texture);
      copy(texture, bytes.section([2, 2], [2, 3]));
      expect([...(await bytes.section([2, 0]).read())]).toEqual([170, 187, 17, 34, 51, 255, 16, 102, 119, 136]);

      const fractions = arrayView(unorm, [2, 3]);
      copy(texture, fractions);
      expect(await fractions.get([0, 2])).toBeCloseTo(0.2, 6);
      fractions.set([1, 0], 1);
      copy(fractions, texture);
      expect([...(await texture.read())]).toEqual([17, 34, 51, 255, 119, 136]);
    });

    test.each(accelerators)("all levels to a texture on %s, and one level to another", async (otherName) => {
      const other = (await Accelerator.get(otherName)).defaultView;
      const options = { bitsPerScalar: 8, mipLevels: 2 };
      const source = queue.texture(u32, [5, 7], { ...options, data: count(Uint8Array, 35) });
      copy(Uint8Array.of(9, 8, 7, 6, 5, 4), source.asWriteonly(1));
      const twin = other.texture(u32, [5, 7], options);
      const small = other.texture(u32, [2, 3], { bitsPerScalar: 8 });
      copy(source, twin);
      copy(source.asReadonly({ firstLevel: 1 }), small);
      expect(await twin.read()).toEqual(count(Uint8Array, 35));
      expect([[...(await twin.read(1))], [...(await small.read())]]).toEqual(Array(2).fill([9, 8, 7, 6, 5, 4]));
    });

    test("refuses what does not match", () => {
      const texture = queue.texture(i32, [4, 6], { mipLevels: 2 });
      const refused = (source, destination, message) =>
        expectRefusal(() => copy(source, destination), InvalidArgumentError, message);
      refused(texture, queue.texture(i32, [6, 4], { mipLevels: 2 }), /\(4, 6\).*\(6, 4\)/);
      refused(texture, queue.texture(i32, [4, 6], { mipLevels: 2, bitsPerScalar: 16 }), /32 bits.*16 bits/);
      refused(texture, queue.texture(u32, [4, 6], { mipLevels: 2 }), /i32.*u32/);
      refused(texture, queue.texture(i32, [4, 6]), /2 mip levels.*1/);
      refused(new Int32Array(23), texture, /24 numbers.*23/);
      refused(new Float32Array(24), texture, /Int32Array.*Float32Array/);
      refused(texture, arrayView(i32, [24]), /\(4, 6\).*\(24\)/);
      refused(texture, arrayView(i32, [4, 6]).asReadonly(), /read-only/);
      refused(new Int32Array(24), texture.asReadonly(), /read-only/);
      refused(texture, undefined, /undefined/);
    });
  });

  describe("refusals", () => {
    const limit = accelerator.limits.maxTextureExtent[1];
    test.each([
      [vec2(i32), [2, limit + 1], {}, `the limit for each dimension at rank 2 is ${limit}`],
      [i32, [2, 2, 2, 2], {}, "rank 4"],
      [i32, [4, 0], {}, "empty"],
      [i32, [1.5], {}, "whole numbers"],
      [f32, [4], { bitsPerScalar: 8 }, "must be 16 or 32, got 8"],
      [vec3(f32), [4], { bitsPerScalar: 16 }, "must be 32, got 16"],
      [unorm, [4], {}, "must be 8 or 16, and it has no default"],
      [vec3(norm), [4], { bitsPerScalar: 8 }, "no texture holds vec3(norm)"],
      [vec4(f64), [4], {}, "no texture holds vec4(f64)"],
      [vec4(u8), [4], {}, "got vec4(u8)"],
      [struct({ a: f32 }), [4], {}, "got struct"],
      [i32, [16, 3], { mipLevels: 6 }, "1 to 5"],
      [i32, [4], { mipLevels: 0 }, "got 0"],
      [i32, [4], { mips: 2 }, "mips"],
      [i32, [4], { data: new Int32Array(5) }, "need 4 numbers"],
    ])("case %# of making a texture", (type, shape, options, message) => {
      const before = accelerator.stats.bytesAllocated;
      expectRefusal(() => queue.texture(type, shape, options), InvalidArgumentError, message);
      expect(accelerator.stats.bytesAllocated).toBeLessThanOrEqual(before);
    });

    test("views and samplers check their arguments", () => {
      const texture = queue.texture(vec2(f32), [8], { mipLevels: 3 });
      expectRefusal(() => texture.asWriteonly(3), InvalidArgumentError, "0 to 2");
      expectRefusal(() => texture.asReadonly({ firstLevel: 1, levelCount: 3 }), InvalidArgumentError, "1 to 2");
      expectRefusal(() => texture.asReadWrite(), InvalidArgumentError, "one scalar");
      expectRefusal(() => sampler({ filter: "cubic" }), InvalidArgumentError, "cubic");
      expectRefusal(() => sampler({ border: [1, 2] }), InvalidArgumentError, "four numbers");
    });

    const launch = (captures, kernel) => () => queue.parallelForEach([4], captures, kernel);
    const assign = ([i], { from, to }) => to.set(i, from[i]);

    test("reading and writing fewer than 32 bits", () => {
      const texture = queue.texture(i32, [4], { bitsPerScalar: 8 });
      const increment = launch({ texture }, ([i], { texture }) => texture.set(i, texture[i] + i));
      expectRefusal(increment, UnsupportedFeatureError, /reads and writes.*"texture".*8 bits/);
    });

    test("an access that the capture does not allow", () => {
      const [a, b] = [queue.texture(vec2(i32), [4]), queue.texture(vec2(i32), [4])];
      expectRefusal(launch({ from: a, to: b }, assign), KernelCompileError, "asWriteonly");
      expect(launch({ from: a, to: b.asReadonly() }, assign)).toThrow(KernelCompileError);
      expect(launch({ from: a.asWriteonly(), to: b.asWriteonly() }, assign)).toThrow(KernelCompileError);
      expect(
        launch({ view: a.asReadonly(), how: sampler() }, (_, { view, how }) => void view.sample(how, 0.5)),
      ).toThrow(KernelCompileError);
    });

    test("read-write aliasing", async () => {
      const [a, b] = [queue.texture(i32, [4], { data: count(Int32Array, 4) }), queue.texture(i32, [4])];
      expectRefusal(launch({ from: a, to: a }, assign), InvalidArgumentError, /aliasing.*"to" and "from"/);
      expectRefusal(launch({ from: a, to: a.asWriteonly() }, assign), InvalidArgumentError, "aliasing");
      launch({ from: a, to: b }, assign)();
      expect(await b.read()).toEqual(count(Int32Array, 4));
    });

    test("a texture away from its accelerator", async () => {
      const from = (await Accelerator.get(name === "reference" ? "cpu" : "reference")).defaultView.texture(i32, [4]);
      expectRefusal(launch({ from, to: queue.texture(i32, [4]) }, assign), InvalidArgumentError, /"from" lives on/);
    });

    test("use after disposal", async () => {
      const texture = queue.texture(i32, [4]);
      const view = texture.asReadonly();
      await texture.dispose();
      expectRefusal(launch({ from: view, to: queue.texture(i32, [4]) }, assign), InvalidArgumentError, "disposed");
      await expect(view.read()).rejects.toThrow("disposed");
    });
  });
});

describe.each(fastAccelerators)("out of bounds on %s", (name) => {
  test.each([16, 32])("reads give zeros and writes are dropped, at %i bits", async (bitsPerScalar) => {
    const queue = (await Accelerator.get(name)).defaultView;
    const from = queue.texture(i32, [2, 2], { bitsPerScalar, mipLevels: 2, data: Int32Array.of(1, 2, 3, 4) });
    const to = queue.texture(i32, [2, 2], { bitsPerScalar });
    const seen = arrayView(i32, [4]);
    queue.parallelForEach([4], { from: from.asReadonly(), to, seen }, ([i], { from, to, seen }) => {
      seen[i] = from[0][i - 1] + 10 * from.get([0, 0], i - 1);
      to.set([0, i - 1], 7);
    });
    expect([...(await seen.read())]).toEqual([0, 11, 2, 0]);
    expect([...(await to.read())]).toEqual([7, 7, 0, 0]);
  });
});

test.each([
  [[0, 4], 0, "texel [ 0 4 ] of `image`, outside the extent [ 3 4 ] of its level"],
  [[0, 2], 1, "texel [ 0 2 ] of `image`, outside the extent [ 1 2 ] of its level"],
  [[0, 0], 2, "mip level 2 of `image`, which has 2"],
])("reference names the texel %j at level %i as out of bounds", async (at, level, message) => {
  const queue = (await Accelerator.get("reference")).createView();
  const image = queue.texture(i32, [3, 4], { mipLevels: 2 }).asReadonly();
  const launched = queue.parallelForEach([1], { image, at, level, out: arrayView(i32, [1]) }, ([i], c) => {
    c.out[i] = c.image.get(c.at, c.level);
  });
  await expect(Promise.resolve(launched)).rejects.toThrow(message);
});

import {
  Accelerator,
  arrayView,
  copy,
  f32,
  getGpuBuffer,
  getGpuDevice,
  getGpuTexture,
  InvalidArgumentError,
  i32,
  OutOfMemoryError,
  sampler,
  UnsupportedFeatureError,
  u32,
  unorm,
  vec3,
  vec4,
  wrapGpuBuffer,
  wrapGpuDevice,
  wrapGpuSampler,
  wrapGpuTexture,
} from "ampflow";
import { beforeAll, expect, test } from "vitest";
import { BufferUsage, MAP_MODE_READ, TextureUsage } from "../src/device/flags.ts";
import { requestDevice } from "../src/device/request-device.ts";
import { describeWebGpu } from "./ir-harness.ts";

const STORAGE = BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;

describeWebGpu("interop", () => {
  let device: GPUDevice;
  let queue: Accelerator["defaultView"];
  beforeAll(async () => {
    device = await requestDevice({ defaultLimits: true });
    queue = await wrapGpuDevice(device);
  });

  /** Reads with plain WebGPU. */
  async function fetchBytes(size, encodeCopy) {
    const target = device.createBuffer({ size, usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST });
    const encoder = device.createCommandEncoder();
    encodeCopy(encoder, target);
    device.queue.submit([encoder.finish()]);
    await target.mapAsync(MAP_MODE_READ);
    return target.getMappedRange().slice(0);
  }
  const intsIn = async (buffer, count) => [
    ...new Int32Array(
      await fetchBytes(count * 4, (encoder, target) => encoder.copyBufferToBuffer(buffer, 0, target, 0, count * 4)),
    ),
  ];

  function bufferOf(...values) {
    const buffer = device.createBuffer({ size: values.length * 4, usage: STORAGE });
    device.queue.writeBuffer(buffer, 0, Int32Array.from(values));
    return buffer;
  }
  const double = (data, on = queue) =>
    on.parallelForEach(data.extent, { data }, ([i], { data }) => {
      data[i] *= 2;
    });

  test("a flush settles once its work is ahead of the user's, even if it had to wait for a download", async () => {
    const buffer = bufferOf(0, 0);
    const mine = wrapGpuBuffer(queue, i32, [2], buffer);
    expect(queue.flush().isReady).toBe(true);

    const produced = arrayView(Int32Array.of(3, 4));
    double(produced, (await Accelerator.get("cpu")).defaultView);
    copy(produced, mine);
    const flushed = queue.flush();
    expect(flushed.isReady).toBe(false);
    await flushed;
    expect(await intsIn(buffer, 2)).toEqual([6, 8]);
  });

  test("one device is one accelerator, whoever opened it", async () => {
    expect(getGpuDevice(queue)).toBe(device);
    expect(await wrapGpuDevice(device)).toBe(queue);
    expect(queue.accelerator.limits.maxBindings).toBe(device.limits.maxStorageBuffersPerShaderStage);
    const own = (await Accelerator.get("webgpu")).defaultView;
    expect(await wrapGpuDevice(getGpuDevice(own))).toBe(own);
  });

  test("a kernel fills a texture that a hand-written render pass draws, with nothing through the host", async () => {
    const before = queue.accelerator.stats;
    const picture = queue.texture(vec4(unorm), [2, 64], { bitsPerScalar: 8 });
    queue.parallelForEach(picture.extent, { pixels: picture.asWriteonly() }, ([y, x], { pixels }, amp) => {
      pixels.set([y, x], amp.vec4(x / 255, y, 0.2, 1));
    });

    const module = device.createShaderModule({
      code: `
        @group(0) @binding(0) var picture: texture_2d<f32>;
        @vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
          return vec4f(f32(i / 2) * 4 - 1, f32(i % 2) * 4 - 1, 0, 1);
        }
        @fragment fn colour(@builtin(position) at: vec4f) -> @location(0) vec4f {
          return textureLoad(picture, vec2i(at.xy), 0).bgra;
        }`,
    });
    const format = "rgba8unorm";
    const pipeline = device.createRenderPipeline({
      layout: "auto",
      vertex: { module },
      fragment: { module, targets: [{ format }] },
    });
    const screen = device.createTexture({
      size: [64, 2],
      format,
      usage: TextureUsage.RENDER_ATTACHMENT | TextureUsage.COPY_SRC,
    });
    const entries = [{ binding: 0, resource: (await getGpuTexture(picture)).createView() }];
    const drawn = await fetchBytes(512, (encoder, buffer) => {
      const pass = encoder.beginRenderPass({
        colorAttachments: [{ view: screen.createView(), loadOp: "clear", storeOp: "store" }],
      });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
      pass.draw(3);
      pass.end();
      encoder.copyTextureToBuffer({ texture: screen }, { buffer, bytesPerRow: 256 }, [64, 2]);
    });

    expect([...new Uint8Array(drawn)]).toEqual(
      Array.from({ length: 128 }, (_, i) => [51, i < 64 ? 0 : 255, i % 64, 255]).flat(),
    );
    expect(queue.accelerator.stats).toMatchObject({
      bytesUploaded: before.bytesUploaded,
      bytesDownloaded: before.bytesDownloaded,
    });
    picture.dispose();
  });

  test("an array's buffer has the pending work, and what is written to it is seen", async () => {
    const array = queue.array(Int32Array.of(1, 2, 3));
    double(array);
    const buffer = await getGpuBuffer(array);
    expect(await intsIn(buffer, 3)).toEqual([2, 4, 6]);
    expect([...(await array.read())]).toEqual([2, 4, 6]);
    device.queue.writeBuffer(buffer, 0, Int32Array.of(9));
    expect([...(await array.read())]).toEqual([9, 4, 6]);
    expect(await getGpuBuffer(array)).toBe(buffer);
  });

  test("the user's buffer is computed on in place, and outlives its array", async () => {
    const buffer = bufferOf(1, 2, 3, 4);
    const array = wrapGpuBuffer(queue, i32, [3], buffer);
    double(array);
    array.dispose();
    const again = wrapGpuBuffer(queue, i32, [4], buffer);
    double(again);
    await again.dispose();
    expect(await intsIn(buffer, 4)).toEqual([4, 8, 12, 8]);
  });

  test.each([
    ["the user's buffer", async () => [bufferOf(1, 2, 3, 4)]],
    [
      "an array's own buffer",
      async () => {
        const array = queue.array(Int32Array.of(1, 2, 3, 4));
        return [await getGpuBuffer(array), array];
      },
    ],
  ])("wrapping %s twice is aliasing", async (_, make) => {
    const [buffer, original] = await make();
    const a = original ?? wrapGpuBuffer(queue, i32, [4], buffer);
    const b = wrapGpuBuffer(queue, u32, [2, 2], buffer);
    queue.parallelForEach([1], { a, b }, (_, { a, b }) => {
      b[1][0] = a[0] + 10;
      a[3] = a[2] + 100;
    });
    expect([...(await a.read())]).toEqual([1, 2, 11, 111]);
  });

  test("the user's texture and sampler", async () => {
    const usage = TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_DST;
    const handle = device.createTexture({ size: [2, 2], format: "r8unorm", usage });
    device.queue.writeTexture({ texture: handle }, Uint8Array.of(0, 51, 102, 255), { bytesPerRow: 2 }, [2, 2]);
    const texture = wrapGpuTexture(queue, unorm, [2, 2], handle);
    const how = wrapGpuSampler(queue, device.createSampler({ addressModeU: "repeat", addressModeV: "clamp-to-edge" }));
    const sampleOutside = (view) => {
      const out = arrayView(f32, [1]);
      view.acceleratorView.parallelForEach([1], { view, how, out }, (_, { view, how, out }) =>
        out.set(0, view.sample(how, [1.25, 1.25])),
      );
      return out.get([0]);
    };
    expect(await sampleOutside(texture.asReadonly())).toBeCloseTo(0.4, 3);
    await expect(texture.read()).rejects.toThrow("GPUTextureUsage.COPY_SRC");
    await queue.wait().catch(() => {});
    await texture.dispose();
    expect(await sampleOutside(wrapGpuTexture(queue, unorm, [2, 2], handle).asReadonly())).toBeCloseTo(0.4, 3);

    const elsewhere = (await Accelerator.get("reference")).defaultView.texture(f32, [2, 2]);
    expect(() => sampleOutside(elsewhere.asReadonly())).toThrow(/GPUSampler of another accelerator/);
    expect(() => sampleOutside(queue.texture(f32, [2, 2]).asReadonly())).toThrow(/cannot filter/);
  });

  test("wrapping one texture twice is aliasing", async () => {
    const from = queue.texture(f32, [4]);
    const to = wrapGpuTexture(queue, f32, [4], await getGpuTexture(from));
    expect(() => queue.parallelForEach([4], { from, to }, ([i], { from, to }) => to.set(i, from[i]))).toThrow(
      /aliasing/,
    );
    await to.dispose();
    expect(await from.read()).toEqual(new Float32Array(4));
    await from.dispose();
    await expect(to.read()).rejects.toThrow("disposed");
  });

  test("a kernel on another accelerator sees the user's writes after refresh, and its own come back", async () => {
    const buffer = bufferOf(1, 2);
    const array = wrapGpuBuffer(queue, i32, [2], buffer);
    const view = arrayView(array);
    const other = (await Accelerator.get("reference")).defaultView;
    double(view, other);
    await getGpuBuffer(array);
    expect(await intsIn(buffer, 2)).toEqual([2, 4]);
    await view.synchronizeTo(other);
    device.queue.writeBuffer(buffer, 0, Int32Array.of(9));
    view.refresh();
    double(view, other);
    await array.dispose();
    expect(await intsIn(buffer, 2)).toEqual([18, 8]);
  });

  test("a write to the user's texture is kept, though ampflow never reads it", async () => {
    const usage = TextureUsage.STORAGE_BINDING | TextureUsage.COPY_SRC;
    const handle = device.createTexture({ size: [2, 1], format: "r32sint", usage });
    const texture = wrapGpuTexture(queue, i32, [2], handle);
    queue.parallelForEach([2], { texture }, ([i], { texture }) => texture.set(i, 6 + i));
    texture.dispose();
    queue.flush();
    const bytes = await fetchBytes(8, (encoder, buffer) =>
      encoder.copyTextureToBuffer({ texture: handle }, { buffer }, [2, 1]),
    );
    expect([...new Int32Array(bytes)]).toEqual([6, 7]);
  });

  test("the device's limits on textures are met at the call", () => {
    expect(() => queue.texture(vec4(f32), [4096, 4096])).toThrow(OutOfMemoryError);

    const [x, y] = [0, 1].map(() => queue.texture(f32, [4096], { mipLevels: "all" }));
    const captures = { x, y, a: x.asReadonly({ firstLevel: 1 }), b: y.asReadonly({ firstLevel: 1 }) };
    expect(() =>
      queue.parallelForEach([1], captures, ([i], { x, y, a, b }) => {
        x.set(i, a.get(0, i));
        y.set(i, b.get(0, i));
      }),
    ).toThrow(/24 read-only texture bindings.*is 16/);
  });

  test("sampling is the hardware's where the format allows", async () => {
    const listings = [];
    const subscription = queue.events.subscribe(
      (event) => event.type === "program" && listings.push(event.listing.text),
    );
    for (const bitsPerScalar of [8, 16]) {
      const captures = {
        view: queue.texture(unorm, [4], { bitsPerScalar }).asReadonly(),
        how: sampler(),
        out: queue.array(f32, [1]),
      };
      queue.parallelForEach([1], captures, (_, { view, how, out }) => out.set(0, view.sample(how, 0.3)));
      await queue.wait();
    }
    subscription.unsubscribe();
    expect(listings.map((text) => text.includes("textureSampleLevel"))).toEqual([true, false]);
  });

  test("disposing of the accelerator leaves the user's device and buffer alone", async () => {
    const buffer = bufferOf(5);
    await double(wrapGpuBuffer(queue, i32, [1], buffer));
    await queue.accelerator.dispose();
    expect(await intsIn(buffer, 1)).toEqual([10]);
    queue = await wrapGpuDevice(device);
    expect([...(await wrapGpuBuffer(queue, i32, [1], buffer).read())]).toEqual([10]);
  });

  test("mistakes are refused at the call", async () => {
    const texture = (format) => device.createTexture({ size: [4, 2], format, usage: TextureUsage.TEXTURE_BINDING });
    const mistakes = [
      [() => wrapGpuBuffer(queue, i32, [3], bufferOf(1, 2)), /12 bytes.*8/],
      [
        () => wrapGpuBuffer(queue, i32, [1], device.createBuffer({ size: 4, usage: BufferUsage.VERTEX })),
        /GPUBufferUsage.STORAGE/,
      ],
      [() => wrapGpuBuffer(queue, i32, [1], new ArrayBuffer(4)), /expected a GPUBuffer/],
      [() => wrapGpuTexture(queue, vec4(unorm), [4, 2], texture("rgba8unorm")), /2 x 4 x 1.*4 x 2 x 1/],
      [() => wrapGpuTexture(queue, vec4(u32), [2, 4], texture("rgba8unorm")), /does not hold vec4\(u32\)/],
      [() => wrapGpuTexture(queue, vec4(unorm), [2, 4], texture("bgra8unorm")), /got bgra8unorm/],
      [() => wrapGpuSampler(queue, sampler()), /expected a GPUSampler/],
      [() => getGpuDevice(queue.accelerator), /expected an accelerator view/],
    ];
    for (const [mistake, message] of mistakes) {
      expect(mistake).toThrow(InvalidArgumentError);
      expect(mistake).toThrow(message);
    }
    await expect(wrapGpuDevice(null)).rejects.toThrow(/expected a GPUDevice/);
    await expect(getGpuBuffer(arrayView(i32, [1]))).rejects.toThrow(InvalidArgumentError);
    await expect(getGpuTexture(queue.texture(vec3(f32), [1]))).rejects.toThrow(UnsupportedFeatureError);
    const reference = (await Accelerator.get("reference")).defaultView;
    expect(() => getGpuDevice(reference)).toThrow(UnsupportedFeatureError);
  });
});

import { mipLevelsOf, moveBytes, totalBytes, unpackRuns } from "@ampflow/core/internal";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { describeWebGpu, index, kernelOf, openBackends, openSmallDevice, wholeOf } from "../ir-harness.ts";

const { gpu } = await openBackends();
const small = await openSmallDevice();
const untimed = { timed: false };

const TEXTURE = { format: { scalar: "u32", channels: 1, bits: 8 }, extent: [19, 43], mipLevels: 3 };
const SIZE = mipLevelsOf(TEXTURE).reduce((sum, level) => sum + level.byteLength, 0);
const HALF = 512;

const pattern = (length, seed) => Uint8Array.from({ length }, (_, i) => (i * 7 + seed) % 251);

/** Half of them are word-aligned. They stay inside the first `HALF` bytes. */
const runPair = fc
  .tuple(
    fc.constantFrom(1, 4),
    fc.integer({ min: 1, max: 5 }),
    fc.integer({ min: 1, max: 20 }),
    fc.array(fc.nat(20), { minLength: 4, maxLength: 4 }),
  )
  .map(([unit, length, count, [a, b, c, d]]) => {
    const runs = (offset, gap) => ({
      offset: offset * unit,
      length: length * unit,
      count,
      stride: (length + (gap % 2)) * unit,
    });
    return [runs(a, b), runs(c, d)];
  })
  .filter((pair) => pair.every(({ offset, count, stride }) => offset + count * stride <= HALF));

const action = fc.record({
  kind: fc.constantFrom("upload", "download", "copy", "clear"),
  first: fc.nat(2),
  second: fc.nat(2),
  pair: runPair,
  seed: fc.nat(250),
});

function stepFor({ kind, first, second, pair: [low, other], seed }, memories) {
  const high = { ...other, offset: other.offset + HALF };
  if (kind === "copy")
    return {
      kind,
      source: memories[first],
      destination: memories[second],
      runs: [seed % 2 ? { from: low, to: high } : { from: high, to: low }],
    };
  const runs = [[low], [high], [low, high]][second];
  return { kind, memory: memories[first], runs, bytes: pattern(totalBytes(runs), seed) };
}

const downloadOf = (memory) => ({
  kind: "download",
  memory,
  runs: wholeOf(memory),
  bytes: new Uint8Array(memory.byteLength),
});

describeWebGpu("moving bytes", () => {
  test("random unaligned, strided steps on buffers and a texture do what they do on the host", () =>
    fc.assert(
      fc.asyncProperty(fc.array(action, { maxLength: 12 }), action, async (actions, written) => {
        const memories = [gpu.allocate(SIZE), gpu.allocate(SIZE), gpu.allocate(SIZE, TEXTURE)];
        const models = memories.map((_, seed) => pattern(SIZE, seed));
        for (const [slot, memory] of memories.entries()) gpu.write(memory, wholeOf(memory), models[slot]);
        const { runs, bytes } = stepFor({ ...written, kind: "upload" }, memories);
        gpu.write(memories[written.first], runs, bytes);
        unpackRuns(models[written.first], runs, bytes);

        const [steps, expected] = [memories, models].map((list) => [
          ...actions.map((each) => stepFor(each, list)),
          ...list.map(downloadOf),
        ]);
        await gpu.submit(steps, untimed);
        for (const step of expected) moveBytes(step, (model) => model);
        for (const memory of memories) gpu.free(memory);
        expect(steps.map((step) => step.bytes?.join())).toEqual(expected.map((step) => step.bytes?.join()));
      }),
      { numRuns: Number(process.env.AMPFLOW_FUZZ_RUNS ?? 100), seed: Number(process.env.AMPFLOW_FUZZ_SEED ?? 1) },
    ));

  test("a column of 20,000 bytes goes up and comes down", async () => {
    const memory = gpu.allocate(60_000);
    const runs = [{ offset: 1, length: 1, count: 20_000, stride: 3 }];
    const [column, back, all] = [pattern(20_000, 1), new Uint8Array(20_000), downloadOf(memory)];
    await gpu.submit(
      [
        { kind: "clear", memory, runs: wholeOf(memory) },
        { kind: "upload", memory, runs, bytes: column },
        { kind: "download", memory, runs, bytes: back },
        all,
      ],
      untimed,
    );
    expect(back.join()).toBe(column.join());
    expect(all.bytes.join()).toBe([...column].flatMap((byte) => [0, byte, 0]).join());
  });

  test.each([
    ["a wide texture", { format: { scalar: "u32", channels: 4, bits: 32 }, extent: [2100, 501], mipLevels: 1 }],
    ["a deep, thin texture", { format: { scalar: "u32", channels: 1, bits: 8 }, extent: [70, 1000, 3], mipLevels: 1 }],
  ])("%s that is copied in several bands", async (_, layout) => {
    const [{ byteLength }] = mipLevelsOf(layout);
    const bytes = Buffer.alloc(
      byteLength,
      Uint8Array.from({ length: 251 }, (_, i) => i),
    );
    const [source, destination] = [gpu.allocate(byteLength, layout), gpu.allocate(byteLength, layout)];
    const [whole] = wholeOf(source);
    const download = downloadOf(destination);
    gpu.write(source, [whole], bytes);
    await gpu.submit([{ kind: "copy", source, destination, runs: [{ from: whole, to: whole }] }, download], untimed);
    expect(Buffer.compare(download.bytes, bytes)).toBe(0);
  });

  test("an unaligned copy of more words than one dispatch has threads", async () => {
    const length = 10_001;
    const bytes = new Uint8Array(length).map((_, i) => i % 251);
    const memory = small.allocate(length + 2);
    const download = downloadOf(memory);
    small.write(memory, [{ offset: 1, length, count: 1, stride: length }], bytes);
    await small.submit([download], untimed);
    expect(Buffer.compare(download.bytes.subarray(1, -1), bytes)).toBe(0);
  });

  test("bytes from shared memory, at an odd offset", async () => {
    const bytes = new Uint8Array(new SharedArrayBuffer(16), 3, 7).fill(9);
    const download = downloadOf(gpu.allocate(7));
    gpu.write(download.memory, download.runs, bytes);
    await gpu.submit([download], untimed);
    expect(download.bytes).toEqual(new Uint8Array(7).fill(9));
  });

  test("a long batch is one submission with a few bind groups, and each dispatch has its own arguments", async () => {
    const count = 3000;
    const program = gpu.compile(
      kernelOf({}, (_, { buffer, param }) => buffer("total", "u32", 1).atomic("add", index, param("k", "u32"))),
    );
    const download = downloadOf(gpu.allocate(4));
    const { memory } = download;
    const dispatches = Array.from({ length: count }, (_, k) => ({
      kind: "dispatch",
      program,
      extent: [1],
      args: [k],
      memories: [memory],
    }));
    const submit = vi.spyOn(Object.getPrototypeOf(gpu.device.queue), "submit");
    const createBindGroup = vi.spyOn(Object.getPrototypeOf(gpu.device), "createBindGroup");

    await gpu.submit([{ kind: "clear", memory, runs: wholeOf(memory) }, ...dispatches, download], untimed);
    expect(new Uint32Array(download.bytes.buffer)[0]).toBe((count * (count - 1)) / 2);
    expect(submit).toHaveBeenCalledTimes(1);
    expect(createBindGroup).toHaveBeenCalledTimes(3);
    await gpu.submit(dispatches, untimed);
    expect(createBindGroup).toHaveBeenCalledTimes(3);
    vi.restoreAllMocks();
  });

  test("staging buffers are reused from batch to batch", async () => {
    const memory = gpu.allocate(1000);
    const runs = [{ offset: 1, length: 3, count: 100, stride: 7 }];
    const roundTrip = () =>
      gpu.submit(
        ["upload", "download"].map((kind) => ({ kind, memory, runs, bytes: new Uint8Array(300) })),
        untimed,
      );
    await roundTrip();
    const createBuffer = vi.spyOn(Object.getPrototypeOf(gpu.device), "createBuffer");
    for (let turn = 0; turn < 5; turn++) await roundTrip();
    expect(createBuffer).not.toHaveBeenCalled();
    vi.restoreAllMocks();
  });
});

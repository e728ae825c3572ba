import { f32, OutOfMemoryError, u32 } from "ampflow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FreeList } from "../src/heap/free-list.ts";
import { Heap } from "../src/heap/heap.ts";
import { openCpu } from "./open-cpu.ts";

const MiB = 2 ** 20;

test("pieces never overlap, and merge back into one in any order", () => {
  const operations = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 20 })), { maxLength: 100, size: "max" });
  const holds = fc.property(operations, (steps) => {
    const list = new FreeList();
    const taken = [];
    list.give(0, 300);
    for (const [isTaking, size] of steps) {
      const start = isTaking ? list.take(size) : undefined;
      if (start !== undefined) {
        expect(taken.filter(([other, length]) => other < start + size && start < other + length)).toEqual([]);
        taken.push([start, size]);
      } else if (taken.length > 0) list.give(...taken.splice(size % taken.length, 1)[0]);
    }
    for (const piece of taken) list.give(...piece);
    expect(list.take(300)).toBe(0);
  });
  fc.assert(holds, { seed: 1 });
});

test("freed memory is used again before the heap grows", () => {
  const heap = new Heap(true);
  const pieces = Array.from({ length: 16 }, () => heap.allocate(MiB));
  const size = heap.memory.buffer.byteLength;
  for (const piece of pieces) heap.free(piece);
  heap.allocate(16 * MiB);
  expect(heap.memory.buffer.byteLength).toBe(size);
});

test.each([2 ** 32, 2 ** 53, Infinity, NaN])("%d bytes are refused at once, and the heap still works", (bytes) => {
  const heap = new Heap(true);
  expect(() => heap.allocate(bytes)).toThrow(OutOfMemoryError);
  expect(heap.bytesOf(heap.allocate(8))).toHaveLength(8);
});

test("an array as large as the stated limit fits", async () => {
  const { backend } = await openCpu();
  const { maxArrayBytes } = backend.capabilities.limits;
  expect(maxArrayBytes).toBeGreaterThan(3.9 * 2 ** 30);
  expect(backend.allocate(maxArrayBytes).byteLength).toBe(maxArrayBytes);
});

test("shared data and running workers both survive the heap's growth past 2 GiB", async () => {
  const { backend, queue } = await openCpu();
  const fill = (array, base) =>
    queue.parallelForEach(array.extent, { array, base }, ([i], { array, base }, amp) => {
      // An uncounted loop keeps this on the workers, and an atomic is checked against the size that they know.
      while (amp.atomicAdd(array, i, 1) < 1) {}
      array[i] += base + i;
    });
  const low = queue.array(u32, [100_000], { cpuAccessType: "readWrite" });
  const { data } = low;
  await fill(low, 0);

  backend.allocate(3072 * MiB);
  const high = queue.array(u32, [4_000_000]);
  await fill(high, 5);
  await fill(low, 10);
  expect(await high.get([3_999_999])).toBe(4_000_006);
  expect(data[7]).toBe(2 + 7 + 1 + 10 + 7);
});

test("a kernel indexes beyond 2 GiB within one array", async () => {
  const { backend, queue, programs } = await openCpu();
  const probe = queue.array(f32, [8]);
  await queue.parallelForEach([8], { probe, start: 1 }, ([i], { probe, start }) => {
    probe[(start + i) | 0] = i + 1;
  });

  // Allocated directly, since clearing it would touch every page.
  const length = 700_000_000;
  const memory = backend.allocate(4 * length);
  const [program] = programs;
  const values = { "probe.extent0": length, "probe.origin": 0, start: length - 6 };
  const args = program.kernel.params.map(({ name }) => values[name]);
  await backend.submit([{ kind: "dispatch", program, extent: [8], args, memories: [memory] }], { timed: false });
  const { buffer, byteOffset } = backend.share(memory);
  expect([...new Float32Array(buffer, byteOffset + 4 * (length - 7), 8)]).toEqual([0, 1, 2, 3, 4, 5, 6, 0]);
});

test("memory that a batch in flight uses is not handed out again until it ends", async () => {
  const { backend } = await openCpu();
  const memory = backend.allocate(MiB);
  const batch = backend.submit([], { timed: false });
  backend.free(memory);
  expect(backend.allocate(MiB).address).not.toBe(memory.address);
  await batch;
  await new Promise(setImmediate);
  expect(backend.allocate(MiB).address).toBe(memory.address);
});

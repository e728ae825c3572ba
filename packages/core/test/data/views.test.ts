import { Accelerator, arrayView, extent, f32, i32, struct, u8, u16, u32, vec3 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { addNumber } from "../runtime/launches.ts";
import { costOf, iota, privateAccelerator } from "../runtime/observe.ts";

describe("derived views", () => {
  const cube = () => arrayView(iota(24), [2, 3, 4]);

  test("sections, projections and new shapes compose", async () => {
    expect([
      ...(await cube()
        .section([0, 1, 1], extent(2, 2, 2))
        .read()),
    ]).toEqual([5, 6, 9, 10, 17, 18, 21, 22]);
    expect([...(await cube().section([1, 1, 2]).read())]).toEqual([18, 19, 22, 23]);
    expect([...(await cube().section([0, 1, 1]).project(1).project(0).read())]).toEqual([17, 18, 19]);
    expect(await cube().project(1).viewAs([5, 2]).get([4, 1])).toBe(21);
    expect(cube().project(0)).toMatchObject({ rank: 2, elementType: i32, isReadonly: false });
  });

  test("reinterpretAs keeps the bits", async () => {
    const floats = arrayView(Float32Array.of(0, 1, -2));
    expect([...(await floats.section([1]).reinterpretAs(u32).read())]).toEqual([0x3f800000, 0xc0000000]);
    floats.reinterpretAs(u8).set([3], 0x40);
    expect(await floats.get([0])).toBe(2);
  });

  test("a read-only view stays read-only, and sees its source's changes", async () => {
    const view = cube();
    const row = view.asReadonly().project(0).project(0);
    view.set([0, 0, 1], 50);
    expect([row.isReadonly, "write" in row, await row.get([1])]).toEqual([true, false, 50]);
  });

  test("a read is a fresh array each time", async () => {
    const raw = iota(4);
    (await arrayView(raw).read()).fill(9);
    expect(raw).toEqual(iota(4));
  });
});

describe.each(accelerators)("data on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;

  test("an array is a deep copy", async () => {
    const raw = iota(6);
    const array = queue.array(raw, [2, 3]);
    raw.fill(-1);
    array.set([1, 0], 30);
    expect([...(await array.read())]).toEqual([0, 1, 2, 30, 4, 5]);
    expect([...raw]).toEqual([-1, -1, -1, -1, -1, -1]);
    expect([array.acceleratorView, array.cpuAccessType]).toEqual([queue, "none"]);
  });

  test("an array is captured only at home, and a view over it anywhere", async () => {
    const other = (await privateAccelerator("reference")).defaultView;
    const [array, out] = [queue.array(iota(4)), arrayView(i32, [4])];
    expect(() => addNumber(other, out, array, 1)).toThrow(/the array "a" lives on .* Capture arrayView\(array\)/);
    addNumber(other, out, arrayView(array), 1);
    expect([...(await out.read())]).toEqual([1, 2, 3, 4]);
  });

  test("vectors and structs round-trip, whole and by element", async () => {
    expect(await queue.array(vec3(f32), [3], iota(9, Float32Array)).read()).toEqual(iota(9, Float32Array));
    const bodies = queue.array(struct({ position: vec3(f32), id: u16 }), [3]);
    bodies.set([1], { position: [1, 2, 3], id: 7 });
    const { position, id } = await bodies.get([1]);
    expect([position.x, position.y, position.z, id]).toEqual([1, 2, 3, 7]);
    expect((await bodies.get([2])).id).toBe(0);
  });

  test("updating one 16-bit value leaves its neighbours alone", async () => {
    for (const view of [queue.array(Uint16Array.of(1, 2, 3, 4, 5)), arrayView(Uint16Array.of(1, 2, 3, 4, 5))]) {
      addNumber(queue, view, view, 10);
      view.set([1], 99);
      addNumber(queue, view.section([1], [2]), view.section([1], [2]), 100);
      expect([...(await view.read())]).toEqual([11, 199, 113, 14, 15]);
    }
  });

  test.runIf(accelerator.supportsCpuSharedMemory)("a pipeline over shared memory copies nothing", async () => {
    const cost = await costOf(accelerator, async () => {
      const input = queue.array(i32, [8], { cpuAccessType: "write" });
      const output = queue.array(i32, [8], { cpuAccessType: "read" });
      const [written, read] = [input.data, output.data];
      expect(read).toEqual(new Int32Array(8));
      for (const k of [1, 2]) {
        written.set(iota(8));
        addNumber(queue, output, input, k);
        await output.synchronize();
        expect(read).toEqual(iota(8).map((x) => x + k));
        // Makes the heap grow.
        queue.array(u8, [k * 2 ** 25], { cpuAccessType: "write" }).dispose();
      }
    });
    expect(cost).toMatchObject({ bytesUploaded: 0, bytesDownloaded: 0 });
  });

  test.runIf(accelerator.supportsCpuSharedMemory)(
    "a shared array shows its data or zeros, whatever its memory held",
    async () => {
      const own = (await privateAccelerator(name)).defaultView;
      for (const data of [undefined, iota(4)]) {
        own.array(new Int32Array(4).fill(9)).dispose();
        expect(own.array(i32, [4], data, { cpuAccessType: "read" }).data).toEqual(data ?? new Int32Array(4));
      }
    },
  );

  test("arrays take the accelerator's default CPU access type, where it has any", async () => {
    const own = await privateAccelerator(name);
    expect(() => own.defaultView.array(iota(4)).data).toThrow("does not share its memory");
    const share = () => {
      own.defaultCpuAccessType = "readWrite";
    };
    if (own.supportsCpuSharedMemory) {
      share();
      expect(own.defaultView.array(iota(4)).data).toEqual(iota(4));
    } else {
      expect(share).toThrow("cannot share its memory");
      expect(() => own.defaultView.array(i32, [4], { cpuAccessType: "read" })).toThrow("cannot share its memory");
    }
  });
});

import { Accelerator, arrayView, copy, i32, u8 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { add, addNumber, fill } from "../runtime/launches.ts";
import { costOf, iota, privateAccelerator } from "../runtime/observe.ts";

const all = (value, length = 4) => new Int32Array(length).fill(value);

describe.each(accelerators)("coherence on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;
  const elsewhere = async () => (await privateAccelerator("reference")).defaultView;

  test("host bytes are taken when a command is recorded", async () => {
    const raw = new Int32Array(4);
    const [view, total] = [arrayView(raw), arrayView(i32, [4])];
    for (const value of [1, 2, 3]) {
      raw.fill(value);
      view.refresh();
      add(queue, total, total, view);
    }
    raw.fill(100);
    expect(await total.read()).toEqual(all(6));
  });

  test("overlapping sections alias within one kernel", async () => {
    const whole = arrayView(new Int32Array(30));
    const [p, q] = [whole.section([0], [20]), whole.section([15], [10])];
    queue.parallelForEach([1], { p, q }, (_, { p, q }) => {
      p[15] = 97;
      q[1] = p[15];
      q[0] = 98;
    });
    expect([...(await whole.section([15], [2]).read())]).toEqual([98, 97]);
  });

  test("copying out of a dirty view leaves its typed array as it was", async () => {
    const raw = all(2, 768);
    const v = arrayView(raw);
    const [p, q] = [v.section([0], [512]), v.section([256], [512])];
    queue.parallelForEach([512], { v, p, q }, ([i], { v, p, q }, amp) => {
      amp.atomicAdd(v, i, 1);
      amp.atomicAdd(p, i, 1);
      amp.atomicAdd(q, i, 1);
    });
    const out = new Int32Array(768);
    await copy(v, out);
    expect([...out]).toEqual([...all(4, 256), ...all(5, 256), ...all(3, 256)]);
    expect(raw).toEqual(all(2, 768));
  });

  test("the last of two accelerators and the host to write a cell wins", async () => {
    const other = await elsewhere();
    const view = arrayView(new Int32Array(10));
    const put = (on, section, at, value) =>
      on.parallelForEach([1], { section, at, value }, (_, { section, at, value }) => {
        section[at] = value;
      });
    for (let round = 0; round < 10; round++) {
      put(queue, view.section([0], [6]), 5, 14);
      view.set([5], 15);
      put(other, view.section([2], [6]), 3, 16);
    }
    expect([...(await view.read())]).toEqual([0, 0, 0, 0, 0, 16, 0, 0, 0, 0]);
  });

  test("data passes back and forth between accelerators with no await", async () => {
    const other = await elsewhere();
    const [view, array] = [arrayView(iota(4)), queue.array(iota(4))];
    for (const data of [view, arrayView(array)]) {
      for (let round = 0; round < 10; round++) addNumber(round % 2 ? other : queue, data, data, 1);
      expect([...(await data.read())]).toEqual([10, 11, 12, 13]);
    }
    await array.synchronize();
    other.accelerator.dispose();
    expect([...(await array.read())]).toEqual([10, 11, 12, 13]);
  });

  test("reading a section that no kernel wrote downloads nothing", async () => {
    const view = arrayView(iota(30));
    fill(queue, view.section([0], [15]), -1);
    const cost = await costOf(accelerator, async () => {
      expect(await view.section([15]).read()).toEqual(iota(30).slice(15));
    });
    expect(cost.bytesDownloaded).toBe(0);
  });

  test("a refresh reaches derived views", async () => {
    const raw = all(1, 8);
    const a = arrayView(raw);
    const [b, out] = [a.section([2], [4]), arrayView(i32, [4])];
    await addNumber(queue, out, b, 0);
    raw.fill(9);
    a.refresh();
    addNumber(queue, out, b, 0);
    expect(await out.read()).toEqual(all(9));
  });

  test("only a typed array's own bytes are read and written", async () => {
    for (const buffer of [new ArrayBuffer(64), new SharedArrayBuffer(64)]) {
      const around = new Int32Array(buffer).fill(7);
      const view = arrayView(around.subarray(5, 9));
      addNumber(queue, view, view, 1);
      await view.synchronize();
      expect([...around]).toEqual([...all(7, 5), ...all(8, 4), ...all(7, 7)]);
    }
    const pooled = Buffer.from([1, 2, 3, 4, 5, 6, 7]);
    const view = arrayView(u8, [5], pooled.subarray(1, 6));
    addNumber(queue, view, view, 10);
    await view.synchronize();
    expect([...pooled]).toEqual([1, 12, 13, 14, 15, 16, 7]);
  });

  test("cells that a kernel does not write keep their values", async () => {
    const view = arrayView(iota(8));
    queue.parallelForEach([4], { view }, ([i], { view }) => {
      view[2 * i] = -1;
    });
    queue.parallelForEach([8], { view }, ([i], { view }) => {
      if (i === 3) view[i] = 30;
    });
    expect([...(await view.read())]).toEqual([-1, 1, -1, 30, -1, 5, -1, 7]);
  });

  test("a read gives the values at its call, whatever is recorded afterwards", async () => {
    const view = arrayView(new Int32Array(4));
    const reads = [1, 2, 3].map((value) => {
      fill(queue, view, value);
      return view.read();
    });
    view.write(all(4));
    expect(await Promise.all([...reads, view.read()])).toEqual([all(1), all(2), all(3), all(4)]);
  });

  test("a late download does not land on bytes that were refreshed or written since", async () => {
    const raw = new Int32Array(6);
    const view = arrayView(raw);
    fill(queue, view, 1);
    const synchronized = view.synchronize();
    queue.flush();
    raw.fill(2, 0, 2);
    view.section([0], [2]).refresh();
    view.section([2], [2]).write(all(3, 2));
    await synchronized;
    expect([...raw]).toEqual([2, 2, 3, 3, 1, 1]);
  });

  test("downloads from two accelerators land in the order of recording", async () => {
    const other = await elsewhere();
    const raw = new Int32Array(4);
    const view = arrayView(raw);
    fill(queue, view, 1);
    const first = view.synchronize();
    fill(other, view, 2);
    await view.synchronize();
    await first;
    expect(raw).toEqual(all(2));
  });

  test("a typed array that a copy is filling can be used by later commands at once", async () => {
    const [from, between] = [arrayView(i32, [4]), new Int32Array(4)];
    fill(queue, from, 5);
    copy(from, between);
    const [array, wrapped, written] = [queue.array(between), arrayView(between), arrayView(i32, [4])];
    written.write(between);
    add(queue, written, written, wrapped);
    add(queue, written, written, array);
    expect(await written.read()).toEqual(all(15));
  });

  test("a refresh takes in a copy that is still filling the typed array", async () => {
    const raw = all(1);
    const [input, out] = [arrayView(raw), arrayView(i32, [4])];
    for (let round = 0; round < 3; round++) {
      add(queue, out, input, input);
      copy(out, raw);
      input.refresh();
    }
    expect([await input.read(), raw]).toEqual([all(8), all(8)]);
  });

  test("a copy within one source behaves like copyWithin", async () => {
    for (const [from, to] of [
      [0, 2],
      [2, 0],
      [0, 5],
      [3, 3],
    ]) {
      for (const view of [arrayView(iota(10)), queue.array(iota(10))]) {
        for (const isDirty of [false, true]) {
          view.write(iota(10));
          if (isDirty) addNumber(queue, view, view, 0);
          copy(view.section([from], [5]), view.section([to], [5]));
          expect(await view.read()).toEqual(iota(10).copyWithin(to, from, from + 5));
        }
      }
    }
  });

  test("copy works between every pair, with strided sections on both sides", async () => {
    const other = await elsewhere();
    const dirty = (on) => (data) => {
      const view = arrayView(i32, [data.length]);
      addNumber(on, view, arrayView(data), 0);
      return view;
    };
    const kinds = [
      (data) => arrayView(data),
      (data) => queue.array(data),
      (data) => other.array(data),
      dirty(queue),
      dirty(other),
    ];
    for (const makeSource of kinds) {
      for (const makeDestination of kinds) {
        const destination = makeDestination(all(-1, 9)).viewAs([3, 3]);
        copy(makeSource(iota(16)).viewAs([4, 4]).section([1, 1], [2, 2]), destination.section([0, 1], [2, 2]));
        expect([...(await destination.read())]).toEqual([-1, 5, 6, -1, 9, 10, -1, -1, -1]);
      }
    }
  });

  test("discarded contents read as zeros until written, and the typed array is left alone", async () => {
    const raw = all(7, 6);
    const view = arrayView(raw);
    fill(queue, view, 1);
    view.section([2]).discardData();
    view.set([5], 9);
    expect([...(await view.read())]).toEqual([1, 1, 0, 0, 0, 9]);
    expect([...raw]).toEqual([1, 1, 7, 7, 7, 9]);
  });

  test("two views over one typed array are two sources", async () => {
    const raw = all(1);
    const [first, second] = [arrayView(raw), arrayView(raw)];
    await fill(queue, first, 2);
    expect(await second.read()).toEqual(all(1));
  });
});

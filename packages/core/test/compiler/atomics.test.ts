// Atomic operations.

import { arrayView, extent, f32, i32, tileStatic, u32 } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { resultsOn } from "./run.ts";

describe.each(accelerators)("atomics on %s", (name) => {
  const results = resultsOn(name);

  it.each([i32, u32])("apply every operation to $name", async (type) => {
    const out = arrayView(type, [9], (type === i32 ? Int32Array : Uint32Array).of(0, 5000, 0, 100, 50, 0, 255, 0, 0));
    const result = await results([64], { out }, ([i], { out }, amp) => {
      amp.atomicAdd(out, 0, i);
      amp.atomicSub(out, [1], i);
      amp.atomicInc(out, 2);
      amp.atomicDec(out, 3);
      amp.atomicMin(out, 4, i + 7);
      amp.atomicMax(out, 5, i);
      amp.atomicAnd(out, 6, 255 - (i & 5));
      amp.atomicOr(out, 7, i);
      amp.atomicXor(out, 8, i === 3 ? 0 : i);
    });
    expect(result).toEqual([2016, 2984, 64, 36, 7, 63, 250, 63, 3]);
  });

  it("return the earlier value", async () => {
    const captures = { cells: arrayView(i32, [3]), out: arrayView(i32, [34]) };
    const result = await results([32], captures, ([i], { cells, out }, amp) => {
      out[amp.atomicInc(cells, 0)] = 1;
      if (amp.atomicCompareExchange(cells, 1, 0, i + 1) === 0) amp.atomicInc(out, 32);
      amp.atomicAdd(out, 33, amp.atomicExchange(cells, 2, 1));
    });
    expect(result).toEqual([...Array(33).fill(1), 31]);
  });

  it("add floats, and count in tile memory", async () => {
    const captures = { bins: tileStatic(u32, [2]), out: arrayView(f32, [2, 2]) };
    const result = await results(extent(32).tile(16), captures, ({ local: [me], barrier }, { bins, out }, amp) => {
      if (me < 2) bins[me] = 0;
      barrier.wait();
      amp.atomicInc(bins, me < 5 ? 0 : 1);
      barrier.wait();
      if (me < 2) amp.atomicAdd(out, [0, me], bins[me] / 4);
      amp.atomicSub(out[1], me & 1, 0.5);
    });
    expect(result).toEqual([2.5, 5.5, -8, -8]);
  });
});

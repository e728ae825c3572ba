import { Accelerator, arrayView, extent, f32, i32, KernelFaultError, tileStatic, u8 } from "ampflow";
import { describe, expect, test, vi } from "vitest";

const accelerator = await Accelerator.get("reference");

/** Launches on a view of its own, and gives the fault's message or the output. */
async function outcome(domain, kernel, { type = i32, length = 8 } = {}) {
  const out = arrayView(type, [length]);
  accelerator.createView().parallelForEach(domain, { out, shared: tileStatic(i32, [4]) }, kernel);
  return out.read().then(
    (values) => [...values],
    (error) => (error instanceof KernelFaultError ? error.message : Promise.reject(error)),
  );
}

const tiled = extent(8).tile(4);

describe("data races", () => {
  test("the report names the element, both threads and both lines", async () => {
    const message = await outcome([4], function shift([i], { out }) {
      const next = out[i + 1];
      out[i] = next + 1;
    });
    expect(message).toContain("data race on out[1]");
    expect(message).toMatch(/thread \(0\) reads it at line 2 of shift:\s+const next = out\[i \+ 1\];/);
    expect(message).toMatch(/thread \(1\) writes it at line 3 of shift:\s+out\[i\] = next \+ 1;/);
  });

  test.each([
    [
      "different values written to one cell",
      [4],
      ([i], { out }) => {
        out[0] = i;
      },
    ],
    [
      "an update without an atomic",
      [4],
      (_, { out }) => {
        out[0] += 1;
      },
    ],
    [
      "a plain read beside an atomic",
      [4],
      ([i], { out }, amp) => {
        amp.atomicAdd(out, 0, 1);
        out[i + 1] = out[0];
      },
    ],
    [
      "a running total in tile memory",
      tiled,
      ({ global, barrier }, { out, shared }) => {
        shared[0] += global[0];
        barrier.wait();
        out[global[0]] = shared[0];
      },
    ],
    [
      "a missing barrier",
      tiled,
      ({ global, local }, { out, shared }) => {
        shared[local[0]] = 1;
        out[global[0]] = shared[3 - local[0]];
      },
    ],
    [
      "a barrier that fences the other memory",
      tiled,
      ({ global, local, barrier }, { out, shared }) => {
        shared[local[0]] = 1;
        barrier.waitWithGlobalMemoryFence();
        out[global[0]] = shared[3 - local[0]];
      },
    ],
    [
      "a barrier relied on between tiles",
      tiled,
      ({ global: [i], barrier }, { out }) => {
        out[i] = i;
        barrier.wait();
        if (i === 4) out[4] = out[0];
      },
    ],
    [
      "a write by the first of several readers",
      tiled,
      ({ global: [i], barrier }, { out }) => {
        if (i < 4) out[i + 4] = out[0];
        barrier.waitWithTileStaticMemoryFence();
        if (i === 0) out[0] = 9;
      },
    ],
  ])("%s is reported", async (_, domain, kernel) => {
    expect(await outcome(domain, kernel)).toContain("data race");
  });

  test("threads that take turns between barriers do not race", async () => {
    const totals = await outcome(tiled, ({ global, local, barrier }, { out, shared }) => {
      if (local[0] === 0) shared[0] = 0;
      for (let turn = 0; turn < 4; turn++) {
        barrier.wait();
        if (local[0] === turn) shared[0] += global[0];
      }
      barrier.wait();
      out[global[0]] = shared[0];
    });
    expect(totals).toEqual([6, 6, 6, 6, 22, 22, 22, 22]);
  });

  test("nor do threads that raise one flag, or write neighbouring bytes", async () => {
    expect(
      await outcome(
        [4],
        (_, { out }) => {
          out[0] = 1;
        },
        { length: 1 },
      ),
    ).toEqual([1]);
    expect(
      await outcome(
        [3],
        ([i], { out }) => {
          out[i] = i + 1;
        },
        { type: u8, length: 3 },
      ),
    ).toEqual([1, 2, 3]);
  });
});

describe("other faults", () => {
  test.each([
    [
      [8],
      ([i], { out }) => {
        out[i + 1] = 1;
      },
      /out-of-bounds write to out\[8\], outside its extent \(8\).*thread \(7\)/s,
    ],
    [
      [1],
      ([i], { out }) => {
        out[i] = out[i - 1];
      },
      /out-of-bounds read of out\[-1\]/,
    ],
    [
      tiled,
      ({ global }, { out, shared }) => {
        out[global[0]] = shared[2];
      },
      /unwritten tile memory, shared\[2\]/,
    ],
    [
      tiled,
      ({ global, barrier }, { out, shared }) => {
        if (global[0] === 0) shared[1] = 5;
        barrier.wait();
        out[global[0]] = shared[1];
      },
      /unwritten tile memory.*thread \(4\)/s,
    ],
    [
      [8],
      ([i], { out }) => {
        out[i] = i * 1e9;
      },
      /wrap.*thread \(3\)/s,
    ],
    [
      [8],
      ([i], { out }, amp) => {
        if (i === 5) amp.abort("too far");
        out[i] = i;
      },
      /too far.*thread \(5\)/s,
    ],
    [
      [8],
      ([i], { out }) => {
        console.assert(i < 6, "small");
        out[i] = i;
      },
      /small.*thread \(6\)/s,
    ],
  ])("%#: %s", async (domain, kernel, message) => {
    expect(await outcome(domain, kernel)).toMatch(message);
  });

  test("a read that the kernel guards against is not reported", async () => {
    expect(
      await outcome(
        [1],
        ([i], { out }) => {
          out[i] = i > 0 ? out[i - 1] : 7;
        },
        { length: 1 },
      ),
    ).toEqual([7]);
  });

  test("a fault in one fused kernel leaves its neighbour's result intact", async () => {
    const queue = accelerator.createView();
    const [bad, good] = [arrayView(i32, [2]), arrayView(i32, [4])];
    queue.parallelForEach([4], { bad }, ([i], { bad }) => {
      bad[i] = i;
    });
    queue.parallelForEach([4], { good }, ([i], { good }) => {
      good[i] = i;
    });
    await expect(queue.wait()).rejects.toThrow(KernelFaultError);
    await expect(bad.read()).rejects.toThrow(/out-of-bounds/);
    expect([...(await good.read())]).toEqual([0, 1, 2, 3]);
  });
});

test("console.log prints from each thread", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await outcome(
    [2],
    ([i], { out }) => {
      console.log("at", i, i / 10, i > 0);
      out[i] = i;
    },
    { type: f32 },
  );
  expect(log.mock.calls).toEqual([["at 0 0 false"], ["at 1 0.1 true"]]);
  log.mockRestore();
});

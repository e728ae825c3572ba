import { arrayView, f32, tileStatic } from "ampflow";
import { advise } from "ampflow/devtools";
import { describe, expect, test } from "vitest";
import { double, pingPong, ramp, shift, traceOf } from "../programs.ts";

const adviceOf = async (program, options) => advise(await traceOf(program, options));
const zeros = (length = 256) => arrayView(f32, [length]);

describe("host data that is wrapped and uploaded again", () => {
  const threeCalls = (wrap) => async (queue) => {
    for (let call = 0; call < 3; call++) {
      const input = wrap(call);
      await double(queue, input, zeros(input.extent.size));
    }
  };
  const data = ramp(256);

  test("is reported with the bytes that were repeated", async () => {
    const advice = await adviceOf(threeCalls(() => arrayView(data)));
    expect(advice).toMatchObject([{ code: "repeated-upload", bytes: 2048 }]);
    expect(advice[0].commands).toHaveLength(2);
  });

  const kept = arrayView(data);
  test.each([
    ["one view is kept", () => kept],
    ["the arrays differ", () => arrayView(ramp(256))],
    ["each view uploads another part", (call) => arrayView(data).section([call * 64], [64])],
  ])("is not reported when %s", async (_, wrap) => {
    expect(await adviceOf(threeCalls(wrap))).toEqual([]);
  });
});

describe("a read in a loop", () => {
  test("is reported with the batches that it makes", async () => {
    const advice = await adviceOf(async (queue) => {
      let [from, to] = [arrayView(ramp(256)), zeros()];
      for (let step = 0; step < 10; step++) {
        shift(queue, from, to);
        await to.get([0]);
        [from, to] = [to, from];
      }
    });
    expect(advice).toMatchObject([{ code: "read-in-loop", title: "A read splits the work into 10 batches" }]);
    expect(advice[0].milliseconds).toBeGreaterThan(0);
  });

  test("is not reported when the read follows the loop", async () => {
    expect(await adviceOf((queue) => pingPong(queue, 10))).toEqual([]);
  });

  test("is not reported when the loop launches nothing", async () => {
    const advice = await adviceOf(async (queue) => {
      const result = zeros();
      double(queue, arrayView(ramp(256)), result);
      for (let i = 0; i < 10; i++) await result.get([i]);
    });
    expect(advice).toEqual([]);
  });
});

describe("a temporary that is kept alive", () => {
  const chain = (before, after) => async (queue) => {
    const [temporary, result] = [zeros(), zeros()];
    double(queue, arrayView(ramp(256)), temporary);
    double(queue, temporary, result);
    before?.(temporary);
    await result.read();
    await after?.(temporary);
  };

  test("is reported with the bytes that were stored", async () => {
    const advice = await adviceOf(chain(undefined, (temporary) => temporary.dispose()));
    expect(advice).toMatchObject([{ code: "kept-temporary", bytes: 1024 }]);
  });

  test.each([
    ["it is disposed of before the flush", chain((temporary) => temporary.dispose())],
    ["it is read later", chain(undefined, (temporary) => temporary.read())],
  ])("is not reported when %s", async (_, program) => {
    expect(await adviceOf(program)).toEqual([]);
  });
});

describe("repeated compiles", () => {
  const sixLaunches = (launch) => async (queue) => {
    for (let n = 1; n <= 6; n++) await launch(queue, zeros(), n);
  };

  test("are reported when the kernel's text changes", async () => {
    const kernelOf = (n) => new Function(`return ([i], { out }) => { out[i] = ${n}; }`)();
    const advice = await adviceOf(sixLaunches((queue, out, n) => queue.parallelForEach([256], { out }, kernelOf(n))));
    expect(advice).toMatchObject([
      { code: "repeated-compile", message: "One call launched 6 different kernel texts." },
    ]);
    expect(advice[0].milliseconds).toBeGreaterThan(0);
  });

  test("are reported when a shape that is compiled in changes", async () => {
    const launch = (queue, out, n) =>
      queue.parallelForEach(out.extent.tile(4), { out, shared: tileStatic(f32, [4 * n]) }, (index, { out, shared }) => {
        shared[index.local[0]] = 1;
        out[index.global[0]] = shared[index.local[0]];
      });
    expect(await adviceOf(sixLaunches(launch))).toMatchObject([{ message: expect.stringContaining("tileStatic") }]);
  });

  test("are not reported when a captured number changes", async () => {
    const launch = (queue, out, n) =>
      queue.parallelForEach([256], { out, n }, ([i], { out, n }) => {
        out[i] = n;
      });
    expect(await adviceOf(sixLaunches(launch))).toEqual([]);
  });
});

describe("strided access", () => {
  const overMatrix = (kernel) => async (queue) => {
    await queue.parallelForEach(
      [64, 64],
      { m: arrayView(ramp(4096), [64, 64]), out: arrayView(f32, [64, 64]) },
      kernel,
    );
  };

  test("is reported for columns, with the kernel's time", async () => {
    const advice = await adviceOf(
      overMatrix(([y, x], { m, out }) => {
        out[y][x] = m[x][y];
      }),
    );
    expect(advice).toMatchObject([{ code: "strided-access", title: "Strided access to m defeats SIMD" }]);
    expect(advice[0].milliseconds).toBeGreaterThan(0);
  });

  test("is not reported for rows", async () => {
    expect(
      await adviceOf(
        overMatrix(([y, x], { m, out }) => {
          out[y][x] = m[y][x];
        }),
      ),
    ).toEqual([]);
  });
});

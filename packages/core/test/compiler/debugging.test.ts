import { arrayView, f32, i32, KernelFaultError, u32 } from "ampflow";
import { afterEach, describe, expect, it, vi } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { launch } from "./run.ts";

const data = () => ({ big: arrayView(Int32Array.of(100_000, 2e9)), u: arrayView(u32, [2]), out: arrayView(i32, [2]) });

afterEach(() => vi.restoreAllMocks());

describe.runIf(accelerators.includes("reference"))("reference", () => {
  const run = (kernel) => launch("reference", [2], data(), kernel);

  it("prints values of every kind", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    await run(([i], { big }, amp) => {
      if (i === 1) console.log("at", [i], `half=${i / 2},`, { v: amp.vec2(i, 0.1), ok: i > 0 }, big[0] * big[0]);
    });
    expect(log.mock.calls).toEqual([["at [1] half=0.5, { v: (1, 0.1), ok: true } 10000000000"]]);
  });

  it.each([
    ["a failed assertion", /Assertion failed: too far: 1/, ([i]) => console.assert(i < 1, "too far:", i)],
    ["an abort", /amp\.abort: thread 1 gave up/, ([i], _, amp) => i && amp.abort(`thread ${i} gave up`)],
    ["a wrap in a store", /about 10000000000 wrapped to 1410065408/, (_, { big, out }) => out.set(0, big[0] * big[0])],
    ["a wrap in a comparison", /Integer overflow/, ([i], { big, out }) => out.set(i, big[1] * 2 > i)],
    ["a wrap in an index", /Integer overflow/, ([i], { big, out }) => out.set((big[0] - 34464) * 65536 + i, 1)],
    ["a wrap in a divisor", /Integer overflow/, ([i], { big, out }) => out.set(i, 7 % (big[0] * big[0]))],
    [
      "a dividend that is inexact in JavaScript",
      /past 2\^53/,
      ([i], { big, out }) => out.set(i, (big[1] * big[1]) % 7),
    ],
    ["an unsigned wrap", /Integer overflow/, ([i], { u }) => u.set(i, u[i] - 1)],
    [
      "a wrap in a variable",
      /Integer overflow/,
      ([i], { big, out }) => {
        let sum = 0;
        for (let j = 0; j < 3; j++) sum += big[1];
        out[i] = sum;
      },
    ],
    ["a fractional index", /out of bounds|outside/i, ([i], { big, out }) => out.set(i, big[i / 2])],
    ["a section outside its view", /section reaches outside `big`/, ([i], { big }) => big.section([i], [2])],
    ["a value that is undefined", /This value is undefined/, ([i], { out }) => out.set(i, [5][i] + 1)],
  ])("reports %s, with its line", async (_, reason, kernel) => {
    const error = await run(kernel).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(KernelFaultError);
    expect(error.message).toMatch(reason);
    expect(error.message).toMatch(/line \d/);
  });

  it("lets through a wrap that was asked for, one that cancels, and a load that the code avoids", async () => {
    const { out } = await run(([i], { big, u, out }) => {
      const x = big[0];
      u[i] = big[1] + big[1];
      out[i] = ((x * x) | 0) - Math.imul(x, x) + (((x * x) >>> 0) & 0) + (x * x - x * x) + (i > 0 && big[i - 1]);
    });
    expect(out).toEqual([0, 100_000]);
  });
});

it.each(fastAccelerators)(
  "%s drops printing, assertions and aborts, but not their arguments' effects",
  async (name) => {
    const log = vi.spyOn(console, "log");
    const { out } = await launch(name, [2], { out: arrayView(f32, [2]) }, ([i], { out }, amp) => {
      console.log(out[i]++);
      console.assert(false, "never seen");
      amp.abort("never seen");
      out[i] += i;
    });
    expect(out).toEqual([1, 2]);
    expect(log).not.toHaveBeenCalled();
  },
);

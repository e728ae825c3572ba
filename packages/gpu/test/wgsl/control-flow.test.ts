import { ir } from "@ampflow/core/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { describeWebGpu, index, kernelOf, openBackends, run } from "../ir-harness.ts";

const { gpu, reference } = await openBackends();
const local = ir.coordinate("local", 0);

const { body } = fc.letrec((tie) => ({
  body: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }),
  statement: fc.oneof(
    { maxDepth: 4 },
    fc.record({ kind: fc.constantFrom("mix", "break", "break"), choice: fc.nat(20), bit: fc.nat(7) }),
    { weight: 2, arbitrary: fc.record({ kind: fc.constantFrom("block", "for", "loop"), body: tie("body") }) },
    fc.record({ kind: fc.constant("if"), bit: fc.nat(7), body: tie("body"), otherwise: tie("body") }),
  ),
}));

/** Every statement that a thread reaches leaves its mark in a hash. */
function tracingKernel(program) {
  return kernelOf({}, (block, { buffer }) => {
    const output = buffer("output", "i32", 64);
    const hash = block.var("hash", index);
    let marks = 0;
    const isSet = (bit) => ir.ne(ir.and(hash, 8 << bit), 0);
    const emit = (statements, labels) => {
      for (const { kind, choice, bit, body, otherwise } of statements) {
        block.assign(hash, ir.add(ir.mul(hash, 31), ++marks));
        output.set(index, hash);
        const inside = (label) => emit(body, [...labels, label]);
        if (kind === "break") block.if(isSet(bit), () => block.break(labels[choice % labels.length]));
        if (kind === "if")
          block.if(
            isSet(bit),
            () => emit(body, labels),
            () => emit(otherwise, labels),
          );
        if (kind === "block") block.block("inner", inside);
        if (kind === "for") block.for("k", 0, 3, (_, label) => inside(label));
        if (kind !== "loop") continue;
        const turns = block.var("turns", ir.int(0));
        block.loop("again", (label) => {
          block.assign(turns, ir.add(turns, 1));
          block.if(ir.gt(turns, 2), () => block.break(label));
          inside(label);
        });
      }
    };
    block.block("kernel", (label) => emit(program, [label]));
  });
}

describeWebGpu("control flow", () => {
  test("random nests of blocks, loops and labelled breaks agree with the interpreter", () =>
    fc.assert(
      fc.asyncProperty(body, async (program) => {
        const launch = [tracingKernel(program), [64], [new Int32Array(64)]];
        expect(await run(gpu, ...launch)).toEqual(await run(reference, ...launch));
      }),
      { numRuns: Number(process.env.AMPFLOW_FUZZ_RUNS ?? 30), seed: Number(process.env.AMPFLOW_FUZZ_SEED ?? 1) },
    ));

  test.each([
    [0, 10, 3, 4],
    [10, 0, -4, 3],
    [5, 5, 1, 0],
    [2 ** 31 - 8, 2 ** 31 - 1, 5, 2],
    [-(2 ** 31) + 7, -(2 ** 31), -5, 2],
  ])("from %i to %i by %i is %i turns", async (from, to, step, turns) => {
    const kernel = kernelOf({}, (block, { buffer, param }) => {
      const count = block.var("count", ir.int(0));
      const [loop] = block.collect(() =>
        block.for("i", param("from", "i32"), param("to", "i32"), () => block.assign(count, ir.add(count, 1))),
      );
      block.emit({ ...loop, step });
      buffer("output", "i32", 1).set(0, count);
    });
    expect(await run(gpu, kernel, [1], [new Int32Array(1)], [from, to])).toEqual([Int32Array.of(turns)]);
  });

  test("a loop with no exit compiles, in a branch that is not taken", async () => {
    const kernel = kernelOf({}, (block, { buffer }) => {
      const output = buffer("output", "i32", 1);
      block.if(ir.lt(output.get(0), 0), () => block.loop("forever", () => output.set(0, 1)));
      output.set(0, 2);
    });
    expect(await run(gpu, kernel, [1], [new Int32Array(1)])).toEqual([Int32Array.of(2)]);
  });

  test("threads that skip the rest of a turn still meet at the next barrier", async () => {
    const kernel = kernelOf({ tile: [8] }, (block, { buffer, tileArray, param, barrier }) => {
      const sums = tileArray("sums", "i32", 8);
      sums.set(local, index);
      block.for("round", 0, param("rounds", "i32"), (round) => {
        block.block("turn", (turn) => {
          barrier();
          const reach = block.let("reach", ir.shr(4, round));
          block.if(ir.ge(local, reach), () => block.break(turn));
          sums.set(local, ir.add(sums.get(local), sums.get(ir.add(local, reach))));
        });
      });
      block.if(ir.eq(local, 0), () => buffer("output", "i32", 2).set(ir.coordinate("tile", 0), sums.get(0)));
    });
    expect(await run(gpu, kernel, [16], [new Int32Array(2)], [3])).toEqual([Int32Array.of(28, 92)]);
  });

  test.each([
    ["plain", "i32", (counter) => counter.set(0, ir.add(counter.get(0), 8))],
    ["narrow", "u8", (counter) => counter.set(0, ir.add(counter.get(0), 8))],
    ["atomic", "i32", (counter) => counter.atomic("add", 0, 8)],
  ])("%s tile memory steers a loop with barriers", async (_, storage, advance) => {
    const kernel = kernelOf({ tile: [8] }, (block, { buffer, tileArray, barrier }) => {
      const counter = tileArray("counter", storage, 1);
      const turns = block.var("turns", ir.int(0));
      block.loop("until", (label) => {
        barrier();
        const seen = block.let("seen", { ...counter.get(0), steersBarrier: true });
        block.if(ir.ge(seen, 24), () => block.break(label));
        barrier();
        block.if(ir.eq(local, 0), () => advance(counter));
        block.assign(turns, ir.add(turns, 1));
      });
      buffer("output", "i32", 8).set(index, turns);
    });
    expect(await run(gpu, kernel, [8], [new Int32Array(8)])).toEqual([new Int32Array(8).fill(3)]);
  });

  test("a barrier fences buffers only if that can matter", async () => {
    const passing = (through) =>
      kernelOf({ tile: [8] }, (_, tools) => {
        const output = tools.buffer("output", "i32", 8);
        const between = tools[through]("between", "i32", 8);
        between.set(local, index);
        tools.barrier();
        output.set(index, between.get(ir.sub(7, local)));
      });
    expect(gpu.compile(passing("tileArray")).listing().text).not.toContain("storageBarrier");
    expect(gpu.compile(passing("buffer")).listing().text).toContain("storageBarrier");
    const [output] = await run(gpu, passing("buffer"), [8], [new Int32Array(8), new Int32Array(8)]);
    expect([...output]).toEqual([7, 6, 5, 4, 3, 2, 1, 0]);
  });
});

import {
  FusionGroup,
  fitTo,
  footprintOf,
  ir,
  meaningOf,
  operandsOf,
  printExpression,
  printKernel,
  simplify,
  specialise,
} from "@ampflow/core/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Choices, FUZZ_TIMEOUT, runs, writtenBy } from "../fuzz/choices.ts";
import { execute, freshMemory } from "./execute.ts";
import { randomLaunch, randomWorld } from "./random-launches.ts";

const describeLaunch = ({ kernel, extent, args }) => `${printKernel(kernel)}\nover (${extent}) with ${args}`;
const printable = (value, text: () => string) => ({ ...value, [fc.toStringMethod]: text });
const isSame = (a: ArrayBuffer, b: ArrayBuffer) => Buffer.from(a).equals(Buffer.from(b));

const launches = writtenBy((choices) => {
  const launch = randomLaunch(choices, randomWorld(choices), { wildness: choices.pick([5, 2, 9]), mayTile: true });
  return printable(launch, () => describeLaunch(launch));
}, 600);

function resultsOf(launch) {
  const memory = freshMemory();
  execute(launch, memory);
  return launch.sources.map((source) => Buffer.from(memory(source)).toString("hex"));
}

const awkward = [
  0,
  1,
  -1,
  -0,
  2,
  0.5,
  4,
  31,
  32,
  NaN,
  Infinity,
  -Infinity,
  2 ** 31,
  2 ** 31 - 1,
  2 ** 24 + 1,
  1e-45,
  0.1,
];
const integerOps = ["add", "sub", "mul", "div", "rem", "min", "max", "and", "or", "xor", "shl", "shr"];
const floatOps = ["add", "sub", "mul", "div", "min", "max"];
const operators = {
  bool: { unary: ["not"], binary: ["and", "or", "xor"] },
  i32: { unary: ["neg", "abs", "not", "clz", "popcount"], binary: integerOps },
  u32: { unary: ["neg", "abs", "not", "clz", "popcount"], binary: integerOps },
  f32: { unary: ["neg", "abs", "floor", "ceil", "trunc", "roundEven", "sqrt"], binary: floatOps },
  f64: { unary: ["neg", "abs", "floor", "ceil", "trunc", "roundEven", "sqrt"], binary: floatOps },
};
const numberTypes = ["i32", "u32", "f32", "f64"];
const params = [...numberTypes, ...numberTypes].map((type, slot) => ({ kind: "param", type, name: type + slot, slot }));

function randomExpression(choices: Choices, type, depth: number) {
  const part = (of = type) => randomExpression(choices, of, depth - 1);
  const constant = () => ir.constant(type, choices.pick(awkward));
  const comparison = (of) => ir.compare(choices.pick(["eq", "ne", "lt", "le"]), part(of), part(of));
  const inner = depth > 0 ? 1 : 0;
  const isWord = ["i32", "u32", "f32"].includes(type);
  return choices.weighted(
    [1, constant],
    [type === "bool" ? 0 : 2, () => choices.pick(params.filter((param) => param.type === type))],
    [type === "bool" ? 6 * inner : 0, () => comparison(choices.pick(numberTypes))],
    [3 * inner, () => ir.unary(choices.pick(operators[type].unary), part())],
    [4 * inner, () => ir.binary(choices.pick(operators[type].binary), part(), part())],
    [4 * inner, () => ir.binary(choices.pick(operators[type].binary), part(), constant())],
    [inner, () => ir.select(part("bool"), part(), part())],
    [type === "bool" ? 0 : 3 * inner, () => ir.convert(type, part(choices.pick([...numberTypes, "bool"])))],
    [isWord && type !== "f32" ? inner : 0, () => ir.bitcast(type, part(type === "i32" ? "u32" : "i32"))],
  );
}

test("simplify keeps the exact value of an expression, NaN and -0 included", { timeout: FUZZ_TIMEOUT }, () => {
  const cases = writtenBy((choices) => {
    const args = params.map(({ type }) => fitTo[type](choices.pick(awkward)));
    const expr = randomExpression(choices, choices.pick(numberTypes), 4);
    return printable({ args, expr }, () => `${printExpression(expr)} with ${args}`);
  }, 120);

  const property = fc.property(cases, ({ args, expr }) => {
    const evaluate = (part) => part.value ?? args[part.slot] ?? meaningOf(part)(...operandsOf(part).map(evaluate));
    const memory = { kind: "buffer", name: "out", slot: 0 };
    const view = { name: "out", memory, elementBytes: 8, alignment: 8, origin: ir.int(0), extents: [], strides: [] };
    const body = [{ kind: "store", place: ir.placeIn(view, [], "f64"), value: ir.convert("f64", expr) }];
    const kernel = simplify({ rank: 1, params, buffers: [memory], scratch: [], views: [view], textures: [], body });
    const out = new Float64Array(1);
    execute({ kernel, extent: [1], args, sources: [out] }, () => out.buffer);
    expect(out[0]).toBe(evaluate(expr));
  });
  fc.assert(property, runs(5000));
});

test("simplify and specialise keep what a kernel computes", { timeout: FUZZ_TIMEOUT }, () => {
  const property = fc.property(launches, (launch) => {
    const expected = resultsOf(launch);
    expect(resultsOf({ ...launch, kernel: simplify(launch.kernel) })).toEqual(expected);
    expect(resultsOf(specialise(launch))).toEqual(expected);
  });
  fc.assert(property, runs(600));
});

test("a variant made for one launch serves another only if it fits", { timeout: FUZZ_TIMEOUT }, () => {
  const domains = fc.array(fc.tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: -2, max: 6 })), { minLength: 8 });
  const property = fc.property(launches, domains, (first, others) => {
    for (const [length, number] of others) {
      const extent = first.extent.with(0, length * (first.kernel.tile?.[0] ?? 1));
      const launch = { ...first, extent, args: first.args.with(-2, number) };
      expect(resultsOf(specialise(launch))).toEqual(resultsOf(launch));
    }
  });
  fc.assert(property, runs(80));
});

function cellsOf({ origin, shape }): number[][] {
  const along = (axis) => Array.from({ length: shape[axis] }, (_, at) => origin[axis] + at);
  return shape.reduce((cells, _, axis) => cells.flatMap((cell) => along(axis).map((at) => [...cell, at])), [[]]);
}

test.each([false, true])(
  "a footprint agrees with what a run touches (checks: %s)",
  { timeout: FUZZ_TIMEOUT },
  (checks) => {
    let overwritten = 0;
    const property = fc.property(launches, (original) => {
      const launch = { ...original, kernel: { ...original.kernel, checks } };
      const footprints = footprintOf(launch).views;
      const { touches, written } = execute({ ...launch, kernel: simplify(launch.kernel) }, freshMemory());
      const has = (boxes, index) =>
        boxes.some(({ origin, shape }) =>
          index.every((at, axis) => at >= origin[axis] && at < origin[axis] + shape[axis]),
        );

      for (const { view, index, writes, seesEarlierValue } of touches) {
        if (seesEarlierValue && !has(footprints[view].read, index)) throw new Error(`v${view}[${index}] is read`);
        if (writes && !has(footprints[view].written, index)) throw new Error(`v${view}[${index}] is written`);
      }
      for (const [view, { source, byteOffset, strides, elementType }] of launch.views.entries()) {
        const bytes = written[launch.sources.indexOf(source)];
        for (const index of footprints[view].overwritten.flatMap(cellsOf)) {
          const start = index.reduce((sum, at, axis) => sum + at * strides[axis] * elementType.byteLength, byteOffset);
          const isWhole = Array.from({ length: elementType.byteLength }).every((_, byte) => bytes.has(start + byte));
          if (!isWhole) throw new Error(`v${view}[${index}] is not overwritten`);
          overwritten++;
        }
      }
    });
    fc.assert(property, runs(700));
    expect(overwritten).toBeGreaterThan(200);
  },
);

test("a fused group computes what its members do in turn, without races", { timeout: FUZZ_TIMEOUT }, () => {
  const programs = writtenBy((choices) => {
    const world = randomWorld(choices);
    const dead = world.sources.filter(() => choices.oneIn(2));
    const maxBindings = choices.pick([8, 3]);
    const distinct = choices.several(2, 5, () =>
      randomLaunch(choices, world, { wildness: choices.pick([0, 1, 0, 4]) }),
    );
    const members = distinct.flatMap((launch) => (choices.oneIn(5) ? [launch, launch] : [launch]));
    return printable({ ...world, dead, maxBindings, members }, () => members.map(describeLaunch).join("\n\n"));
  }, 1500);

  const seen = { fused: 0, elided: 0, kept: 0 };
  const property = fc.property(programs, ({ sources, dead, maxBindings, members }) => {
    const isDead = (source) => dead.includes(source);
    const [expected, actual] = [freshMemory(), freshMemory()];
    let group: FusionGroup | undefined;
    let count = 0;
    for (const launch of members) {
      if (group?.refusal(launch, isDead)) continue;
      // A launch that races by itself has no one right answer.
      if (execute(launch, expected).isRacy) return;
      group?.add(launch);
      group ??= new FusionGroup(launch, { maxBindings });
      count++;
    }
    const { launch, elided, kept } = group.finish(isDead);
    expect(launch.sources.length).toBeLessThanOrEqual(maxBindings);
    for (const version of [launch, specialise(launch)]) {
      const memory = version === launch ? actual : freshMemory();
      expect(execute(version, memory).isRacy).toBe(false);
      expect(sources.filter((source) => !isDead(source) && !isSame(memory(source), expected(source)))).toEqual([]);
    }
    seen.fused += count - 1;
    seen.elided += elided.filter(isDead).length;
    seen.kept += kept.length;
  });
  fc.assert(property, runs(700));
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});

import { join } from "node:path";
import { expect, test } from "vitest";
import { typeErrorsIn } from "#testing/type-errors";

test("types flow through a chain with no annotations", () => {
  const fixtures = ["typed-chains.ts", "../streams/typed-streams.ts"];
  expect(typeErrorsIn(fixtures.map((name) => join(import.meta.dirname, name)))).toEqual([]);
});

test("Flow takes any list of numbers, and no type claims more than is known", () => {
  const file = join(import.meta.dirname, "annotated.ts");
  const text = `
    import { arrayView, f32, unorm } from "ampflow";
    import { type Flow, flow } from "ampflow/ops";
    import { expectTypeOf } from "vitest";

    const floats = new Float32Array(6);
    const computed = flow(floats).map((x) => x * 2);

    let steps: Flow = flow(floats);
    steps = steps.map((x) => x + 1);
    steps = steps.convolve([1]).scan().sort();
    const lists: Flow[] = [flow(new Uint8Array(1)), flow([1]), flow.range(3), flow(arrayView(unorm, [1])), computed];
    const matrix: Flow<number, 2> = flow(new Int16Array(6), [2, 3]);
    expectTypeOf(computed.cast(f32).toArray()).toEqualTypeOf<Promise<Float32Array>>();

    type Computed = Promise<Float32Array | Float64Array | Int32Array | Uint32Array>;
    expectTypeOf(computed.scan().toArray()).toEqualTypeOf<Computed>();
    expectTypeOf(computed.along(0).sum().toArray()).toEqualTypeOf<Computed>();
    expectTypeOf(steps.scan((a, b) => a + b).toArray()).toEqualTypeOf<Computed>();
    expectTypeOf(flow(new Uint8Array(1)).scan().toArray()).toEqualTypeOf<Promise<Int32Array>>();

    let exact = flow(floats);
    // @ts-expect-error: a callback may compute integers, and toArray() would still promise floats
    exact = exact.map((x) => x | 0);
    exact = exact.map((x) => x | 0).cast(f32);
    // @ts-expect-error: pairs are not numbers
    steps = steps.zip(floats);
  `;
  expect(typeErrorsIn([file], {}, { [file]: text })).toEqual([]);
});

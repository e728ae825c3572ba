import { Accelerator, arrayView, f32, getGpuDevice } from "ampflow";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { describeWebGpu } from "../ir-harness.ts";

/** An operand as the shaders spell it: a name, with a subscript or with arguments that nest twice. */
const OPERAND = String.raw`[\w.]*(?:\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\))?`;
const QUOTIENT = new RegExp(`(${OPERAND}) / (${OPERAND})`, "g");

/** A software adapter divides exactly. This shader errs by `units` in the last place, as a GPU may. */
function withSloppyArithmetic(code, units) {
  return `${code.replace(QUOTIENT, "nudged($1 / $2)").replaceAll("sqrt(", "nudged_sqrt(")}
    fn nudged(x: f32) -> f32 {
      let bits = bitcast<i32>(x);
      return select(x, bitcast<f32>(bits + ${units}), u32(((bits >> 23) & 255) - 2) < 252);
    }
    fn nudged_sqrt(x: f32) -> f32 { return nudged(nudged(sqrt(x))); }`;
}

const COUNT = 20_000;
const floats = (valueAt) => Float32Array.from({ length: COUNT }, (_, i) => valueAt(i));
/** Any bits but those of a subnormal. */
const anyFloat = (seed) => (i) => {
  const [value] = new Float32Array(Int32Array.of(Math.imul(Math.imul(i + seed, i ^ 0x2c1b3c6d), 0x9e3779b1)).buffer);
  return Math.abs(value) < 2 ** -126 ? 0 : value;
};

describeWebGpu.each([-3, 3])("on a driver whose quotients are %i units off", (units) => {
  let queue: Accelerator["defaultView"];
  beforeAll(async () => {
    queue = (await Accelerator.create("webgpu")).defaultView;
    const device = getGpuDevice(queue);
    const create = device.createShaderModule.bind(device);
    vi.spyOn(Object.getPrototypeOf(device), "createShaderModule").mockImplementation((descriptor) =>
      create({ ...descriptor, code: withSloppyArithmetic(descriptor.code, units) }),
    );
  });
  afterAll(() => {
    vi.restoreAllMocks();
    return queue.accelerator.dispose();
  });

  /** How many results differ from those of `expected`, by default the function itself in JavaScript. */
  async function mistakes(left, right, operate, expected = operate) {
    const captures = { a: arrayView(left), b: arrayView(right), out: arrayView(f32, [COUNT]), operate };
    queue.parallelForEach([COUNT], captures, ([i], { a, b, out, operate }) => {
      out[i] = operate(a[i], b[i], i);
    });
    const results = await captures.out.read();
    return results.filter((result, i) => !Object.is(result, Math.fround(expected(left[i], right[i], i)))).length;
  }

  const divisors = floats((i) => 1 + (i % 97));
  const multiples = floats((i) => i * divisors[i]);
  const squares = floats((i) => (i % 4096) ** 2);

  test("a plain quotient or root is left to the driver", async () => {
    expect(await mistakes(multiples, divisors, (a, b) => a / b)).toBeGreaterThan(COUNT / 2);
    expect(await mistakes(squares, divisors, (a) => Math.sqrt(a))).toBeGreaterThan(COUNT / 2);
  });

  test.each([
    ["floor and ceil", multiples, (a, b) => Math.floor(a / b) + Math.ceil(-a / -b)],
    ["round, at a half", multiples, (a, b) => Math.round(a / (2 * b))],
    ["| 0, after more arithmetic", multiples, (a, b) => (2 * (a / b) + 1) | 0],
    ["%", multiples, (a, b) => (a / b) % 1],
    [
      "a comparison with an integer",
      squares,
      (a, _, i) => ((i & 4095) <= Math.sqrt(a) ? 1 : 0) + (Math.sqrt(a + a * 3) <= 2 * (i & 4095) ? 2 : 0),
    ],
    ["Number.isInteger", squares, (a) => (Number.isInteger(Math.sqrt(a)) ? 1 : 0)],
  ])("%s is exact", async (_, left, operate) => {
    expect(await mistakes(left, divisors, operate)).toBe(0);
  });

  test("what is compared for equality is correctly rounded, whatever the operands", async () => {
    const [a, b] = [floats(anyFloat(1)), floats(anyFloat(2))];
    // A subnormal quotient is the driver's.
    const dividends = a.map((value, i) => (Math.abs(value / b[i]) < 2 ** -126 ? 0 : value));
    const quotient = (a, b) => {
      const value = a / b;
      return value === 7 ? 7 : value;
    };
    const root = (a) => {
      const value = Math.sqrt(a);
      return value === 7 ? 7 : value;
    };
    expect([await mistakes(dividends, b, quotient), await mistakes(a, b, root)]).toEqual([0, 0]);
  });
});

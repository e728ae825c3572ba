// A fuzzed program, its data, and how to run it: as plain JavaScript, and on an accelerator.

import { Accelerator, arrayView, extent, i32, KernelFaultError, tileStatic } from "ampflow";
import { transform } from "esbuild";
import { minify } from "terser";

export const NARROW_TYPES = { Uint8Array, Int8Array, Uint16Array, Int16Array, Uint8ClampedArray };
export const BIN_COUNT = 5;

export interface Program {
  readonly domain: number[];
  readonly tile?: number[];
  /** Of every view but `bins`. */
  readonly shape: number[];
  readonly narrow: string;
  readonly n: number;
  /** Launched one after another, so that they may fuse. */
  readonly kernels: string[];
  readonly helper: string;
}

export type Results = Record<string, number[]>;

const OUTPUTS = ["outInts", "outFloats", "outNarrow", "bins"];
const INTS = [3, -1, 0, 2 ** 31 - 1, 12, -(2 ** 31), 1, -77, 65_536, 2, 123_456_789];
const ODD = [NaN, 2.5, -0, Infinity, 0.1, -2.5, 3e9, -Infinity, 0.49999997, -1e20, 255.5, 8_388_609, -0.5];

const sizeOf = (shape: number[]) => shape.reduce((a, b) => a * b);

function arraysOf({ shape, narrow }: Program) {
  const filled = (Type, valueAt) => Type.from({ length: sizeOf(shape) }, (_, at) => valueAt(at));
  return {
    ints: filled(Int32Array, (at) => (at % 3 === 2 ? at - 9 : INTS[at % INTS.length])),
    words: filled(Uint32Array, (at) => INTS[(at + 1) % INTS.length] * (at % 4 || 7)),
    floats: filled(Float32Array, (at) => ((at * 89 + 7) % 509) / 4 - 63),
    odd: filled(Float32Array, (at) => ODD[at % ODD.length]),
    outInts: filled(Int32Array, (at) => 100 - at),
    outFloats: filled(Float32Array, (at) => at + 0.5),
    outNarrow: filled(NARROW_TYPES[narrow], (at) => at * 41),
    bins: Int32Array.of(0, -1, 1000, 0x55555555, 7),
    narrow: filled(NARROW_TYPES[narrow], (at) => at * 9973 - 130),
  };
}

const numbersOf = ({ n }: Program) => ({ n, big: 2_000_000_011 - n, part: n + 0.75, flag: n > 1 });

/** `script` passes a function to `take`. */
function functionIn(script: string) {
  let taken: unknown;
  new Function("take", script)((value) => {
    taken = value;
  });
  return taken;
}

/** The ways in which source reaches the compiler. */
export const forms = {
  plain: async (script: string) => script,
  esbuild: async (script: string) => (await transform(script, { minify: true, keepNames: true })).code,
  terser: async (script: string) => (await minify(script, { compress: { passes: 2 } })).code,
};

/** Integers have no -0, so a zero's sign is not compared. */
function resultsFrom(arrays): Results {
  return Object.fromEntries(OUTPUTS.map((name) => [name, Array.from(arrays[name], (value: number) => value + 0)]));
}

export async function runOn(name, program: Program, form: keyof typeof forms): Promise<Results | KernelFaultError> {
  const queue = (await Accelerator.get(name)).createView();
  const compile = async (source: string) => functionIn(await forms[form](`take(${source});`));
  const [helper, ...kernels] = await Promise.all([program.helper, ...program.kernels].map(compile));
  const { floats, odd, ...arrays } = arraysOf(program);
  const views = Object.fromEntries(
    Object.entries(arrays).map(([key, data]) => [key, arrayView(data, key === "bins" ? [BIN_COUNT] : program.shape)]),
  );
  // Two share a source, because the weakest WebGPU device binds only eight.
  const bothFloats = arrayView(Float32Array.of(...floats, ...odd), [2, ...program.shape]);
  const { domain, tile } = program;
  const captures = {
    ...views,
    floats: bothFloats.project(0),
    odd: bothFloats.project(1),
    ...numbersOf(program),
    helper,
    ...(tile && { shared: tileStatic(i32, [sizeOf(tile)]) }),
  };
  try {
    for (const kernel of kernels)
      queue.parallelForEach(tile ? extent(...domain).tile(...tile) : domain, captures, kernel);
    const outputs = await Promise.all(OUTPUTS.map(async (key) => [key, await views[key].read()]));
    return resultsFrom(Object.fromEntries(outputs));
  } catch (error) {
    if (error instanceof KernelFaultError) return error;
    throw error;
  } finally {
    for (const view of [bothFloats, ...Object.values(views)]) {
      view.discardData();
      view.dispose();
    }
  }
}

const atomics = {
  Add: (a, b) => a + b,
  Sub: (a, b) => a - b,
  Min: Math.min,
  Max: Math.max,
  And: (a, b) => a & b,
  Or: (a, b) => a | b,
  Xor: (a, b) => a ^ b,
};

/** Runs the kernels' own text. A barrier becomes a `yield`, and views only add what happens out of bounds. */
export function runAsJavaScript(program: Program): { results: Results; strayed: boolean } {
  const { domain, shape, tile = domain.map(() => 1) } = program;
  let strayed = false;

  function viewOf(data, [length, ...inner]: number[]) {
    const has = (key) => {
      const isInside = data !== undefined && key >= 0 && key < length;
      strayed ||= !isInside;
      return isInside;
    };
    const row = (key) => viewOf(has(key) ? data.subarray(key * inner[0]) : undefined, inner);
    return new Proxy(inner, {
      get: (_, key) => (inner.length > 0 ? row(key) : has(key) ? data[key] : 0),
      set: (_, key, value) => !has(key) || Reflect.set(data, key, value),
    });
  }

  const amp = {
    i32: Int32Array,
    u8: Uint8Array,
    i16: Int16Array,
    localArray: (Type, length) => viewOf(new Type(length), [length]),
  };
  for (const [op, combine] of Object.entries(atomics)) {
    amp[`atomic${op}`] = (view, at, value) => Reflect.set(view, at, combine(view[at], value));
  }
  const arrays = arraysOf(program);
  const views = Object.entries(arrays).map(([key, data]) => [key, viewOf(data, key === "bins" ? [BIN_COUNT] : shape)]);
  const captures = {
    ...Object.fromEntries(views),
    ...numbersOf(program),
    helper: functionIn(`take(${program.helper})`),
  };

  for (const source of program.kernels) {
    const kernel = functionIn(`take(function* ${source.replace("=>", "").replace(/t\.barrier\.\w+\(\)/g, "yield")})`);
    for (const tileIndex of indicesOf(domain.map((length, axis) => length / tile[axis]))) {
      const shared = viewOf(new Int32Array(sizeOf(tile)), [sizeOf(tile)]);
      let threads = indicesOf(tile).map((local) => {
        const global = local.map((at, axis) => tileIndex[axis] * tile[axis] + at);
        return kernel(program.tile ? { global, local, tile: tileIndex } : global, { ...captures, shared }, amp);
      });
      while (threads.length > 0) threads = threads.filter((thread) => !thread.next().done);
    }
  }
  return { results: resultsFrom(arrays), strayed };
}

function indicesOf(shape: number[]): number[][] {
  const extend = (indices, length) => indices.flatMap((index) => Array.from({ length }, (_, at) => [...index, at]));
  return shape.reduce(extend, [[]]);
}

/** How a run differs from JavaScript, if it does. `reference` may instead report an access that really strayed. */
export async function disagreement(
  program: Program,
  name,
  form: keyof typeof forms,
  expected = runAsJavaScript(program),
) {
  const actual = await runOn(name, program, form);
  if (actual instanceof KernelFaultError) {
    const isFair = name === "reference" && expected.strayed && actual.message.includes("out-of-bounds");
    return isFair ? undefined : actual.message;
  }
  for (const [output, values] of Object.entries(expected.results)) {
    const at = values.findIndex((value, at) => !Object.is(value, actual[output][at]));
    if (at >= 0) return `element ${at} of ${output} is ${actual[output][at]}, and ${values[at]} in JavaScript`;
  }
  return undefined;
}

export function describeProgram({ kernels, helper, ...settings }: Program): string {
  return [JSON.stringify(settings), ...kernels, `helper = ${helper}`].join("\n");
}

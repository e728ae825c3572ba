import { ampflow } from "./ampflow.ts";
import { gpuJs } from "./gpu-js.ts";
import { handWrittenWgsl } from "./hand-written-wgsl.ts";
import { jaxJs } from "./jax.ts";
import type { Library } from "./library.ts";
import { plainJavaScript } from "./plain.ts";
import { tensorFlowJs } from "./tensorflow.ts";

/** jax-js and TensorFlow.js use one thread in Node. */
export const cpuLibraries: readonly Library[] = [
  ampflow("ampflow", "cpu"),
  ampflow("ampflow, 1 thread", "cpu", 1),
  plainJavaScript,
  gpuJs("GPU.js", "webasm", true),
  gpuJs("GPU.js, 1 thread", "webasm", false),
  jaxJs("wasm"),
  tensorFlowJs("wasm"),
];

export const webGpuLibraries: readonly Library[] = [
  ampflow("ampflow", "webgpu"),
  handWrittenWgsl,
  gpuJs("GPU.js", "webgpu", true),
  jaxJs("webgpu"),
  tensorFlowJs("webgpu"),
];

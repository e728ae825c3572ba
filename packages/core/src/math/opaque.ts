import type { MathFunction } from "../ir/nodes.ts";

/**
 * The identity, marking a float whose rounding matters. Shader compilers regroup sums and products, and
 * so turn `(x + 1) - 1` into `x`. A back end that feeds one keeps this call and hides its value.
 */
export const opaque: MathFunction = {
  name: "opaque",
  parameters: ["float"],
  result: "float",
  host: (x) => x,
  expand: (_, x) => x,
  shaderBuiltin: "f32",
};

import { type ElementType, f32, f64, i32, storedBoolean, struct, u32, vectorType } from "../elements/element-type.ts";
import { KernelCompileError } from "../errors.ts";
import { Bindings, integerClasses } from "./captures/bindings.ts";
import { readCaptures } from "./captures/read-captures.ts";
import { CompileCache } from "./compile-cache.ts";
import { lowerKernel } from "./lowering/lower-kernel.ts";
import { fits, I32, MODEST } from "./numbers/range.ts";
import { describeShape, type IntegerShape, type Shape, shapeOf } from "./values/shape.ts";

const cache = new CompileCache<ElementType>();

/** Whether values will be `stored` in the type, or only its `kind` matters: float or integer, scalar or not. */
type Purpose = "stored" | "kind";

/**
 * The element type that holds what `probe` returns, when it runs as a kernel over a rank-1 domain:
 * a struct for an object, and `storedBoolean` for a boolean.
 */
export function inferElementType(captures: unknown, probe: unknown, purpose: Purpose = "stored"): ElementType {
  const inputs = readCaptures(probe, captures);
  inputs.tokens.push(purpose);
  // A captured 0 beside `u32` data must not make the result signed.
  return (
    cache.find(inputs) ?? cache.add(new Bindings(inputs, integerClasses.bySign), (bindings) => infer(bindings, purpose))
  );
}

function infer(bindings: Bindings, purpose: Purpose): ElementType {
  const setting = { rank: 1, tile: undefined, largestExtent: MODEST, checks: false };
  const { lowering, result } = lowerKernel(bindings, setting, "value");
  return typeOf(shapeOf(lowering, result), lowering.float === "f64" ? f64 : f32, purpose);
}

function typeOf(shape: Shape, float: ElementType, purpose: Purpose): ElementType {
  if (shape.kind === "float") return float;
  if (shape.kind === "boolean") return storedBoolean;
  if (shape.kind === "integer") return integerTypeOf(shape, purpose);
  if (shape.kind === "compound" && shape.component) return vectorType(shape.component, shape.fields.size as 2 | 3 | 4);
  if (shape.kind === "compound" && shape.form === "object" && shape.fields.size > 0) {
    return struct(Object.fromEntries([...shape.fields].map(([name, field]) => [name, typeOf(field, float, purpose)])));
  }
  throw new KernelCompileError(
    `An element must be a number, a boolean, a vector or an object of those, and this function can give ${describeShape(shape)}. ` +
      (shape.kind === "optional"
        ? "Return a value on every path, and give an item of a list a default: `list[k] ?? 0`."
        : "Return an object such as { x, y }, or a vector."),
  );
}

function integerTypeOf({ range, signedness }: IntegerShape, purpose: Purpose): ElementType {
  if (signedness === "signed") return i32;
  if (range.low >= 0) return u32;
  if (fits(range, I32) || purpose === "kind") return i32;
  throw new KernelCompileError(
    "This function works on u32 values and can give a negative number, so neither u32 nor i32 holds all of its results. " +
      "Say which you want: `(x - 1) | 0` is an i32, `(x - 1) >>> 0` and `Math.max(x - 1, 0)` are u32s, and `amp.f32(x - 1)` is a float.",
  );
}

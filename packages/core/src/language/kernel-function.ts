import { describeCapture } from "../compiler/launch.ts";
import { describeValue } from "../describe-value.ts";
import { InvalidArgumentError } from "../errors.ts";
import { type Amp, amp } from "./amp.ts";
import type { KernelCaptures } from "./kernel.ts";
import { TileStatic } from "./tile-static.ts";

type AnyFunction = (...args: never) => unknown;

/** What `kernelFunction` was given. The compiler inlines `factory(captures, amp)`. */
export interface KernelFunctionParts {
  readonly captures: object;
  readonly factory: AnyFunction;
}

// A flow makes dozens of helpers a call. In a WeakMap, each would outlive the cheap collections of young objects.
const parts = Symbol("parts");

type Helper = AnyFunction & { [parts]?: KernelFunctionParts };

/** The parts of a function made by {@link kernelFunction}, or `undefined` for any other value. */
export function kernelFunctionParts(value: unknown): KernelFunctionParts | undefined {
  return typeof value === "function" ? (value as Helper)[parts] : undefined;
}

/**
 * Makes a helper that has captures of its own, or uses `amp`. Kernels capture and call it like any
 * function. The host can call it too, unless it captures data that lives on an accelerator.
 * @example const scale = kernelFunction({ gain: 2 }, ({ gain }, amp) => (x: number) => amp.saturate(x * gain));
 */
export function kernelFunction<C extends object, F extends AnyFunction>(
  captures: C,
  factory: (captures: KernelCaptures<C>, amp: Amp) => F,
): F {
  if (typeof captures !== "object" || captures === null || typeof factory !== "function") {
    throw new InvalidArgumentError(
      "kernelFunction: expected an object of captures and a function (captures, amp) => (...args) => result, " +
        `got ${describeValue(captures)} and ${describeValue(factory)}.`,
    );
  }
  // Like a launch, each call sees the captures as they are at that moment.
  const onHost: Helper = (...args: never) => {
    refuseDeviceData(captures, "", new Set());
    const helper = factory(captures as KernelCaptures<C>, amp);
    if (typeof helper === "function") return Reflect.apply(helper, undefined, args);
    throw new InvalidArgumentError(`kernelFunction: the factory must return a function, got ${describeValue(helper)}.`);
  };
  onHost[parts] = { captures, factory };
  return onHost as F;
}

// Indexing a view on the host would give `undefined`, and so a wrong answer instead of an error.
function refuseDeviceData(value: unknown, path: string, seen: Set<object>): void {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || seen.has(value)) return;
  if (describeCapture in value || value instanceof TileStatic) {
    throw new InvalidArgumentError(
      `kernelFunction: this helper captures "${path}", which only a kernel can read. ` +
        "Call it from a kernel, or make the data a parameter and pass an array on the host.",
    );
  }
  seen.add(value);
  for (const [name, inner] of Object.entries(value)) refuseDeviceData(inner, path ? `${path}.${name}` : name, seen);
}

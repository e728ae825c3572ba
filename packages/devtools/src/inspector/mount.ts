import { InvalidArgumentError } from "@ampflow/core";
import { describeValue } from "@ampflow/core/internal";
import { checkTrace } from "../trace/check-trace.ts";
import type { Trace } from "../trace/format.ts";
import { attach } from "./attach.ts";

/** Settings of a mounted inspector. */
export interface InspectorOptions {
  /** The theme to begin with. Without one, it follows the system. */
  readonly theme?: "light" | "dark" | undefined;
}

/** An inspector on a page. */
export interface Inspector {
  /** Shows another trace, such as a later snapshot of a recording. The selection and the zoom stay. */
  update(trace: Trace): void;
  /** Removes it, and leaves the element as it was. */
  unmount(): void;
}

/**
 * Shows the inspector inside an element, which should have a height. It lives in a shadow root, so its
 * styles and the page's leave each other alone.
 *
 * @example
 * const inspector = mountInspector(document.querySelector("#inspector")!, await recorder.stop());
 */
export function mountInspector(element: Element, trace: Trace, options: InspectorOptions = {}): Inspector {
  if (element?.nodeType !== 1) {
    throw new InvalidArgumentError(`mountInspector needs an element of a page, but got ${describeValue(element)}.`);
  }
  const theme = options?.theme;
  if (theme !== undefined && theme !== "light" && theme !== "dark") {
    throw new InvalidArgumentError(`theme must be "light" or "dark", but is ${describeValue(theme)}.`);
  }
  const { show, remove } = attach(element, { trace: checkTrace(trace), theme });
  return { update: (next) => show({ trace: checkTrace(next), theme }), unmount: remove };
}

// biome-ignore-all lint/suspicious/noTsIgnore: the compiler cannot check variance through conditional types, and only this form survives into declarations

import type { ElementType } from "../elements/element-type.ts";
import { type HostArray, hostArrayClass } from "../elements/typed-arrays.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { AcceleratorView } from "../runtime/accelerator-view.ts";
import { checkOptions } from "../runtime/check-options.ts";
import { queueOf } from "../runtime/queue-of.ts";
import { ArrayView, placementOf } from "./array-view.ts";
import { checkContents } from "./check-data.ts";
import { CPU_ACCESS, type CpuAccessType, checkCpuAccess, shareWithHost } from "./cpu-access.ts";
import { createDeviceSource } from "./device-sources.ts";
import { disposeSource } from "./lifetime.ts";
import { type Placement, wholeOf } from "./placement.ts";
import type { Source } from "./source.ts";
import { copySpans } from "./transfers.ts";

/** The last argument of `queue.array`. */
export interface ArrayOptions {
  /** Any type but `"none"` gives the array its `data`. The default is the accelerator's `defaultCpuAccessType`. */
  readonly cpuAccessType?: CpuAccessType | undefined;
}

interface SharedMemory {
  readonly type: CpuAccessType;
  readonly bytes: Uint8Array;
}

/** Keeps an array from being collected while the user holds its `data`, or a part of that. By buffer. */
const sharers = new WeakMap<object, object>();

/** Data whose home is one accelerator, and which is never evicted from it. Made by `queue.array`. */
export class AcceleratorArray<
  /** @ts-ignore As with arrays, a view of any type and rank passes for a more general one. */
  out T extends ElementType = ElementType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> extends ArrayView<T, R> {
  /** The view that made it. */
  readonly acceleratorView: AcceleratorView;
  /** Whether, and for what, the host may use `data`. */
  readonly cpuAccessType: CpuAccessType;
  readonly #shared: Uint8Array | undefined;
  #data: HostArray<T> | undefined;

  /** @internal */
  constructor(placement: Placement, view: AcceleratorView, owner?: object, shared?: SharedMemory) {
    super(placement, owner);
    this.acceleratorView = view;
    this.cpuAccessType = shared?.type ?? "none";
    this.#shared = shared?.bytes;
  }

  /**
   * A typed array over the accelerator's own memory, valid until the array is disposed of. Kernels use these very
   * bytes, so await `synchronize()` before touching them. Throws unless the array has a `cpuAccessType`.
   */
  get data(): HostArray<T> {
    const { source } = placementOf(this, "data");
    if (source.home !== "host") source.home.assertPresent("data");
    if (!this.#shared) {
      throw new InvalidArgumentError(
        `data: ${source} does not share its memory. Create it with { cpuAccessType: "readWrite" }, or use read().`,
      );
    }
    this.#data ??= this.#lend(this.#shared);
    return this.#data;
  }

  #lend({ buffer, byteOffset, length }: Uint8Array): HostArray<T> {
    // Memory in a shared heap is reused. The heap's clone is another object over it, which only `data` holds.
    const own = buffer instanceof ArrayBuffer ? buffer : structuredClone(buffer);
    if (own !== buffer) sharers.set(own, this);
    const Data = hostArrayClass(this.elementType);
    return new Data(own, byteOffset, length / Data.BYTES_PER_ELEMENT) as HostArray<T>;
  }
}

export function createArray(
  view: AcceleratorView,
  typeOrData: unknown,
  shapeArgument: unknown,
  dataArgument: unknown,
  options: ArrayOptions | undefined,
): AcceleratorArray {
  const { elementType, shape, data } = checkContents(typeOrData, shapeArgument, dataArgument, "array");
  checkOptions("array", options, { cpuAccessType: CPU_ACCESS });
  const { device } = queueOf(view, "array");
  const type = options?.cpuAccessType ?? view.accelerator.defaultCpuAccessType;
  checkCpuAccess(device, type, "array");

  const source = createDeviceSource(view, { kind: "array", elementType, shape });
  try {
    const shared = type === "none" ? undefined : { type, bytes: shareWithHost(source, device) };
    if (data) copySpans(data, { source, region: source.whole }, "array");
    else shared?.bytes.fill(0);
    return new AcceleratorArray(wholeOf(source, elementType, shape, true), view, undefined, shared);
  } catch (error) {
    disposeSource(source);
    throw error;
  }
}

/** An array over a source from `createDeviceSource`. It owns the source, unless that already has an `owner`. */
export function arrayOver<T extends ElementType, R extends number = number>(
  source: Source,
  view: AcceleratorView,
  elementType: T,
  shape: readonly number[],
  owner?: object,
): AcceleratorArray<T, R> {
  return new AcceleratorArray(wholeOf(source, elementType, shape, true), view, owner);
}

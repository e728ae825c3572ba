// Lets terminals that are called together upload a host array once.
//
// Nothing tells us when a typed array is written to, so each upload is remembered with the bytes that it took,
// and is used again only if the array still holds them. All are released when the running JavaScript yields.

import {
  type AcceleratorArray,
  type AcceleratorView,
  arrayView,
  OutOfMemoryError,
  type TypedArray,
} from "@ampflow/core";
import { bytesOf, copyOf, isArriving } from "@ampflow/core/internal";
import type { AnyView } from "./elements.ts";
import { assertFilled } from "./kept-arrays.ts";

interface Upload {
  readonly view: AnyView;
  /** Unknown if an earlier command was still filling the array. */
  readonly taken: TypedArray | undefined;
}

const uploads = new Map<AcceleratorView, Map<object, Upload>>();

/** A view of `data` as it is now, valid until the caller yields. `origin` is the user's array that it came from. */
export function sharedUpload(queue: AcceleratorView, origin: object, data: TypedArray): AnyView {
  assertFilled(data);
  if (uploads.size === 0) queueMicrotask(releaseAll);
  const ofQueue = uploads.get(queue) ?? new Map<object, Upload>();
  uploads.set(queue, ofQueue);

  const earlier = ofQueue.get(origin);
  if (earlier?.taken && !isArriving(data) && haveSameContents(earlier.taken, data)) return earlier.view;
  const fresh = upload(queue, data, data !== origin);
  earlier?.view.dispose();
  ofQueue.set(origin, fresh);
  return fresh.view;
}

/** A copy that both the host and the accelerator can read, if it has such memory free right now. */
export function sharedCopy(queue: AcceleratorView, data: TypedArray): AcceleratorArray | undefined {
  if (!queue.accelerator.supportsCpuSharedMemory) return undefined;
  try {
    return queue.array(data, undefined, { cpuAccessType: "read" });
  } catch (error) {
    // An ordinary upload can wait for earlier work to give the room up.
    if (error instanceof OutOfMemoryError) return undefined;
    throw error;
  }
}

function upload(queue: AcceleratorView, data: TypedArray, isPrivate: boolean): Upload {
  if (isArriving(data)) return { view: queue.array(data), taken: undefined };
  // The accelerator's copy doubles as the record of what was taken.
  const array = sharedCopy(queue, data);
  if (array) return { view: array, taken: array.data as TypedArray };
  const taken = isPrivate ? data : copyOf(data);
  return { view: arrayView(taken), taken };
}

function releaseAll(): void {
  for (const ofQueue of uploads.values()) for (const { view } of ofQueue.values()) view.dispose();
  uploads.clear();
}

function haveSameContents(a: TypedArray, b: TypedArray): boolean {
  if (a.length !== b.length || a[Symbol.toStringTag] !== b[Symbol.toStringTag]) return false;
  const inWords = a.byteOffset % 4 === 0 && b.byteOffset % 4 === 0 && a.byteLength % 4 === 0;
  const bitsOf = (data: TypedArray) =>
    inWords ? new Int32Array(data.buffer, data.byteOffset, data.byteLength / 4) : bytesOf(data);
  const [left, right] = [bitsOf(a), bitsOf(b)];
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false;
  return true;
}

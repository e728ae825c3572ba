// Typed arrays as commands see them: with the bytes that earlier commands have yet to deliver.

import { hostArrayClass, scalarTypeOf, type TypedArray } from "../elements/typed-arrays.ts";
import { allocateOnHost, arrivalsAt, copyOnHost, type HostOwner, hostSpanOf } from "../planner/host-memory.ts";

/** Whether a command is still to fill some of it. */
export function isArriving(data: TypedArray): boolean {
  return arrivalsAt(hostSpanOf(data)).length > 0;
}

/** The same elements in memory of their own, where what is on its way to `data` will arrive too. `owner` hears if it does not. */
export function copyOf(data: TypedArray, owner?: HostOwner): TypedArray {
  if (data.length === 0) return data;
  const bytes = allocateOnHost(data.byteLength);
  copyOnHost(hostSpanOf(data), { ...hostSpanOf(bytes), owner });
  return new (hostArrayClass(scalarTypeOf(data)!))(bytes.buffer);
}

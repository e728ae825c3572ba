// From cells of a view to bytes of its source.

import type { Box } from "../analysis/footprint.ts";
import type { ViewCapture } from "../compiler/launch.ts";
import { append, EMPTY, type Region, union } from "./region.ts";

/** Past this many pieces, moving the gaps of a kernel's footprint costs less than tracking them. */
const MAX_PIECES = 16_384;

export type Geometry = Pick<ViewCapture, "elementType" | "byteOffset" | "shape" | "strides">;

export function regionOfView(view: Geometry): Region {
  return regionOfBox(view, { origin: view.shape.map(() => 0), shape: view.shape });
}

/** Exactly the bytes of a box. */
export function regionOfBox({ elementType, byteOffset, strides }: Geometry, { origin, shape }: Box): Region {
  const bytes = elementType.byteLength;
  let start = byteOffset;
  for (let axis = 0; axis < shape.length; axis++) start += origin[axis]! * strides[axis]! * bytes;

  const outerAxes = brokenAxes(strides, shape);
  let length = bytes;
  for (let axis = outerAxes; axis < shape.length; axis++) length *= shape[axis]!;
  if (outerAxes === 0) return [start, start + length];

  const bounds: number[] = [];
  const index = new Array<number>(outerAxes).fill(0);
  for (let axis = 0; axis >= 0; ) {
    append(bounds, start, start + length);
    for (axis = outerAxes - 1; axis >= 0; axis--) {
      start += strides[axis]! * bytes;
      if (++index[axis]! < shape[axis]!) break;
      start -= shape[axis]! * strides[axis]! * bytes;
      index[axis] = 0;
    }
  }
  return bounds;
}

/** At least the bytes of the boxes, and none outside the view. */
export function regionAround(view: Geometry, boxes: readonly Box[]): Region {
  let region = EMPTY;
  for (const box of boxes) region = union(region, regionOfBox(view, coarsen(view, box)));
  return region;
}

/** At most the bytes of the boxes. */
export function regionWithin(view: Geometry, boxes: readonly Box[]): Region {
  let region = EMPTY;
  for (const box of boxes) if (coarsen(view, box) === box) region = union(region, regionOfBox(view, box));
  return region;
}

/** Widens the last dimensions of a box of too many pieces to the whole view, where that joins pieces. */
function coarsen(view: Geometry, box: Box): Box {
  let best = box;
  for (let axis = box.shape.length - 1; axis > 0 && pieces(view, best) > MAX_PIECES; axis--) {
    const wider = {
      origin: box.origin.map((start, at) => (at < axis ? start : 0)),
      shape: box.shape.map((length, at) => (at < axis ? length : view.shape[at]!)),
    };
    if (pieces(view, wider) < pieces(view, best)) best = wider;
  }
  return best;
}

function pieces({ strides }: Geometry, { shape }: Box): number {
  let count = 1;
  for (let axis = brokenAxes(strides, shape) - 1; axis >= 0; axis--) count *= shape[axis]!;
  return count;
}

/** How many leading axes are left once the trailing ones that are unbroken in memory are set aside. */
export function brokenAxes(strides: readonly number[], shape: readonly number[]): number {
  let elements = 1;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    if (shape[axis] !== 1 && strides[axis] !== elements) return axis + 1;
    elements *= shape[axis]!;
  }
  return 0;
}

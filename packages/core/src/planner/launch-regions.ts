// A launch's footprint, as bytes of its sources.

import { footprintOf, type TextureFootprint, type ViewFootprint } from "../analysis/footprint.ts";
import type { Launch, TextureCapture, ViewCapture } from "../compiler/launch.ts";
import type { Source } from "../data/source.ts";
import { sameDimensions } from "../shapes/extent.ts";
import { type Geometry, regionAround, regionWithin } from "./box-regions.ts";
import { EMPTY, type Region, subtract, union } from "./region.ts";
import { levelsRegion } from "./texture-regions.ts";

/** What a launch does to one source, through all of its views. The parts mean what they do in an `Access`. */
export interface Touched {
  readonly read: Region;
  readonly needs: Region;
  readonly written: Region;
  readonly overwritten: Region;
}

const UNTOUCHED = touched(EMPTY, EMPTY, EMPTY);

/** A loop repeats its footprints over views of one geometry, and so gets the same regions each time. */
const lastResults = new WeakMap<ViewFootprint, { readonly geometry: Geometry; readonly result: Touched }>();

/** One for each of `launch.sources`. */
export function touchedBy(launch: Launch): Touched[] {
  const { sources, views, textures } = launch;
  const footprint = footprintOf(launch);
  const totals = sources.map(() => UNTOUCHED);
  const add = (source: object, part: Touched) => {
    const at = sources.indexOf(source);
    totals[at] = merge(totals[at]!, part);
  };
  for (let at = 0; at < views.length; at++) add(views[at]!.source, touchedIn(views[at]!, footprint.views[at]!));
  for (let at = 0; at < textures.length; at++) {
    add(textures[at]!.source, touchedLevels(textures[at]!, footprint.textures[at]!));
  }
  return totals;
}

function touchedIn(view: ViewCapture, footprint: ViewFootprint): Touched {
  const last = lastResults.get(footprint);
  if (last && isSameGeometry(last.geometry, view)) return last.result;
  const { read, written, overwritten } = footprint;
  const result = touched(regionAround(view, read), regionAround(view, written), regionWithin(view, overwritten));
  const { elementType, byteOffset, shape, strides } = view;
  lastResults.set(footprint, { geometry: { elementType, byteOffset, shape, strides }, result });
  return result;
}

function touchedLevels({ source, firstLevel, levelCount }: TextureCapture, footprint: TextureFootprint): Touched {
  const layout = (source as Source).description.texture!;
  const levels = (isUsed: boolean, count: number) => (isUsed ? levelsRegion(layout, firstLevel, count) : EMPTY);
  return touched(levels(footprint.read, levelCount), levels(footprint.written, 1), levels(footprint.overwritten, 1));
}

function touched(read: Region, written: Region, overwritten: Region): Touched {
  return { read, needs: union(read, subtract(written, overwritten)), written, overwritten };
}

function merge(a: Touched, b: Touched): Touched {
  if (a === UNTOUCHED) return b;
  return touched(union(a.read, b.read), union(a.written, b.written), union(a.overwritten, b.overwritten));
}

function isSameGeometry(a: Geometry, b: Geometry): boolean {
  return (
    a.elementType === b.elementType &&
    a.byteOffset === b.byteOffset &&
    (a.shape === b.shape || sameDimensions(a.shape, b.shape)) &&
    (a.strides === b.strides || sameDimensions(a.strides, b.strides))
  );
}

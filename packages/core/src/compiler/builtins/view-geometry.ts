// Views inside a kernel. A derived view maps its indices to its parent's and adds guards of its own,
// so that nothing reaches outside either of them, whatever shape the kernel asks for at run time.

import type { ElementType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, View } from "../../ir/nodes.ts";
import { packedStrides, sizeOf } from "../../shapes/extent.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { natural, signedBits } from "../numbers/integers.ts";
import { I32 } from "../numbers/range.ts";
import { type Location, literal, type ViewValue } from "../values/value.ts";

type Extents = ViewValue["extents"];

export function wholeView(base: View, elementType: ElementType, extents: Extents, isReadonly: boolean): ViewValue {
  return {
    kind: "view",
    name: base.name,
    base,
    elementType,
    extents,
    isReadonly,
    accessBytes: base.alignment,
    isTransient: false,
    locate(_, indices, byteOffset) {
      const guards = indices.map((index, axis) => ({ index, extent: base.extents[axis]! }));
      return { view: base, indices, byteOffset, guards };
    },
  };
}

export function scratchView(
  kind: "tile" | "local",
  name: string,
  type: ElementType,
  shape: readonly number[],
): ViewValue {
  const base: View = {
    name,
    memory: { kind, name, byteLength: sizeOf(shape) * type.byteLength },
    elementBytes: type.byteLength,
    alignment: type.alignment,
    origin: ir.int(0),
    extents: shape.map(ir.int),
    strides: packedStrides(shape).map(ir.int),
  };
  return wholeView(base, type, shape.map(literal), false);
}

function extentOf(view: ViewValue, axis: number): Expr {
  return lengthOf(view.extents[axis]!);
}

function lengthOf(extent: Extents[number]): Expr {
  return extent.kind === "literal" ? ir.int(extent.value) : signedBits(extent);
}

function countOf(lowering: Lowering, extents: Extents): Expr {
  return lowering.let(extents.map(lengthOf).reduce((a, b) => ir.mul(a, b)));
}

/** An extent from an `i32` that the kernel computed. A negative one is empty. */
function toExtent(lowering: Lowering, length: Expr): Extents[number] {
  const clipped = lowering.let(ir.max(length, 0));
  return clipped.kind === "constant" ? literal(clipped.value) : natural(clipped, I32.high);
}

function derive(parent: ViewValue, extents: Extents, locate: ViewValue["locate"]): ViewValue {
  const guarded = (lowering: Lowering, indices: readonly Expr[], byteOffset: Expr): Location => {
    const location = locate(lowering, indices, byteOffset);
    const own = indices.map((index, axis) => ({ index, extent: lengthOf(extents[axis]!) }));
    return { ...location, guards: [...own, ...location.guards] };
  };
  return { ...parent, extents, isTransient: true, locate: guarded };
}

/** Refuses what is wrong for certain, and with checks reports what turns out wrong. */
function insist(lowering: Lowering, holds: Expr, problem: string): void {
  const isWrong = lowering.not(lowering.let(holds));
  if (ir.isConstant(isWrong, 1)) lowering.fail(problem);
  lowering.faultIf(isWrong, [problem]);
}

export function project(view: ViewValue, first: Expr): ViewValue {
  return {
    ...view,
    extents: view.extents.slice(1),
    isTransient: true,
    locate: (lowering, indices, byteOffset) => view.locate(lowering, [first, ...indices], byteOffset),
  };
}

export function section(
  lowering: Lowering,
  view: ViewValue,
  origin: readonly Expr[],
  shape?: readonly Expr[],
): ViewValue {
  const room = origin.map((start, axis) => lowering.let(ir.sub(extentOf(view, axis), start)));
  const lengths = shape ?? room;
  const fitsAxis = (length: Expr, axis: number) =>
    ir.and(ir.ge(origin[axis]!, 0), ir.and(ir.ge(length, 0), ir.le(length, room[axis]!)));
  insist(
    lowering,
    lengths.map(fitsAxis).reduce((a, b) => ir.and(a, b)),
    `This section reaches outside \`${view.name}\`.`,
  );
  const extents = lengths.map((length) => toExtent(lowering, length));
  return derive(view, extents, (inner, indices, byteOffset) => {
    const shifted = indices.map((index, axis) => inner.let(ir.add(index, origin[axis]!)));
    return view.locate(inner, shifted, byteOffset);
  });
}

/** The element that comes `position`th in row-major order. */
function locateNth(lowering: Lowering, view: ViewValue, position: Expr, byteOffset: Expr): Location {
  const indices: Expr[] = [];
  let rest = lowering.let(position);
  for (let axis = view.extents.length - 1; axis > 0; axis--) {
    indices.unshift(lowering.let(ir.rem(rest, extentOf(view, axis))));
    rest = lowering.let(ir.div(rest, extentOf(view, axis)));
  }
  return view.locate(lowering, [rest, ...indices], byteOffset);
}

export function viewAs(lowering: Lowering, view: ViewValue, shape: readonly Expr[]): ViewValue {
  const extents = shape.map((length) => toExtent(lowering, length));
  const size = countOf(lowering, extents);
  const unwrapped = extents.map((extent) => ir.convert("f32", lengthOf(extent))).reduce((a, b) => ir.mul(a, b));
  const isCountable = ir.and(ir.gt(size, 0), ir.le(unwrapped, 2 ** 31));
  const isSensible = ir.and(isCountable, ir.le(size, countOf(lowering, view.extents)));
  insist(lowering, isSensible, `This shape is empty or has more elements than \`${view.name}\`.`);
  return derive(view, extents, (inner, indices, byteOffset) => {
    const position = indices.reduce((outer, index, axis) => ir.add(ir.mul(outer, lengthOf(extents[axis]!)), index));
    return locateNth(inner, view, position, byteOffset);
  });
}

/** Positions are counted in units of the largest size that divides both kinds of element. */
export function reinterpretAs(lowering: Lowering, view: ViewValue, elementType: ElementType): ViewValue {
  const unit = greatestCommonDivisor(view.elementType.byteLength, elementType.byteLength);
  const [oldUnits, newUnits] = [view.elementType.byteLength / unit, elementType.byteLength / unit];
  const total = lowering.let(ir.mul(countOf(lowering, view.extents), oldUnits));
  const problem = `The bytes of \`${view.name}\` do not divide into elements of ${elementType.name}.`;
  insist(lowering, ir.eq(ir.rem(total, newUnits), 0), problem);

  const derived = derive(view, [toExtent(lowering, ir.div(total, newUnits))], (inner, [index], byteOffset) => {
    const position = inner.let(ir.add(ir.mul(index!, newUnits), ir.div(byteOffset, unit)));
    const inside = inner.let(ir.add(ir.mul(ir.rem(position, oldUnits), unit), ir.rem(byteOffset, unit)));
    return locateNth(inner, view, ir.div(position, oldUnits), inside);
  });
  return { ...derived, elementType, accessBytes: Math.min(view.accessBytes, elementType.alignment) };
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

// What a JavaScript value is while a kernel is compiled. Structure (lists, objects, functions, views) is
// known now and leaves no trace in the IR; only the scalars inside it are computed at run time.
// Every expression in a value is stable: it has the same result wherever it is used.

import type { Function as FunctionNode } from "acorn";
import type { ElementType } from "../../elements/element-type.ts";
import type { Expr, Guard, Param, View } from "../../ir/nodes.ts";
import type { SamplerBinding, TextureBinding } from "../../ir/texture-nodes.ts";
import type { TextureCapture } from "../launch.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Scope } from "../lowering/scope.ts";
import type { Range } from "../numbers/range.ts";
import type { Source } from "../syntax/parse.ts";
import type { Compound } from "./compound.ts";

/** A number known now, in double precision. */
export interface Literal {
  readonly kind: "literal";
  readonly value: number;
}

/** A number that each launch supplies. Asking whether it is whole ties the kernel to the answer. */
export interface CapturedNumber {
  readonly kind: "captured";
  readonly isDouble: boolean;
  asInteger(): Integer | undefined;
  asFloat(type: "f32" | "f64"): Param;
}

/** Which 32-bit type an integer wraps to. A `mixed` one has been given both. */
export type Signedness = "signed" | "unsigned" | "mixed";

/** Where `when` holds, a value is in `range`, which fits an `i32`. */
export interface Usually {
  readonly when: Expr;
  readonly range: Range;
}

interface Computed {
  /** If it came from a variable that also holds booleans: whether it is really one, which `===` can tell. */
  readonly isBoolean?: Expr | undefined;
}

/** A whole number of any size. */
export interface Integer extends Computed {
  readonly kind: "integer";
  /** The low 32 bits, as an `i32` or a `u32`. They are the whole value if the range fits either type. */
  readonly bits: Expr;
  readonly range: Range;
  readonly signedness: Signedness;
  /** When the range fits neither type: the value computed in floats, near enough to tell the bits above the low 32. */
  readonly shadow?: Expr | undefined;
  /** Whether the shadow is as near to the value as a float can be expected to get. */
  readonly isShadowPrecise?: boolean;
  /** Whether it holds a square or combines two full 32-bit values, and so is not index arithmetic. */
  readonly comparesUnwrapped?: boolean;
  /** With a shadow: a case in which it is not needed. */
  readonly usually?: Usually | undefined;
  /** After a division that may be by zero: a float that is 0, or the NaN or infinity that the value really is. */
  readonly nonFinite?: Expr | undefined;
}

export interface Float extends Computed {
  readonly kind: "float";
  readonly expr: Expr;
  /** The operands, if it is the result of a division, so that rounding it can be exact. */
  readonly ratio?: readonly [Num, Num] | undefined;
  /** Whether it is known to have no fraction. */
  readonly isWhole?: boolean | undefined;
  /** If it is whole and may have been rounded: the low 32 bits of its true value, as an `i32`. */
  readonly lowBits?: Expr | undefined;
}

export type Num = Literal | CapturedNumber | Integer | Float;

export interface Bool {
  readonly kind: "boolean";
  readonly expr: Expr;
}

export interface Absent {
  readonly kind: "absent";
  readonly value: undefined | null;
  /** If the run decides which of the two it is. */
  readonly isNull?: Expr;
  /** Where it came from, for the error if it is used. */
  readonly cause?: string;
}

/** A message for `console` or `amp.abort`, or the name of a property. */
export interface Text {
  readonly kind: "text";
  readonly parts: readonly (string | Value)[];
}

export interface Closure {
  readonly kind: "closure";
  readonly name: string;
  readonly node: FunctionNode;
  readonly source: Source;
  /** Absent for a kernel or a captured helper, which sees nothing outside itself. */
  readonly scope: Scope | undefined;
}

/** How the result of an expression is used: as it is, for its truth alone, or not at all. */
export type Use = "value" | "test" | "effect";

/** A function, a namespace or an element type that the compiler provides. */
export interface Builtin {
  readonly kind: "builtin";
  readonly name: string;
  readonly call?: (lowering: Lowering, args: readonly Value[], use: Use) => Value;
  readonly members?: ReadonlyMap<string, Value>;
  readonly elementType?: ElementType;
  /** Whether its arguments may be strings. */
  readonly takesText?: boolean;
  /** Whether it is made during one pass, around values of that pass. */
  readonly isTransient?: boolean;
  /** Of an iterator: uses it up. */
  readonly iterate?: () => Compound;
}

/** Where a byte of an element is, in a view of the IR. */
export interface Location {
  readonly view: View;
  readonly indices: readonly Expr[];
  readonly byteOffset: Expr;
  readonly guards: readonly Guard[];
}

export interface ViewValue {
  readonly kind: "view";
  readonly name: string;
  readonly base: View;
  readonly elementType: ElementType;
  readonly extents: readonly (Integer | Literal)[];
  readonly isReadonly: boolean;
  /** The widest scalar that can be reached with one access. */
  readonly accessBytes: number;
  readonly isTransient: boolean;
  locate(lowering: Lowering, indices: readonly Expr[], byteOffset: Expr): Location;
}

export interface TextureValue {
  readonly kind: "texture";
  readonly binding: TextureBinding;
  readonly elementType: ElementType;
  readonly access: TextureCapture["access"];
}

export interface SamplerValue {
  readonly kind: "sampler";
  readonly binding: SamplerBinding;
}

/** One of two values that have no common form in scalars, such as two views, or a number and `undefined`. */
export interface Choice {
  readonly kind: "choice";
  readonly condition: Expr;
  readonly whenTrue: Value;
  readonly whenFalse: Value;
}

/** A value with no scalars to put in a variable. */
export type Fixed = Text | Closure | Builtin | ViewValue | TextureValue | SamplerValue;

export type Value = Num | Bool | Absent | Compound | Choice | Fixed;

/** Something that can be read and assigned: a variable, a field or an element. */
export interface Reference {
  read(): Value;
  /** `step` bounds the change, when the value is the old one plus something. */
  write(value: Value, step?: Range): void;
  /** A part of it that can be reached without reading the whole. */
  part?(key: Value): Reference | undefined;
  /** If it stands for several: the same, with what each holds read now. */
  settle?(): Reference;
}

/** The name of a closure that has none. */
export const ANONYMOUS = "an inner function";

export const UNDEFINED: Absent = { kind: "absent", value: undefined };
export const NULL: Absent = { kind: "absent", value: null };

export function literal(value: number): Literal {
  return { kind: "literal", value };
}

export function boolean(expr: Expr): Bool {
  return { kind: "boolean", expr };
}

export function text(...parts: (string | Value)[]): Text {
  return { kind: "text", parts };
}

export function isNumber(value: Value): value is Num {
  return value.kind === "literal" || value.kind === "captured" || value.kind === "integer" || value.kind === "float";
}

/** Whether a number is really a boolean, if it can be one. */
export function booleanFlagOf(value: Value): Expr | undefined {
  return value.kind === "integer" || value.kind === "float" ? value.isBoolean : undefined;
}

/** The property that a key names, if that is known now. */
export function nameOf(key: Value): string | undefined {
  if (key.kind === "literal") return String(key.value);
  return key.kind === "text" && key.parts.every((part) => typeof part === "string") ? key.parts.join("") : undefined;
}

/** Names a value for an error message. */
export function describe(value: Value): string {
  switch (value.kind) {
    case "literal":
    case "captured":
    case "integer":
    case "float":
      return "a number";
    case "boolean":
      return "a boolean";
    case "absent":
      return value.cause ? `undefined (${value.cause})` : String(value.value);
    case "text":
      return "a string";
    case "closure":
      return "a function";
    case "builtin":
      return `\`${value.name}\``;
    case "view":
      return `a rank-${value.extents.length} view`;
    case "texture":
    case "sampler":
      return `a ${value.kind}`;
    case "compound":
      return value.describe();
    case "choice":
      return [...new Set([describe(value.whenTrue), describe(value.whenFalse)])].join(" or ");
  }
}

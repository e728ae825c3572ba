// The one intermediate representation: what a single thread does, over scalars.
//
// Helpers are inlined and vectors and structs are split before it. Expressions are pure and never
// trap, so they may be reordered, evaluated speculatively or dropped; effects are statements.
// Variables, parameters, labels, views and memories are compared by identity, and their names are
// hints from the user's source: any text, not unique. `evaluate.ts` defines each operator exactly.

import type { Storage } from "../elements/element-type.ts";
import type { BlockBuilder } from "./block-builder.ts";
import type { TextureBinding, TextureRead, TextureWrite } from "./texture-nodes.ts";

export type NumberType = "i32" | "u32" | "f32" | "f64";
export type ValueType = NumberType | "bool";

/** A position in the user's source. */
export interface Site {
  /** The kernel or helper that holds it. */
  readonly functionName: string;
  /** Counted from 1, within the function's own text. */
  readonly line: number;
  /** Counted from 0. */
  readonly column: number;
  readonly lineText: string;
}

// Memory

/** One source's bytes on the device. Views of one source share a buffer, and distinct buffers never overlap. */
export interface BufferMemory {
  readonly kind: "buffer";
  readonly name: string;
  /** Its position in `Kernel.buffers`. */
  readonly slot: number;
}

/** Memory shared by a tile, which starts as zeros, or private to a thread, which starts undefined. */
export interface ScratchMemory {
  readonly kind: "tile" | "local";
  readonly name: string;
  readonly byteLength: number;
}

export type Memory = BufferMemory | ScratchMemory;

/** An array laid over a memory. Its geometry is made of `i32` parameters and constants. */
export interface View {
  readonly name: string;
  readonly memory: Memory;
  readonly elementBytes: number;
  /** The size of the element's widest scalar. */
  readonly alignment: number;
  /** Where the first element starts, in units of `alignment` bytes. */
  readonly origin: Operand;
  readonly extents: readonly Operand[];
  /** In elements. The last is always the constant 1. */
  readonly strides: readonly Operand[];
}

/** The condition `0 <= index < extent`, on `i32`s of which `extent` is never negative. */
export interface Guard {
  readonly index: Expr;
  readonly extent: Expr;
}

/** One scalar of one element. If a guard fails, a read gives zero and a write is dropped. */
export interface Place {
  readonly view: View;
  /** One `i32` for each dimension of the view. */
  readonly indices: readonly Expr[];
  /** Never wider than the view's alignment. */
  readonly storage: Storage;
  /** The scalar's position inside the element: an `i32`, in units of its own size. */
  readonly offset: Expr;
  /** What is still to be checked. When all hold, the indices are inside the view. */
  readonly guards: readonly Guard[];
  readonly site: Site | undefined;
}

// Expressions

/** `value` is exact in `type`; a `bool` is 0 or 1. */
export interface Constant {
  readonly kind: "constant";
  readonly type: ValueType;
  readonly value: number;
}

/** A number that each launch supplies, the same for all of its threads. */
export interface Param {
  readonly kind: "param";
  readonly type: NumberType;
  readonly name: string;
  /** Its position in `Kernel.params` and in a launch's `args`. */
  readonly slot: number;
}

export type Operand = Constant | Param;

/** Declared once, and visible from there to the end of the enclosing list of statements. */
export interface Variable {
  readonly kind: "variable";
  readonly type: ValueType;
  readonly name: string;
  readonly mutable: boolean;
}

/** One coordinate of the thread's index, or the domain's `extent`. `local` and `tile` need a tiled kernel. */
export interface Coordinate {
  readonly kind: "coordinate";
  readonly type: "i32";
  readonly of: "global" | "local" | "tile" | "extent";
  readonly axis: number;
}

export type UnaryOp = "neg" | "abs" | "not" | "floor" | "ceil" | "trunc" | "roundEven" | "sqrt" | "clz" | "popcount";

export interface Unary {
  readonly kind: "unary";
  readonly type: ValueType;
  readonly op: UnaryOp;
  readonly operand: Expr;
}

export type BinaryOp = "add" | "sub" | "mul" | "div" | "rem" | "min" | "max" | "and" | "or" | "xor" | "shl" | "shr";

/** Both operands have the result's type, shift counts included. `rem` is for integers. */
export interface Binary {
  readonly kind: "binary";
  readonly type: ValueType;
  readonly op: BinaryOp;
  readonly left: Expr;
  readonly right: Expr;
}

export type CompareOp = "eq" | "ne" | "lt" | "le";

/** Both operands have one type. Only `ne` is true of NaN. */
export interface Compare {
  readonly kind: "compare";
  readonly type: "bool";
  readonly op: CompareOp;
  readonly left: Expr;
  readonly right: Expr;
}

export interface Select {
  readonly kind: "select";
  readonly type: ValueType;
  readonly condition: Expr;
  readonly whenTrue: Expr;
  readonly whenFalse: Expr;
}

/**
 * Converts a number or a `bool` to a number. Between `i32` and `u32` the bits are kept. A float is
 * truncated to an integer; if that is NaN or out of range, the result is some integer.
 */
export interface Convert {
  readonly kind: "convert";
  readonly type: NumberType;
  readonly operand: Expr;
}

/** Keeps the bits, between the 32-bit types. */
export interface Bitcast {
  readonly kind: "bitcast";
  readonly type: Exclude<NumberType, "f64">;
  readonly operand: Expr;
}

/** Half of the bits of an `f64`. */
export interface SplitDouble {
  readonly kind: "splitDouble";
  readonly type: "u32";
  readonly half: "low" | "high";
  readonly operand: Expr;
}

/** The `f64` whose bits are two `u32`s. */
export interface JoinDouble {
  readonly kind: "joinDouble";
  readonly type: "f64";
  readonly low: Expr;
  readonly high: Expr;
}

/** A function beyond the operators, with its meaning on the host beside its expansion into operators. */
export interface MathFunction {
  /** Unique: `exp`, `fast.exp`. */
  readonly name: string;
  /** Each `float` is `f32`, or each is `f64`. */
  readonly parameters: readonly ("float" | "i32" | "u32")[];
  readonly result: "float" | "i32" | "u32" | "bool";
  /** The exact meaning, in double precision. */
  host(...args: number[]): number | boolean;
  /** The meaning in `f32`, where that is not `host` rounded, as for `nextafter`. */
  hostSingle?(...args: number[]): number | boolean;
  /** @internal Emits it into `block`. The arguments are cheap to repeat, and the result may call other functions. */
  expand(block: BlockBuilder, ...args: Expr[]): Expr;
  /** A WGSL built-in that keeps this function's documented accuracy for every argument. */
  readonly shaderBuiltin?: string;
}

export interface Call {
  readonly kind: "call";
  readonly type: ValueType;
  readonly callee: MathFunction;
  readonly args: readonly Expr[];
}

/** Reads memory as it is when the enclosing statement starts. 8- and 16-bit storage widens to `i32`. */
export interface Load {
  readonly kind: "load";
  readonly type: NumberType;
  readonly place: Place;
  /** Every thread of the tile reads this one cell of tile memory together, and a barrier depends on it. */
  readonly steersBarrier?: boolean;
}

export type Expr =
  | Constant
  | Param
  | Variable
  | Coordinate
  | Unary
  | Binary
  | Compare
  | Select
  | Convert
  | Bitcast
  | SplitDouble
  | JoinDouble
  | Call
  | Load;

// Statements

export interface Declare {
  readonly kind: "declare";
  readonly variable: Variable;
  readonly value: Expr;
}

export interface Assign {
  readonly kind: "assign";
  readonly variable: Variable;
  readonly value: Expr;
}

/** `value` has the type that a load of `place` has. 8- and 16-bit storage keeps the low bits. */
export interface Store {
  readonly kind: "store";
  readonly place: Place;
  readonly value: Expr;
}

export type AtomicOp = "add" | "sub" | "min" | "max" | "and" | "or" | "xor" | "exchange" | "compareExchange";

/** On `i32` and `u32` storage; `add` and `exchange` on `f32` too. */
export interface Atomic {
  readonly kind: "atomic";
  readonly op: AtomicOp;
  readonly place: Place;
  readonly value: Expr;
  /** For `compareExchange`. */
  readonly expected: Expr | undefined;
  /** Declared here, immutable, as the earlier value. */
  readonly result: Variable | undefined;
}

export interface If {
  readonly kind: "if";
  readonly condition: Expr;
  readonly whenTrue: readonly Statement[];
  readonly whenFalse: readonly Statement[];
}

export interface Label {
  readonly name: string;
}

/** Runs once. `return` and `continue` are breaks out of blocks. */
export interface Block {
  readonly kind: "block";
  readonly label: Label;
  readonly body: readonly Statement[];
  /** In a fused kernel that checks for faults, which of the launches this block is. */
  readonly part?: number;
}

/** Repeats until a break leaves it. */
export interface Loop {
  readonly kind: "loop";
  readonly label: Label;
  readonly body: readonly Statement[];
}

/** Counts an immutable `i32` from `from` while it is short of `to`. Both are evaluated once. */
export interface For {
  readonly kind: "for";
  readonly label: Label;
  readonly counter: Variable;
  readonly from: Expr;
  readonly to: Expr;
  /** A whole number other than zero. A negative step counts down while the counter is above `to`. */
  readonly step: number;
  readonly body: readonly Statement[];
}

/** Continues after the enclosing block or loop that has this label. */
export interface Break {
  readonly kind: "break";
  readonly label: Label;
}

/** The compiler has shown that all threads of a tile reach it together. */
export interface Barrier {
  readonly kind: "barrier";
  readonly fence: "all" | "global" | "tile";
  readonly site: Site | undefined;
}

/** Prints, or fails the launch. Only kernels compiled with checks have it. */
export interface Report {
  readonly kind: "report";
  readonly effect: "log" | "fault";
  readonly message: readonly (string | Expr)[];
  /** What joins the parts of the message: a space unless given. */
  readonly separator?: string;
  readonly site: Site | undefined;
}

export type Statement =
  Declare | Assign | Store | Atomic | If | Block | Loop | For | Break | Barrier | Report | TextureRead | TextureWrite;

/** A kernel for one rank, tile and pattern of captures. It is immutable, so caches may key on it. */
export interface Kernel {
  readonly name: string;
  /** The user's text: the kernel, then each helper that it inlined. */
  readonly sourceText: string;
  readonly rank: number;
  readonly tile: readonly number[] | undefined;
  /** Whether it was compiled for an accelerator that reports faults. */
  readonly checks: boolean;
  readonly params: readonly Param[];
  readonly buffers: readonly BufferMemory[];
  readonly scratch: readonly ScratchMemory[];
  /** The views over buffers. Views over scratch memory appear only in places. */
  readonly views: readonly View[];
  readonly textures: readonly TextureBinding[];
  readonly body: readonly Statement[];
}

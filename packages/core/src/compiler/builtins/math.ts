// `Math` and `Number`. Functions come from the math library, except those that keep integers integers.

import { f32 } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, MathFunction } from "../../ir/nodes.ts";
import { type LibraryFunction, type MathEntry, mathLibrary } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { arithmetic } from "../numbers/arithmetic.ts";
import { wrappingProduct } from "../numbers/bitwise.ts";
import { compareNumbers } from "../numbers/comparison.ts";
import { callMath, float, holds, isNumberIn, toFloat, truncated } from "../numbers/conversions.ts";
import { remainder } from "../numbers/division.ts";
import { asIntegers, integer, signedBits } from "../numbers/integers.ts";
import { range } from "../numbers/range.ts";
import { absolute, extreme, round, sign } from "../numbers/rounding.ts";
import { cast } from "../numbers/storage.ts";
import { makeList } from "../values/cell.ts";
import { type Builtin, boolean, isNumber, literal, type Num, type Value } from "../values/value.ts";
import { builtin, namespace, numeric } from "./builtin.ts";

type Members = [string, Value][];

/** One table of the math library, as the members of a namespace. */
export function libraryMembers(prefix: string, table: ReadonlyMap<string, MathEntry>): Members {
  return [...table].map(([name, entry]) => {
    const { parameters, defaults = [] }: LibraryFunction = "expand" in entry ? entry : entry[0]!;
    const least = parameters.length - defaults.length;
    const apply = (lowering: Lowering, ...given: Num[]) => {
      const args = [...given, ...defaults.slice(given.length - least).map(literal)];
      if ("expand" in entry) return callMath(lowering, entry, args);
      return makeList(
        lowering,
        entry.map((item) => callMath(lowering, item, args)),
      );
    };
    return [name, numeric(`${prefix}.${name}`, [least, parameters.length], apply)];
  });
}

/** The functions of `Math` that the compiler lowers itself, each with how many arguments it takes. */
export const mathOperators = {
  abs: [1, absolute],
  sign: [1, sign],
  floor: [1, (lowering, x) => round(lowering, "floor", x)],
  ceil: [1, (lowering, x) => round(lowering, "ceil", x)],
  trunc: [1, (lowering, x) => round(lowering, "trunc", x)],
  round: [1, (lowering, x) => round(lowering, "round", x)],
  sqrt: [1, squareRoot],
  fround: [1, (lowering, x) => cast(lowering, x, f32)],
  clz32: [1, leadingZeros],
  imul: [2, wrappingProduct],
  pow: [2, (lowering, x, y) => arithmetic(lowering, "**", x, y)],
  min: [Infinity, (lowering, ...all) => fold(all, Infinity, (a, b) => extreme(lowering, "min", a, b))],
  max: [Infinity, (lowering, ...all) => fold(all, -Infinity, (a, b) => extreme(lowering, "max", a, b))],
  hypot: [Infinity, hypotenuse],
} satisfies Record<string, [number, (lowering: Lowering, ...args: Num[]) => Num]>;

function fold(all: readonly Num[], ofNone: number, combine: (a: Num, b: Num) => Num): Num {
  return all.length === 0 ? literal(ofNone) : all.reduce((a, b) => combine(a, b));
}

function squareRoot(lowering: Lowering, x: Num): Num {
  return x.kind === "literal" ? literal(Math.sqrt(x.value)) : float(lowering, ir.unary("sqrt", toFloat(lowering, x)));
}

function leadingZeros(lowering: Lowering, x: Num): Num {
  if (x.kind === "literal") return literal(Math.clz32(x.value));
  return integer(lowering, ir.unary("clz", signedBits(truncated(lowering, x))), range(0, 32));
}

function hypotenuse(lowering: Lowering, ...sides: Num[]): Num {
  if (sides.length === 1) return absolute(lowering, sides[0]!);
  const hypot = mathLibrary.Math.get("hypot") as MathFunction;
  return fold(sides, 0, (a, b) => callMath(lowering, hypot, [a, b]) as Num);
}

function constantsOf(host: object): Members {
  return Object.entries(Object.getOwnPropertyDescriptors(host)).flatMap(
    ([name, { value }]): Members => (typeof value === "number" && name !== "length" ? [[name, literal(value)]] : []),
  );
}

export function mathNamespace(): Builtin {
  const operators = Object.entries(mathOperators).map(([name, [arity, apply]]): [string, Value] => [
    name,
    numeric(`Math.${name}`, arity === Infinity ? [0, arity] : arity, apply),
  ]);
  const random = builtin("Math.random", [0, Infinity], (lowering) =>
    lowering.fail(
      "A kernel cannot use Math.random. amp.random(seed, index) gives the same numbers on every accelerator.",
    ),
  );
  return namespace("Math", [
    ...constantsOf(Math),
    ...libraryMembers("Math", mathLibrary.Math),
    ...operators,
    ["random", random],
  ]);
}

export function numberNamespace(): Builtin {
  const isFiniteFloat = (x: Expr) => ir.lt(ir.unary("abs", x), Infinity);
  const isWholeFloat = (x: Expr) => ir.and(isFiniteFloat(x), ir.eq(ir.unary("trunc", x), x));
  const isSafeFloat = (x: Expr) => ir.and(isWholeFloat(x), ir.lt(ir.unary("abs", x), 2 ** 53));
  const tests = {
    isNaN: (x: Expr) => ir.ne(x, x),
    isFinite: isFiniteFloat,
    isInteger: isWholeFloat,
    isSafeInteger: isSafeFloat,
  };
  const members = Object.entries(tests).map(([name, test]): [string, Value] => [
    name,
    builtin(`Number.${name}`, [1, Infinity], (lowering, [given]) => {
      const passes = (x: Value): Expr => {
        if (!isNumber(x)) return ir.bool(false);
        if (x.kind === "literal") return ir.bool(Number[name as keyof typeof tests](x.value));
        const isWhole = x.kind === "integer" ? !x.nonFinite : x.kind === "captured" && x.asInteger() !== undefined;
        if (name === "isInteger" && isWhole) return ir.bool(true);
        const operands = name.endsWith("Integer") && x.kind === "float" && x.ratio && asIntegers(lowering, ...x.ratio);
        if (!operands) return lowering.let(test(toFloat(lowering, x)));
        const divides = compareNumbers(lowering, "eq", remainder(lowering, ...operands), literal(0));
        return lowering.let(ir.and(divides, ir.ne(operands[1].bits, 0)));
      };
      return boolean(lowering.select(isNumberIn(lowering, given!), holds(lowering, given!, passes), ir.bool(false)));
    }),
  ]);
  return { ...numeric("Number", 1, (_, x) => x), members: new Map([...constantsOf(Number), ...members]) };
}

// `amp`, a kernel's third parameter.

import * as elements from "../../elements/element-type.ts";
import { vectorConstructors } from "../../language/vector-operations.ts";
import { mathLibrary } from "../../math/library.ts";
import { arithmetic } from "../numbers/arithmetic.ts";
import { absolute, extreme, sign } from "../numbers/rounding.ts";
import { cast } from "../numbers/storage.ts";
import type { Builtin, Value } from "../values/value.ts";
import { atomicFunctions } from "./atomics.ts";
import { builtin, namespace, numeric } from "./builtin.ts";
import { abortFunction } from "./console.ts";
import { localArray } from "./local-arrays.ts";
import { libraryMembers } from "./math.ts";
import { constructVector } from "./vectors.ts";

let amp: Builtin | undefined;

export function ampNamespace(): Builtin {
  amp ??= namespace("amp", [
    ...libraryMembers("amp", mathLibrary.amp),
    ...functions().map((member): [string, Value] => [member.name.slice("amp.".length), member]),
  ]);
  return amp;
}

function functions(): Builtin[] {
  const { f32, f64, i32, u32, norm, unorm, u8, u8Clamped, i8, u16, i16 } = elements;
  const casts = [f32, f64, i32, u32, norm, unorm, u8, u8Clamped, i8, u16, i16].map((elementType) => ({
    ...numeric(`amp.${elementType.name}`, 1, (lowering, x) => cast(lowering, x, elementType)),
    elementType,
  }));
  const vectors = [...vectorConstructors].map(([name, elementType]) => ({
    ...builtin(`amp.${name}`, [0, Infinity], (lowering, args) => constructVector(lowering, name, elementType, args)),
    elementType,
  }));
  return [
    ...casts,
    ...vectors,
    ...atomicFunctions(),
    namespace("amp.fast", libraryMembers("amp.fast", mathLibrary.fast)),
    namespace("amp.precise", libraryMembers("amp.precise", mathLibrary.precise)),
    builtin("amp.localArray", 2, (lowering, [type, length]) => localArray(lowering, type!, length!)),
    abortFunction(),
    numeric("amp.abs", 1, absolute),
    numeric("amp.sign", 1, sign),
    numeric("amp.clamp", 3, (lowering, x, low, high) =>
      extreme(lowering, "min", extreme(lowering, "max", x, low), high),
    ),
    numeric("amp.mad", 3, (lowering, a, b, c) => arithmetic(lowering, "+", arithmetic(lowering, "*", a, b), c)),
  ];
}

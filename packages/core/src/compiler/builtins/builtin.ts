// Making the functions and namespaces that the compiler provides.

import type { ElementType } from "../../elements/element-type.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { present, toNumber } from "../numbers/conversions.ts";
import { count } from "../syntax/diagnostic.ts";
import { type Builtin, describe, type Num, type Reference, type Use, type Value } from "../values/value.ts";

/** An exact number of arguments, or the least and the most. */
export type Arity = number | readonly [number, number];

type Implementation = (lowering: Lowering, args: readonly Value[], use: Use) => Value;

export function builtin(name: string, arity: Arity, implementation: Implementation): Builtin {
  const [least, most] = typeof arity === "number" ? [arity, arity] : arity;
  return {
    kind: "builtin",
    name,
    call(lowering, args, use) {
      if (args.length < least || args.length > most) {
        const wanted = least === most ? "" : most === Infinity ? "at least " : `${least} to `;
        lowering.fail(
          `\`${name}\` takes ${wanted}${count(most === Infinity ? least : most, "argument")}, got ${args.length}.`,
        );
      }
      return implementation(lowering, args, use);
    },
  };
}

/** A function of numbers. As in JavaScript, it ignores extra arguments, so that `list.map(Math.abs)` works. */
export function numeric(name: string, arity: Arity, apply: (lowering: Lowering, ...args: Num[]) => Value): Builtin {
  const [least, most] = typeof arity === "number" ? [arity, arity] : arity;
  return builtin(name, [least, Infinity], (lowering, args) =>
    apply(lowering, ...args.slice(0, most).map((arg) => toNumber(lowering, arg))),
  );
}

/** A function that is bound to a value of this pass. */
export function method(
  name: string,
  arity: Arity,
  implementation: (args: readonly Value[], use: Use) => Value,
): Builtin {
  return { ...builtin(name, arity, (_, args, use) => implementation(args, use)), isTransient: true };
}

export function namespace(name: string, members: Iterable<readonly [string, Value]>): Builtin {
  return { kind: "builtin", name, members: new Map(members) };
}

/** A member that can be read but not assigned. */
export function fixedMember(lowering: Lowering, name: string, value: Value): Reference {
  return { read: () => value, write: () => lowering.fail(`\`${name}\` cannot be assigned.`) };
}

export function elementTypeIn(lowering: Lowering, given: Value, caller: string): ElementType {
  const value = present(lowering, given);
  if (value.kind === "builtin" && value.elementType) return value.elementType;
  return lowering.fail(
    `\`${caller}\` needs an element type, such as amp.f32, amp.vec3 or a captured one, got ${describe(value)}.`,
  );
}

/** The value of a whole number that has to be known now. Captures that it depends on become part of the kernel. */
export function knownInteger(lowering: Lowering, value: Value, what: string): number {
  const number = toNumber(lowering, value);
  let known: number | undefined;
  if (number.kind === "literal") known = number.value;
  else {
    const whole = number.kind === "captured" ? (number.asInteger() ?? number) : number;
    const expr = whole.kind === "integer" ? whole.bits : whole.kind === "float" ? whole.expr : whole.asFloat("f32");
    known = lowering.bindings.pin(expr, lowering.definitions);
  }
  if (known === undefined)
    lowering.fail(`${what} must be known before the launch: build it from literals and captures.`);
  if (!Number.isInteger(known)) lowering.fail(`${what} must be a whole number, got ${known}.`);
  return known;
}

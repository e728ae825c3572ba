// The only names that a kernel can use without declaring them.

import { literal, UNDEFINED, type Value } from "../values/value.ts";
import { consoleNamespace } from "./console.ts";
import { mathNamespace, numberNamespace } from "./math.ts";

let globals: Map<string, Value> | undefined;

export function globalNamed(name: string): Value | undefined {
  globals ??= new Map<string, Value>([
    ["Math", mathNamespace()],
    ["Number", numberNamespace()],
    ["console", consoleNamespace()],
    ["Infinity", literal(Infinity)],
    ["NaN", literal(NaN)],
    ["undefined", UNDEFINED],
  ]);
  return globals.get(name);
}

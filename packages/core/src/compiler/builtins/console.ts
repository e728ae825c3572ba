// `console.log`, `console.assert` and `amp.abort`. Without checks, only their arguments are evaluated.

import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { toFloat, toTruth } from "../numbers/conversions.ts";
import { asInteger } from "../numbers/integers.ts";
import { type Builtin, describe, text, UNDEFINED, type Value } from "../values/value.ts";
import { builtin, namespace } from "./builtin.ts";

type Part = string | Expr;

function reporter(name: string, report: (lowering: Lowering, args: readonly Value[]) => void): Builtin {
  const reportIfChecked = (lowering: Lowering, args: readonly Value[]) => {
    // The arguments count as used either way, so that every accelerator accepts the same kernels.
    if (lowering.checks) report(lowering, args);
    else lowering.block.collect(() => report(lowering, args));
    return UNDEFINED;
  };
  return { ...builtin(name, [0, Infinity], reportIfChecked), takesText: true };
}

function emit(lowering: Lowering, effect: "log" | "fault", values: readonly Value[]): void {
  const message = joined(
    values.map((value) => partsOf(lowering, value, 0)),
    " ",
  );
  lowering.block.emit({ kind: "report", effect, message, separator: "", site: lowering.site() });
}

export function consoleNamespace(): Builtin {
  const printers = ["log", "info", "debug", "warn", "error"].map((name): [string, Value] => [
    name,
    reporter(`console.${name}`, (lowering, args) => emit(lowering, "log", args)),
  ]);
  const assert = reporter("console.assert", (lowering, [condition = UNDEFINED, ...message]) => {
    const heading = text(message.length > 0 ? "Assertion failed:" : "Assertion failed.");
    lowering.block.if(lowering.not(toTruth(lowering, condition)), () => emit(lowering, "fault", [heading, ...message]));
  });
  return namespace("console", [...printers, ["assert", assert]]);
}

export function abortFunction(): Builtin {
  return reporter("amp.abort", (lowering, message) =>
    emit(lowering, "fault", [text(message.length > 0 ? "amp.abort:" : "amp.abort was called."), ...message]),
  );
}

function joined(items: readonly Part[][], separator: string): Part[] {
  return items.flatMap((parts, position) => (position === 0 ? parts : [separator, ...parts]));
}

const BRACKETS = { list: ["[", "]"], extent: ["(", ")"], vector: ["(", ")"], object: ["{ ", " }"] } as const;

function partsOf(lowering: Lowering, value: Value, depth: number): Part[] {
  switch (value.kind) {
    case "text":
      return value.parts.flatMap((part) => (typeof part === "string" ? [part] : partsOf(lowering, part, depth)));
    case "literal":
    case "absent":
      return [String(value.value)];
    case "boolean":
    case "float":
      return [value.expr];
    case "captured":
    case "integer": {
      const whole = asInteger(lowering, value);
      if (!whole) return [toFloat(lowering, value)];
      return [whole.shadow ? toFloat(lowering, whole) : whole.bits];
    }
    case "choice":
      return value.whenFalse.kind === "absent" ? partsOf(lowering, value.whenTrue, depth) : [describe(value)];
    case "compound": {
      if (depth > 4) return ["…"];
      const fields = [...value.fields.keys()].map((key) => [
        value.form === "object" ? `${key}: ` : "",
        ...partsOf(lowering, value.get(lowering, key)!, depth + 1),
      ]);
      const [open, close] = BRACKETS[value.form];
      return [open, ...joined(fields, ", "), close];
    }
    default:
      return [describe(value)];
  }
}

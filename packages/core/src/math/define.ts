// Makes a recipe into a `MathFunction`.

import { fitTo } from "../ir/evaluate.ts";
import type { MathFunction } from "../ir/nodes.ts";
import { Num } from "./num.ts";
import { runOnHost } from "./run-on-host.ts";

export interface LibraryFunction extends MathFunction {
  /** The values of the last parameters, where a call leaves them out. */
  readonly defaults?: readonly number[];
}

/** A function before a table gives it its name. `Host` is its signature in JavaScript. */
export interface Definition<Host> extends Omit<LibraryFunction, "name" | "host"> {
  readonly host: Host;
}

interface Details extends Partial<Pick<LibraryFunction, "parameters" | "result" | "shaderBuiltin">> {
  /** Without it the host runs the recipe, which must then have no loop. */
  readonly host?: MathFunction["host"];
  /** Whether the meaning in `f32` is not the meaning in `f64` rounded. */
  readonly dependsOnFormat?: boolean;
}

type Numbers<Args extends Num[]> = { [Position in keyof Args]: number };

/** Parameters and the result are floats unless `details` says otherwise. */
export function define<Args extends Num[]>(
  recipe: (...args: Args) => Num,
  details: Details & { readonly result: "bool" },
): Definition<(...args: Numbers<Args>) => boolean>;
export function define<Args extends Num[]>(
  recipe: (...args: Args) => Num,
  details?: Details,
): Definition<(...args: Numbers<Args>) => number>;
export function define(recipe: (...args: Num[]) => Num, details: Details = {}): Definition<MathFunction["host"]> {
  const { parameters = Array<"float">(recipe.length).fill("float"), result = "float", shaderBuiltin } = details;
  const expand: MathFunction["expand"] = (block, ...args) => recipe(...args.map((arg) => new Num(block, arg))).expr;
  const runIn = (float: "f32" | "f64") => {
    const types = parameters.map((type) => (type === "float" ? float : type));
    let run: ReturnType<typeof runOnHost> | undefined;
    return (...args: number[]) => {
      run ??= runOnHost(expand, types);
      const value = run(types.map((type, position) => fitTo[type](Number(args[position]))));
      return result === "bool" ? value === 1 : value;
    };
  };
  const hostSingle = details.dependsOnFormat ? runIn("f32") : undefined;
  return { parameters, result, host: details.host ?? runIn("f64"), hostSingle, expand, shaderBuiltin };
}

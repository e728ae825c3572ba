import {
  type Expr,
  type Guard,
  ir,
  type Load,
  type Memory,
  meaningOf,
  type Operation,
  operandsOf,
  type Place,
} from "@ampflow/core/internal";
import { type Code, call, literal, primary } from "./code.ts";
import { printOperation } from "./operators.ts";
import type { ShaderWriter } from "./shader-writer.ts";
import type { ThreadInputs } from "./thread-inputs.ts";
import type { WordArray } from "./word-array.ts";

/** A longer operand gets a line of its own, which keeps shaders legible and within WGSL's nesting limits. */
const LONGEST_OPERAND = 90;

/** Prints expressions, after writing any `let`s that they need. */
export class ExpressionPrinter {
  readonly #writer: ShaderWriter;
  readonly #inputs: ThreadInputs;
  readonly #arrays: ReadonlyMap<Memory, WordArray>;

  constructor(writer: ShaderWriter, inputs: ThreadInputs, arrays: ReadonlyMap<Memory, WordArray>) {
    this.#writer = writer;
    this.#inputs = inputs;
    this.#arrays = arrays;
  }

  print(expr: Expr): Code {
    switch (expr.kind) {
      case "constant":
        return literal(expr.type, expr.value);
      case "param":
        return this.#inputs.param(expr);
      case "coordinate":
        return this.#inputs.coordinate(expr);
      case "variable":
        return primary(this.#writer.names.of(expr));
      case "load":
        return this.#load(expr);
      default:
        return this.#operation(expr);
    }
  }

  arrayOf(place: Place): WordArray {
    return this.#arrays.get(place.view.memory)!;
  }

  address(place: Place): Code {
    const origin = this.#inputs.geometry(place.view.origin);
    const strides = place.view.strides.map((stride) => this.#inputs.geometry(stride));
    return this.#operand(ir.addressOf({ ...place, view: { ...place.view, origin, strides } }), "at");
  }

  holds(guards: readonly Guard[]): Code {
    const known = guards.map(({ index, extent }) => ({ index, extent: this.#inputs.geometry(extent) }));
    return this.#operand(ir.guardsHold(known), "inside");
  }

  #operand(expr: Expr, hint = "part"): Code {
    const code = this.print(expr);
    return code.text.length > LONGEST_OPERAND ? this.#writer.let(hint, code) : code;
  }

  #operation(expr: Operation): Code {
    const operands = operandsOf(expr).map((operand) => this.#operand(operand));
    const constants = operands.flatMap(({ constant }) => constant ?? []);
    if (constants.length === operands.length) return literal(expr.type, meaningOf(expr)(...constants));
    return printOperation(this.#writer, expr, operands);
  }

  #load({ place, type, steersBarrier }: Load): Code {
    const isInside = this.holds(place.guards);
    if (isInside.constant === 0) return literal(type, 0);
    const array = this.arrayOf(place);
    const address = this.address(place);
    if (isInside.constant === 1) {
      return steersBarrier ? array.loadUniformly(place.storage, address) : array.load(place.storage, address);
    }
    if (!steersBarrier) return array.loadIf(isInside, place.storage, address);

    const inside = this.#writer.share("inside", isInside);
    const value = array.loadUniformly(place.storage, call("select", literal("i32", 0), address, inside));
    return call("select", literal(type, 0), value, inside);
  }
}

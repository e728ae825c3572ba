// Evaluates expressions and performs effects for a whole gang, one operation at a time across all
// of its vectors. `gang-control.ts` decides which threads are running.

import {
  type Assign,
  type Atomic,
  type Coordinate,
  type Expr,
  ir,
  isInteger,
  type Memory,
  operandsOf,
  type Place,
  type Store,
} from "@ampflow/core/internal";
import type { Arrangement, Axes } from "../analysis/gang.ts";
import { type Addresses, THREAD, THREAD_COUNT } from "../lowering/addresses.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { atomic } from "./atomics.ts";
import type { Frame } from "./frame.ts";
import { InterleavedStores } from "./interleaved-stores.ts";
import { affine, type Lanes, partsOf, uniform, vector, vectorOf } from "./lanes.ts";
import { load } from "./loads.ts";
import { blend, intersect, isFull, type Mask } from "./masks.ts";
import { operate } from "./operate.ts";
import { scalarTypeOf } from "./scalar-operators.ts";
import type { Tally } from "./tallies.ts";
import { type GangValue, Variables } from "./variables.ts";

/** Where a gang is. All values are those of its first thread. */
export interface Position {
  readonly axes: Axes;
  coordinate(of: Exclude<Coordinate["of"], "extent">, axis: number): Value;
  /** `THREAD`, how far it moves from one row to the next, and `THREAD_COUNT`. */
  readonly thread: Value;
  readonly threadsInRow: number;
  readonly threads: number;
}

export interface GangContext {
  readonly frame: Frame;
  readonly addresses: Addresses;
  readonly arrangement: Arrangement;
  readonly position: Position;
  /** The spine's, in a phase of a tiled kernel. */
  readonly outer?: Variables;
  readonly tallies?: ReadonlyMap<Memory, Tally>;
}

const ADD = { kind: "binary", type: "i32", op: "add", left: ir.int(0), right: ir.int(0) } as const;

export class GangValues {
  readonly variables: Variables;
  readonly #context: GangContext;
  readonly #asm: Assembler;
  readonly #stores: InterleavedStores;

  constructor(context: GangContext) {
    this.#context = context;
    this.#asm = context.frame.asm;
    this.#stores = new InterleavedStores(this.#asm, context.frame.dump);
    this.variables = new Variables(this.#asm, context.arrangement, context.outer);
    const { thread, threadsInRow, threads } = context.position;
    this.variables.declare(THREAD, this.#spread(thread, 1, threadsInRow));
    this.variables.declare(THREAD_COUNT, this.#spread(this.#asm.code.int(threads), 0, 0));
  }

  evaluate(expr: Expr, mask: Mask): GangValue {
    const asm = this.#asm;
    switch (expr.kind) {
      case "constant":
        return this.#spread(asm.code.scalar(scalarTypeOf(expr.type), expr.value), 0, 0);
      case "param":
        return this.#spread(this.#context.frame.param(expr), 0, 0);
      case "variable":
        return this.variables.read(expr);
      case "coordinate":
        return this.#coordinate(expr);
      case "load":
        return this.#load(expr.place, mask);
      default: {
        const operands = operandsOf(expr).map((operand) => this.evaluate(operand, mask));
        return mask.map((_, n) =>
          operate(
            asm,
            expr,
            operands.map((operand) => operand[n]!),
          ),
        );
      }
    }
  }

  assign(statement: Assign, mask: Mask): void {
    const { variable, value } = statement;
    const isMasked = this.#context.arrangement.divergence.isMasked(statement);
    this.variables.assign(variable, isMasked ? this.#blended(statement, mask) : this.evaluate(value, mask));
  }

  store({ place, value }: Store, mask: Mask): void {
    const asm = this.#asm;
    const [addresses, guards] = [this.#address(place, mask), this.#guard(place, mask)];
    const values = this.evaluate(value, mask);
    for (const [n, running] of mask.entries()) {
      const [address, guard] = [addresses[n]!, guards?.[n]];
      const request = { storage: place.storage, address, value: values[n]!, active: running };
      if (!guard) this.#stores.store(request);
      else if (guard.kind === "uniform" && address.kind === "uniform") {
        const target = asm.code.op("select", address.first, this.#context.frame.dump, guard.first);
        this.#stores.store({ ...request, address: uniform(target) });
      } else this.#stores.store({ ...request, active: intersect(asm, running, vectorOf(asm, guard, "bool")) });
    }
  }

  /** Writes what `store` has held back. */
  flush(): void {
    this.#stores.flush();
  }

  atomic(statement: Atomic, mask: Mask): void {
    const asm = this.#asm;
    const [addresses, guards] = [this.#address(statement.place, mask), this.#guard(statement.place, mask)];
    const values = this.evaluate(statement.value, mask);
    const expected = statement.expected && this.evaluate(statement.expected, mask);
    const tally = this.#context.tallies?.get(statement.place.view.memory);
    const isScalar = this.#context.arrangement.gang.lanes === 1;
    const results = mask.map((running, n) => {
      const guard = guards?.[n] ?? uniform(asm.code.int(1));
      const active = isScalar ? guard : vector(intersect(asm, running, vectorOf(asm, guard, "bool")));
      return atomic(asm, {
        statement,
        address: addresses[n]!,
        value: values[n]!,
        expected: expected?.[n],
        active,
        tally,
      });
    });
    if (statement.result) this.variables.declare(statement.result, results);
  }

  /** The value that is `first` in the first thread, and goes up by these steps along lanes and rows. */
  #spread(first: Value, laneStep: number, rowStep: number): GangValue {
    const { code, integers } = this.#asm;
    const { lanes, vectors, rows } = this.#context.arrangement.gang;
    return Array.from({ length: vectors * rows }, (_, n) => {
      const offset = (n % vectors) * lanes * laneStep + Math.floor(n / vectors) * rowStep;
      return affine(offset === 0 ? first : integers.add(first, offset), code.int(lanes > 1 ? laneStep : 0));
    });
  }

  #coordinate({ of, axis }: Coordinate): GangValue {
    const { frame, position } = this.#context;
    if (of === "extent") return this.#spread(frame.extent(axis), 0, 0);
    const along = (direction: keyof Axes) => Number(of !== "tile" && axis === position.axes[direction]);
    return this.#spread(position.coordinate(of, axis), along("lane"), along("row"));
  }

  #address(place: Place, mask: Mask): GangValue {
    const { frame, addresses, position } = this.#context;
    const base = uniform(frame.baseOf(place.view.memory, position.threads));
    return this.evaluate(addresses.byteOffset(place), mask).map((offset) => operate(this.#asm, ADD, [base, offset]));
  }

  #guard({ guards }: Place, mask: Mask): GangValue | undefined {
    return guards.length === 0 ? undefined : this.evaluate(ir.guardsHold(guards), mask);
  }

  #load(place: Place, mask: Mask): GangValue {
    const guards = this.#guard(place, mask);
    const [isMasked, mayChange] = [!mask.every(isFull), this.#context.addresses.mayChange(place.view.memory)];
    if (mayChange) this.flush();
    return this.#address(place, mask).map((address, n) =>
      load(this.#asm, { storage: place.storage, address, guard: guards?.[n], isMasked, mayChange }),
    );
  }

  /** The variable's new value in running threads, and its old one in the rest. */
  #blended({ variable, value }: Assign, mask: Mask): GangValue {
    const asm = this.#asm;
    const { type } = variable;
    const earlier = this.variables.read(variable);
    const choose = (inside: GangValue, outside: GangValue): Lanes[] =>
      mask.map((running, n) =>
        vector(...blend(asm, running, partsOf(asm, inside[n]!, type), partsOf(asm, outside[n]!, type))),
      );

    if (!isInteger(type) || value.kind !== "binary" || value.op !== "add" || value.left !== variable) {
      return choose(this.evaluate(value, mask), earlier);
    }
    const increments = choose(this.evaluate(value.right, mask), this.evaluate(ir.int(0), mask));
    return increments.map((increment, n) => operate(asm, ADD, [earlier[n]!, increment]));
  }
}

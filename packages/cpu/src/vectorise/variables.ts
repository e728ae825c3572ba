// The kernel's variables across a gang. An immutable one is just its value. A mutable one gets
// cells, and only as many as its variation calls for: a loop counter has one scalar for the gang.

import type { ValueType, Variable } from "@ampflow/core/internal";
import type { Arrangement } from "../analysis/gang.ts";
import type { Step } from "../analysis/variation.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Cell, Value } from "../wasm/code.ts";
import { affine, type Lanes, laneOf, partsOf, vector } from "./lanes.ts";

/** One `Lanes` for each vector of the gang, row by row. */
export type GangValue = readonly Lanes[];

interface Storage {
  readonly step: Step;
  /** For each vector of the gang, the one whose cells it reads. */
  readonly owners: readonly number[];
  readonly cells: ReadonlyMap<number, readonly Cell[]>;
}

export class Variables {
  readonly #asm: Assembler;
  readonly #arrangement: Arrangement;
  /** Those of the scalar code around the gang. */
  readonly #outer: Variables | undefined;
  readonly #values = new Map<Variable, GangValue>();
  readonly #mutable = new Map<Variable, Storage>();

  constructor(asm: Assembler, arrangement: Arrangement, outer: Variables | undefined) {
    this.#asm = asm;
    this.#arrangement = arrangement;
    this.#outer = outer;
  }

  declare(variable: Variable, value: GangValue): void {
    if (!variable.mutable) {
      this.#values.set(variable, value);
      return;
    }
    const { gang, divergence } = this.#arrangement;
    const { lanes: step, rows } = divergence.of(variable);
    const owners = value.map((_, n) => {
      const column = n % gang.vectors;
      return (rows === 0 ? 0 : n - column) + (step === 0 ? 0 : column);
    });
    const allocate = (n: number) => this.#contents(value[n]!, variable.type, step).map((v) => this.#asm.code.cell(v));
    this.#mutable.set(variable, { step, owners, cells: new Map([...new Set(owners)].map((n) => [n, allocate(n)])) });
  }

  assign(variable: Variable, value: GangValue): void {
    const storage = this.#mutable.get(variable);
    if (!storage) {
      this.#outer!.assign(variable, value);
      return;
    }
    for (const [n, cells] of storage.cells) {
      const contents = this.#contents(value[n]!, variable.type, storage.step);
      for (const [part, cell] of cells.entries()) this.#asm.code.set(cell, contents[part]!);
    }
  }

  read(variable: Variable): GangValue {
    const { code } = this.#asm;
    const { vectors, rows } = this.#arrangement.gang;
    const storage = this.#mutable.get(variable);
    if (!storage) return this.#values.get(variable) ?? new Array(vectors * rows).fill(this.#outer!.read(variable)[0]);

    return storage.owners.map((owner) => {
      const contents = storage.cells.get(owner)!.map((cell) => code.get(cell));
      if (storage.step === "irregular") return vector(...contents);
      return affine(contents[0]!, storage.step === "strided" ? contents[1]! : code.int(storage.step));
    });
  }

  #contents(lanes: Lanes, type: ValueType, step: Step): readonly Value[] {
    const asm = this.#asm;
    if (step === "irregular") return partsOf(asm, lanes, type);
    const first = laneOf(asm, lanes, type, 0);
    return step === "strided" ? [first, asm.integers.sub(laneOf(asm, lanes, type, 1), first)] : [first];
  }
}

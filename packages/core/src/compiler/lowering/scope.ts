import type { Cell } from "../values/cell.ts";

/** A declared name. It has no cell until its declaration is reached. */
export interface Binding {
  cell: Cell | undefined;
  isConst: boolean;
}

export class Scope {
  readonly #parent: Scope | undefined;
  readonly #bindings = new Map<string, Binding>();

  constructor(parent: Scope | undefined, names: readonly string[] = []) {
    this.#parent = parent;
    for (const name of names) this.#bindings.set(name, { cell: undefined, isConst: false });
  }

  define(name: string, cell: Cell, isConst = false): void {
    this.#bindings.set(name, { cell, isConst });
  }

  own(name: string): Binding | undefined {
    return this.#bindings.get(name);
  }

  find(name: string): Binding | undefined {
    return this.#bindings.get(name) ?? this.#parent?.find(name);
  }
}

/** A map whose changes inside a scope are undone when the scope ends. */
export class ScopedMap<Key, Value> {
  readonly #entries = new Map<Key, Value | undefined>();
  readonly #undo: [Key, Value | undefined][] = [];

  get(key: Key): Value | undefined {
    return this.#entries.get(key);
  }

  set(key: Key, value: Value | undefined): void {
    this.#undo.push([key, this.#entries.get(key)]);
    this.#entries.set(key, value);
  }

  scope<Result>(run: () => Result): Result {
    const start = this.#undo.length;
    const result = run();
    while (this.#undo.length > start) this.#entries.set(...this.#undo.pop()!);
    return result;
  }
}

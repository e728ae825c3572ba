import type { AmpError } from "../errors.ts";

/** Something that ends once, well or with an error. Unlike a promise, it costs little and tells its listeners at once. */
export class Completion {
  isDone = false;
  error: AmpError | undefined = undefined;
  #listeners: (() => void)[] | undefined = undefined;

  static failed(error: AmpError): Completion {
    const completion = new Completion();
    completion.finish(error);
    return completion;
  }

  whenDone(listener: () => void): void {
    if (this.isDone) listener();
    else if (this.#listeners) this.#listeners.push(listener);
    else this.#listeners = [listener];
  }

  finish(error: AmpError | undefined): void {
    this.isDone = true;
    this.error = error;
    const listeners = this.#listeners;
    if (!listeners) return;
    this.#listeners = undefined;
    for (const listener of listeners) listener();
  }
}

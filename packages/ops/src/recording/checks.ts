import { type ArrayView, InvalidArgumentError, kernelFunction, type ScalarType } from "@ampflow/core";

/** A kernel function that makes the terminal fail. The two whole numbers go into the message. */
export type Report = (first: number, second: number) => void;

export type Describe = (first: number, second: number) => string;

/** Mistakes that only a kernel can notice, such as an index out of range. The first to be reported is kept. */
export class Checks {
  readonly #descriptions: Describe[] = [];
  /** The number of the failed check, or 0, and then its two numbers. */
  readonly #failure: ArrayView<ScalarType<"i32">, 1>;

  constructor(zeros: ArrayView<ScalarType<"i32">, 1>) {
    this.#failure = zeros;
  }

  add(describe: Describe): Report {
    const captures = { failure: this.#failure, check: this.#descriptions.push(describe) };
    return kernelFunction(captures, ({ failure, check }, amp) => (first: number, second: number) => {
      if (amp.atomicCompareExchange(failure, 0, 0, check) !== 0) return;
      failure[1] = first;
      failure[2] = second;
    });
  }

  /** Rejects if a kernel recorded so far reports a mistake. */
  async verify(): Promise<void> {
    const [check, first, second] = await this.#failure.read();
    if (check) throw new InvalidArgumentError(this.#descriptions[check - 1]!(first!, second!));
  }
}

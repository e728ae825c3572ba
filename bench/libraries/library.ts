import type { Input, Workload } from "../workloads/workload.ts";

/** A result, flat or in rows, as the library hands it over. */
export type Values = ArrayLike<number> | readonly ArrayLike<number>[];

/** A workload, ready to run in one library. */
export interface Job {
  /** Computes from inputs that the library already holds, and reads the result only when asked to. */
  resident(read?: boolean): Promise<Values | undefined>;
  /** Computes from typed arrays to typed arrays, which it need not return unless asked to. */
  hostToHost(read?: boolean): Promise<Values>;
  close(): unknown;
}

export interface Library {
  readonly name: string;
  /** Loads the library on first use. Gives nothing when it has no form of the workload. */
  open(workload: Workload, inputs: readonly Input[]): Promise<Job | undefined>;
}

/** The steps of a library that keeps arrays in memory of its own. */
interface Device<Held, Result> {
  upload(input: Input): Held;
  compute(inputs: Held[]): Result | Promise<Result>;
  finish(result: Result): unknown;
  download(result: Result): Promise<Values>;
  release(array: Held | Result): unknown;
  close?(): unknown;
}

export function deviceJob<Held, Result>(inputs: readonly Input[], device: Device<Held, Result>): Job {
  let held: Held[] | undefined;

  async function run(arrays: Held[], read: boolean): Promise<Values | undefined> {
    const result = await device.compute(arrays);
    const values = read ? await device.download(result) : void (await device.finish(result));
    await device.release(result);
    return values;
  }

  return {
    resident(read = false) {
      held ??= inputs.map(device.upload);
      return run(held, read);
    },
    async hostToHost() {
      const arrays = inputs.map(device.upload);
      const values = await run(arrays, true);
      await Promise.all(arrays.map(device.release));
      return values!;
    },
    async close() {
      await Promise.all(held?.map(device.release) ?? []);
      await device.close?.();
    },
  };
}

// WebGPU never throws for a failed call: it reports later, and meanwhile does nothing, which would
// read back as zeros. So every call is made inside scopes, and whatever relied on it awaits the verdict.

import { AmpError, KernelFaultError, OutOfMemoryError, UnsupportedFeatureError } from "@ampflow/core";

/** Resolves to what went wrong, if anything did. It never rejects. */
export type Verdict = Promise<AmpError | undefined>;

const ERROR_TYPES = {
  allocation: OutOfMemoryError,
  compilation: UnsupportedFeatureError,
  submission: KernelFaultError,
} as const;

type Activity = keyof typeof ERROR_TYPES;

/** The first is the likeliest cause of the others. */
const FILTERS = ["out-of-memory", "internal", "validation"] as const;

/** Runs `action`. `subject` completes the sentence "WebGPU could not ...". */
export function watchErrors<T>(device: GPUDevice, activity: Activity, subject: string, action: () => T): [T, Verdict] {
  for (const filter of FILTERS.toReversed()) device.pushErrorScope(filter);
  const popAll = () => Promise.all(FILTERS.map(() => device.popErrorScope().catch(() => null)));
  const describe = (detail: string) => `WebGPU could not ${subject}: ${detail.trim()}`;
  try {
    const result = action();
    const verdict = popAll().then((errors) => {
      const cause = errors.find(Boolean);
      const Type = errors[0] ? OutOfMemoryError : ERROR_TYPES[activity];
      return cause ? new Type(describe(cause.message), { cause }) : undefined;
    });
    return [result, verdict];
  } catch (cause) {
    void popAll();
    throw cause instanceof AmpError
      ? cause
      : new ERROR_TYPES[activity](describe(String((cause as Error)?.message ?? cause)), { cause });
  }
}

export async function firstError(verdicts: Iterable<Verdict>): Verdict {
  return (await Promise.all(verdicts)).find(Boolean);
}

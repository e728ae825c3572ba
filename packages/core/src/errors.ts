/** The stable identifier of each kind of {@link AmpError}. */
export type AmpErrorCode =
  | "KERNEL_COMPILE"
  | "INVALID_COMPUTE_DOMAIN"
  | "INVALID_ARGUMENT"
  | "UNSUPPORTED_FEATURE"
  | "OUT_OF_MEMORY"
  | "KERNEL_FAULT"
  | "ACCELERATOR_VIEW_REMOVED"
  | "ABORTED";

/** The base of every error that ampflow raises. Match on `code` or the class; messages may improve. */
export abstract class AmpError extends Error {
  /** Identifies the kind of error, and never changes between releases. */
  abstract readonly code: AmpErrorCode;
}

/** A kernel uses something outside the kernel language. The message shows the line and the fix. */
export class KernelCompileError extends AmpError {
  override readonly name = "KernelCompileError";
  readonly code = "KERNEL_COMPILE";
}

/** A compute domain is empty, has too many threads, or is not divided by its tile. */
export class InvalidComputeDomainError extends AmpError {
  override readonly name = "InvalidComputeDomainError";
  readonly code = "INVALID_COMPUTE_DOMAIN";
}

/** An argument has the wrong type, shape or state. Nothing was recorded. */
export class InvalidArgumentError extends AmpError {
  override readonly name = "InvalidArgumentError";
  readonly code = "INVALID_ARGUMENT";
}

/** The accelerator is absent, or lacks a feature or a limit that the request needs. */
export class UnsupportedFeatureError extends AmpError {
  override readonly name = "UnsupportedFeatureError";
  readonly code = "UNSUPPORTED_FEATURE";
}

/** The data does not fit in the accelerator's memory, even after evicting cached copies. */
export class OutOfMemoryError extends AmpError {
  override readonly name = "OutOfMemoryError";
  readonly code = "OUT_OF_MEMORY";
}

/** A command failed while it ran, or the `reference` accelerator caught a fault in a kernel. */
export class KernelFaultError extends AmpError {
  override readonly name = "KernelFaultError";
  readonly code = "KERNEL_FAULT";
}

/** The accelerator was lost or disposed of. `Accelerator.get()` opens a new one. */
export class AcceleratorViewRemovedError extends AmpError {
  override readonly name = "AcceleratorViewRemovedError";
  readonly code = "ACCELERATOR_VIEW_REMOVED";
}

/** A command was stopped by its `AbortSignal`. `cause` is the signal's reason. */
export class AbortedError extends AmpError {
  override readonly name = "AbortedError";
  readonly code = "ABORTED";
}

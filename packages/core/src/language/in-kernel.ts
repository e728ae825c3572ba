/**
 * A brand that exists only in types. A host class says what it becomes inside a kernel with
 * `declare readonly [inKernel]: KernelView<T, R>`.
 */
export declare const inKernel: unique symbol;

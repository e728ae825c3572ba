import type { ElementType } from "../elements/element-type.ts";

/**
 * A brand that exists only in types. A host class says what it becomes inside a kernel with
 * `declare readonly [inKernel]: KernelView<T, R>`.
 */
export declare const inKernel: unique symbol;

/** Stands for a `ReadonlyKernelView` in a brand. Unlike that, it lets a view of any rank pass for one of unknown rank. */
export interface ViewBrand<T extends ElementType, R extends number> {
  readonly elementType: T;
  readonly rank: R;
  readonly isView: true;
}

/** Stands for a `KernelView` in a brand. */
export interface WritableViewBrand<T extends ElementType, R extends number> extends ViewBrand<T, R> {
  readonly isWritable: true;
}

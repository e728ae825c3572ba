// What a kernel does whatever its arguments are.

import type { Kernel } from "../ir/nodes.ts";
import { forEachAccess, forEachExpression, forEachStatement } from "../ir/walk.ts";
import { memoise } from "../memoise.ts";

export interface Usage {
  readonly reads: boolean;
  readonly writes: boolean;
}

export interface KernelSummary {
  /** One for each of `kernel.views`. An atomic both reads and writes. */
  readonly views: readonly Usage[];
  /** One for each of `kernel.textures`. */
  readonly textures: readonly Usage[];
  /** Whether it may print or report a fault of its own, and so matters even if nobody reads what it writes. */
  readonly hasEffects: boolean;
  readonly usesDoubles: boolean;
}

export const summaryOf: (kernel: Kernel) => KernelSummary = memoise(summarise);

function summarise({ body, views, textures }: Kernel): KernelSummary {
  const read = new Set<object>();
  const written = new Set<object>();
  let hasEffects = false;
  let usesDoubles = textures.some(({ format }) => format.scalar === "f64");

  forEachAccess(body, ({ view }, access) => {
    if (access !== "store") read.add(view);
    if (access !== "load") written.add(view);
  });
  forEachStatement(body, (statement) => {
    if (statement.kind === "textureRead") read.add(statement.texture);
    if (statement.kind === "textureWrite") written.add(statement.texture);
    hasEffects ||= statement.kind === "report";
  });
  forEachExpression(body, ({ type }) => {
    usesDoubles ||= type === "f64";
  });

  const usageOf = (target: object) => ({ reads: read.has(target), writes: written.has(target) });
  return { views: views.map(usageOf), textures: textures.map(usageOf), hasEffects, usesDoubles };
}

// Makes the kernel of a finished lowering, with only the parameters and the data that it still uses.

import type { BufferMemory, Expr, Kernel, Param, ScratchMemory, Statement, View } from "../../ir/nodes.ts";
import type { TextureBinding } from "../../ir/texture-nodes.ts";
import { forEachAccess, forEachExpression, forEachStatement } from "../../ir/walk.ts";
import { simplify } from "../../passes/simplify/simplify.ts";
import type { Bindings } from "../captures/bindings.ts";
import type { Lowering, Setting } from "../lowering/lowering.ts";
import { withoutDeadCode } from "./dead-code.ts";
import { hoistEscapes } from "./escapes.ts";
import { inlineTemporaries } from "./temporaries.ts";
import { checkUniformity } from "./uniformity.ts";

export function assemble(lowering: Lowering, { rank, tile, checks }: Setting): Kernel {
  const body = inlineTemporaries(hoistEscapes(withoutDeadCode(lowering.block.statements)), lowering.temporaries);
  checkUniformity(body, lowering.barriers);
  const sources = [...lowering.sources];
  const heading = {
    name: sources[0]![1],
    sourceText: sources.map(([{ text }, name], k) => (k === 0 ? text : `// ${name}\n${text}`)).join("\n\n"),
    rank,
    tile,
    checks,
  };
  const withBody = (statements: readonly Statement[]) => ({
    ...heading,
    ...usedBy(statements, lowering.bindings),
    body: statements,
  });
  return withBody(simplify(withBody(body)).body);
}

function usedBy(body: readonly Statement[], bindings: Bindings) {
  const used = new Set<Expr | View | TextureBinding | BufferMemory>();
  const scratch = new Set<ScratchMemory>();
  const use = (...items: (Expr | View | TextureBinding | BufferMemory)[]) => {
    for (const item of items) used.add(item);
  };
  forEachExpression(body, (expr) => expr.kind === "param" && use(expr));
  forEachAccess(body, ({ view }) => {
    if (view.memory.kind === "buffer") use(view, view.memory, view.origin, ...view.extents, ...view.strides);
    else scratch.add(view.memory);
  });
  forEachStatement(body, (statement) => {
    if (statement.kind !== "textureRead" && statement.kind !== "textureWrite") return;
    use(statement.texture, statement.texture.buffer, ...statement.texture.extents);
    if (statement.kind === "textureRead" && statement.lookup.kind !== "get") use(...statement.lookup.sampler.border);
  });

  const kept = <T extends Param | View | TextureBinding | BufferMemory>(all: Map<T, unknown>) =>
    [...all.keys()].filter((item) => used.has(item));
  // Nothing outside the compiler has seen these objects yet, so their slots can still be closed up.
  const numbered = <T extends Param | BufferMemory>(items: T[]) =>
    items.map((item, slot) => Object.assign(item, { slot }));
  return {
    params: numbered(kept(bindings.params)),
    buffers: numbered(kept(bindings.buffers)),
    scratch: [...scratch],
    views: kept(bindings.views),
    textures: kept(bindings.textures),
  };
}

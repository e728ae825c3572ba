// Turns each counted loop into a plain one that tests at its end:
//
//   if (from < to) { trip = 0; loop { counter = from + trip * step; ...; if (++trip == trips) break } }
//
// `trip` is the same in every thread that is still in the loop, so the counter varies between
// threads only as `from` does, and counting trips cannot overflow.

import { BlockBuilder, type For, ir, rewriteStatements, type Statement } from "@ampflow/core/internal";

export function toPlainLoops(body: readonly Statement[]): Statement[] {
  return rewriteStatements(body, (statement) => (statement.kind === "for" ? lower(statement) : statement));
}

function lower(loop: For): readonly Statement[] {
  const block = new BlockBuilder();
  const [from, to] = [block.let("from", loop.from), block.let("to", loop.to)];
  const [low, high] = loop.step > 0 ? [from, to] : [to, from];
  const distance = ir.convert("u32", ir.sub(high, low));
  const stride = Math.abs(loop.step);

  block.if(ir.lt(low, high), () => {
    const trips = block.let("trips", stride === 1 ? distance : ir.add(ir.div(ir.sub(distance, 1), stride), 1));
    const trip = block.var("trip", ir.int(0));
    const body = block.collect(() => {
      block.emit({ kind: "declare", variable: loop.counter, value: ir.add(from, ir.mul(trip, loop.step)) });
      for (const statement of loop.body) block.emit(statement);
      block.assign(trip, ir.add(trip, 1));
      block.if(ir.eq(ir.convert("u32", trip), trips), () => block.break(loop.label));
    });
    block.emit({ kind: "loop", label: loop.label, body });
  });
  return block.statements;
}

// The four invariants of C++ AMP's cache directory, restated for a directory of bytes. A byte is dirty when
// its home has no valid copy.

import assert from "node:assert/strict";
import { arrivalsAt } from "../../src/planner/host-memory.ts";
import { contains, intersect, overlaps } from "../../src/planner/region.ts";

export function checkDirectory(source, model) {
  const { directory, whole } = source;
  const entries = directory.holders.map((holder) => ({ holder, region: directory.validIn(holder, [0, Infinity]) }));
  for (const [cell, expected] of model.entries()) {
    const bytes = [4 * cell, 4 * cell + 4];
    const holders = entries.filter(({ region }) => contains(region, bytes)).map(({ holder }) => holder);
    const isDirty = !holders.includes(source.home) && !holders.includes("zeros");

    if (isDirty) assert.equal(holders.length, 1, "(a) a dirty cell is valid in one place and only one");
    for (const holder of holders) {
      const value = valueIn(source, holder, bytes);
      if (value !== undefined) assert.equal(value, expected, "(b) every shared copy has the newest value");
    }
    const touching = entries.filter(({ region }) => overlaps(region, bytes));
    if (isDirty) assert.equal(touching.length, 1, "(c) whatever overlaps a dirty cell is cached in the same place");
  }
  for (const { holder, region } of entries) {
    if (typeof holder === "string" || region.length === 0) continue;
    assert.deepEqual(intersect(whole, region), region, "(d) shared copies lie inside the source");
    assert.ok(source.replicaOn(holder), "(d) a place that shares a region has room for it");
  }
}

/** What a holder has in a cell, where that can be seen now. */
function valueIn(source, holder, bytes) {
  if (holder === "zeros") return 0;
  if (holder === "host") {
    const span = source.onHost(bytes);
    return arrivalsAt(span).length > 0 ? undefined : new Int32Array(span.buffer, span.region[0], 1)[0];
  }
  const replica = source.replicaOn(holder);
  if (!replica?.block || !replica.isIdle(bytes) || !holder.backend.capabilities.supportsCpuSharedMemory)
    return undefined;
  const memory = holder.backend.share(replica.block.memory);
  return new DataView(memory.buffer, memory.byteOffset).getInt32(bytes[0], true);
}

import type { Source } from "../data/source.ts";
import { Hazards } from "../graph/hazards.ts";
import { DamageList } from "../planner/damage-list.ts";
import { EMPTY, type Region } from "../planner/region.ts";
import type { Device } from "./device.ts";
import type { Block } from "./memory-pool.ts";
import type { Queue } from "./queue.ts";

/** One source's place on one accelerator. It has memory from its first use until it is retired and its commands are submitted. */
export class Replica {
  readonly source: Source;
  readonly device: Device;
  readonly hazards: Hazards = new Hazards();
  /** What failures have spoilt, as of the last command to finish. */
  readonly damage: DamageList = new DamageList();
  block: Block | undefined = undefined;
  /** Once disposed of or evicted, it serves only the commands already recorded. */
  isRetired = false;
  /** The view that used it last, where its downloads go. */
  queue: Queue;
  /** The id of the last command to use it. */
  lastUse = 0;
  /** Counts of the commands that use it. */
  unsubmitted = 0;
  flushedAndUnfinished = 0;
  unfinishedWriters = 0;

  constructor(source: Source, queue: Queue) {
    this.source = source;
    this.device = queue.device;
    this.queue = queue;
  }

  /** The part of a region that the planner counts on finding here. */
  validPart(region: Region): Region {
    return this.isRetired ? EMPTY : this.source.directory.validIn(this.device, region);
  }

  /** Whether no unfinished command can be using these bytes. */
  isIdle(region: Region): boolean {
    return this.flushedAndUnfinished === 0 && !this.hazards.touches(region);
  }

  /** Tells the planner of the damage, once no command that might yet repair it is left. */
  reportDamage(): void {
    if (this.isRetired || this.unfinishedWriters > 0) return;
    for (const { region, error } of this.damage.items) this.source.directory.withdraw(this.device, region, error);
  }
}

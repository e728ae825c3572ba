import type { Launch } from "../compiler/launch.ts";
import type { AmpError } from "../errors.ts";
import type { Command } from "../graph/command.ts";
import type { Damage } from "../planner/damage-list.ts";
import type { Block } from "./memory-pool.ts";

/** What becomes at most one step of a batch: a command, or launches that were fused. */
export interface Job {
  readonly commands: readonly Command[];
  /** For a dispatch, until it has its step. */
  launch: Launch | undefined;
  /** The memory that its step uses, once it has one. */
  blocks?: readonly Block[];
  /** Why it failed as a whole. */
  error?: AmpError | undefined;
  /** The bytes of an upload that never reached the host. It still brings the others. */
  gaps?: readonly Damage[];
  /** Why some of its launches failed, by position. */
  partErrors?: (AmpError | undefined)[];
}

import { formatBytes, formatTime } from "../units.ts";

/** A cost that the program could avoid. */
export interface Advice {
  /** Stable between releases. New codes may be added. */
  readonly code: "repeated-upload" | "read-in-loop" | "kept-temporary" | "repeated-compile" | "strided-access";
  readonly title: string;
  /** What happened, with the particulars. */
  readonly message: string;
  /** What to do about it. */
  readonly remedy: string;
  /** The bytes moved or stored for nothing. */
  readonly bytes?: number;
  /** The time that the commands concerned took; the most that there is to gain. */
  readonly milliseconds?: number;
  /** The ids of the commands concerned. */
  readonly commands: readonly number[];
}

export function stakeOf({ bytes, milliseconds }: Advice): string {
  if (bytes !== undefined) return formatBytes(bytes);
  return milliseconds === undefined ? "not timed" : formatTime(milliseconds);
}

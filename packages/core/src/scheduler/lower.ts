// Turns a job into the step that a back end runs, finding its memory and its program on the way.

import type { Program, Step } from "../backend/backend.ts";
import { AbortedError, type AmpError } from "../errors.ts";
import type { Access, Command, Work } from "../graph/command.ts";
import type { Kernel } from "../ir/nodes.ts";
import { specialise } from "../passes/specialise.ts";
import { counterpart, packed, pairedRuns, runsOf } from "../planner/correspondence.ts";
import type { Damage } from "../planner/damage-list.ts";
import type { Parcel } from "../planner/host-memory.ts";
import type { Region } from "../planner/region.ts";
import type { Device } from "./device.ts";
import type { Job } from "./job.ts";
import type { Block } from "./memory-pool.ts";
import type { Replica } from "./replica.ts";

/** Returns nothing for a job that has nothing to run, and throws if its memory or its program cannot be had. */
export function lower(device: Device, job: Job, batch: number): Step | undefined {
  const { work, accesses, doom } = job.commands[0]!;
  job.error = doom ?? reasonNotToRun(work);
  if (job.error) return undefined;

  const blocks: Block[] = [];
  const memoryOf = ({ replica }: { readonly replica: Replica }) => {
    const block = device.memory.blockForBatch(replica, batch);
    blocks.push(block);
    job.blocks = blocks;
    return block.memory;
  };
  const access = accesses[0]!;

  switch (work.kind) {
    case "launch": {
      const { kernel, extent, args, sources } = specialise(job.launch!);
      const program = programFor(device, kernel, job.commands);
      const memories = sources.map((source) => memoryOf(accessTo(source, job.commands)));
      return { kind: "dispatch", program, extent, args, memories, signal: work.signal };
    }
    case "upload":
      job.gaps = gapsIn(work.parcel, access.written);
      return { kind: "upload", memory: memoryOf(access), runs: runsOf(access.written), bytes: work.parcel.bytes };
    case "download":
      return { kind: "download", memory: memoryOf(access), runs: runsOf(access.needs), bytes: work.bytes };
    case "clear":
      return { kind: "clear", memory: memoryOf(access), runs: runsOf(access.written) };
    case "copy": {
      const runs = pairedRuns(work.from, work.to);
      return { kind: "copy", source: memoryOf(access), destination: memoryOf(accesses.at(-1)!), runs };
    }
    case "synchronize":
    case "marker":
      return undefined;
  }
}

function gapsIn(parcel: Parcel, target: Region): Damage[] {
  return parcel.arrivals.flatMap((arrival) => {
    const { error } = arrival;
    return error ? { region: counterpart(arrival.missingFrom(parcel), packed(target), target), error } : [];
  });
}

function reasonNotToRun(work: Work): AmpError | undefined {
  if (work.kind !== "launch" || !work.signal?.aborted) return undefined;
  return abortError(work.label ?? work.launch.kernel.name, work.signal);
}

export function abortError(what: string, signal: AbortSignal): AbortedError {
  return new AbortedError(`${what} was aborted by its signal.`, { cause: signal.reason });
}

function accessTo(source: object, commands: readonly Command[]): Access {
  for (const { accesses } of commands)
    for (const access of accesses) if (access.replica.source === source) return access;
  throw new Error("A dispatch binds a source that none of its launches captured.");
}

function programFor(device: Device, kernel: Kernel, commands: readonly Command[]): Program {
  const known = device.programs.get(kernel);
  if (known) return known;
  const start = performance.now();
  const program = device.backend.compile(kernel);
  device.programs.set(kernel, program);
  device.counters.compiles++;
  device.reporter.compiled(program, kernel, commands, performance.now() - start);
  return program;
}

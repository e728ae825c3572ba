import type { JSX } from "preact";
import { roleOf, subtitleOf, titleOf } from "../../analysis/describe-command.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceCommand, TraceRegion } from "../../trace/format.ts";
import { formatBytes, formatNumber, formatTime } from "../../units.ts";
import { Icon, IconButton } from "../icon.tsx";
import type { Selection } from "../selection.ts";
import { Code } from "./code.tsx";
import { Reasons } from "./reasons.tsx";
import { RangeBar } from "./residency.tsx";
import { Tabs } from "./tabs.tsx";
import { tidySource } from "./tidy-source.ts";

export function Details(selection: Selection & { readonly selected: TraceCommand }): JSX.Element {
  const { index, selected: command, select } = selection;
  const role = roleOf(index, command);
  const listings = listingsOf(index, command);
  return (
    <>
      <div class="caption" data-role={role}>
        <Icon name={role} />
        <h2>{titleOf(index, command)}</h2>
        <IconButton icon="failed" label="Back to the overview" onClick={() => select(undefined)} />
      </div>
      <div class="scroll">
        <p class="facts">{factsOf(index, command).join(" · ")}</p>
        {command.callSite && <p class="call-site">{command.callSite}</p>}
        <Reasons {...selection} />
        <table class="accesses">
          <tbody>
            {command.reads.map((region) => (
              <Access verb="reads" region={region} index={index} />
            ))}
            {command.writes.map((region) => (
              <Access verb="writes" region={region} index={index} />
            ))}
          </tbody>
        </table>
        {Object.keys(listings).length > 0 && <Tabs label="Code" tabs={listings} />}
      </div>
    </>
  );
}

function factsOf(index: TraceIndex, command: TraceCommand): string[] {
  const batch = index.batchOf(command);
  const timing = index.stepOf(command)?.timing;
  const hasEnded = batch ? batch.end !== undefined : command.kind === "marker" || command.pruned || command.failed;
  const wasDirect = !batch && index.trace.transfers.some((transfer) => transfer.command === command.id);
  const facts = [
    `Step ${formatNumber(index.positionOf(command) + 1)}`,
    subtitleOf(index, command),
    !command.transfer && `on ${index.viewName(command.view)}`,
    timing && formatTime(timing.duration),
    wasDirect && "done as it was recorded",
    !hasEnded && !wasDirect && (batch ? "running" : "not submitted"),
  ];
  return facts.flatMap((fact) => fact || []);
}

interface AccessProps {
  readonly verb: "reads" | "writes";
  readonly region: TraceRegion;
  readonly index: TraceIndex;
}

function Access({ verb, region, index }: AccessProps): JSX.Element {
  return (
    <tr data-access={verb}>
      <th>{verb}</th>
      <td class="name">{index.sourceName(region.source)}</td>
      <td class="bar">
        <RangeBar region={region} source={index.sources.get(region.source)} />
      </td>
      <td class="amount">{formatBytes(region.bytes)}</td>
    </tr>
  );
}

function listingsOf(index: TraceIndex, command: TraceCommand): Record<string, JSX.Element> {
  const kernel = index.kernels.get(command.launch?.kernel ?? -1);
  const program = index.programOf(command);
  const listings: Record<string, JSX.Element> = {};
  if (kernel) {
    listings.Source = <Code text={tidySource(kernel.sourceText)} />;
    listings.IR = <Code text={kernel.ir} />;
  }
  if (program) {
    listings[index.fusionOf(command) ? "Fused IR" : "Optimised IR"] = <Code text={program.ir} />;
    listings[program.language === "wgsl" ? "WGSL" : "Generated"] = <Code text={program.listing} />;
  }
  return listings;
}

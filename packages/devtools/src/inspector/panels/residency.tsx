import type { JSX } from "preact";
import { isExact } from "../../analysis/byte-ranges.ts";
import { titleOf } from "../../analysis/describe-command.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceBytes, TraceCommand, TraceLocation, TraceResidency, TraceSource } from "../../trace/format.ts";
import { formatBytes, formatNumber, formatShape } from "../../units.ts";
import type { Selection } from "../selection.ts";

const MAX_ROWS = 100;

interface Row {
  readonly source: TraceSource;
  readonly residency: TraceResidency;
  readonly isTouched: boolean;
}

/** Which bytes of each live source are valid where, after the selected command or at the end. */
export function ResidencyTable({ index, selected }: Selection): JSX.Element {
  const rows = rowsAfter(index, selected);
  if (rows.length === 0) return <p class="hint">No data is alive here. Select a command that uses some.</p>;
  const locations: TraceLocation[] = ["host", ...index.accelerators.keys()];
  return (
    <table class="residency">
      <thead>
        <tr>
          <th colSpan={2}>{selected ? `After ${titleOf(index, selected)}` : "At the end"}</th>
          {locations.map((location) => (
            <th colSpan={2}>Valid on {index.locationName(location)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.slice(0, MAX_ROWS).map(({ source, residency, isTouched }) => (
          <tr data-touched={isTouched}>
            <th class="name">{index.sourceName(source.id)}</th>
            <td class="type">
              {source.elementType} [{formatShape(source.shape)}]
            </td>
            {locations.map((location) => {
              const region = residency.valid.find((valid) => valid.location === location) ?? { bytes: 0, ranges: [] };
              return [
                <td class="bar" data-role={location === "host" ? "copy" : "launch"}>
                  <RangeBar region={region} source={source} />
                </td>,
                <td class="amount">{formatBytes(region.bytes)}</td>,
              ];
            })}
          </tr>
        ))}
      </tbody>
      {rows.length > MAX_ROWS && <caption>and {formatNumber(rows.length - MAX_ROWS)} more sources</caption>}
    </table>
  );
}

/** The command's own sources come first. */
function rowsAfter(index: TraceIndex, command: TraceCommand | undefined): Row[] {
  const { reads = [], writes = [], time = Infinity } = command ?? {};
  const touched = new Set([...reads, ...writes].map(({ source }) => source));
  const rows = index.trace.sources.flatMap((source) => {
    const isTouched = touched.has(source.id);
    const isLive = isTouched || !source.released || source.released.time > time;
    const residency = isLive && index.residencyAfter(source.id, command);
    return residency ? { source, residency, isTouched } : [];
  });
  return rows.sort((a, b) => Number(b.isTouched) - Number(a.isTouched));
}

interface RangeBarProps {
  readonly region: TraceBytes;
  readonly source: TraceSource | undefined;
}

/** A source from its first byte to its last, with the region filled in: hatched, if it has gaps. */
export function RangeBar({ region, source }: RangeBarProps): JSX.Element {
  const percent = (bytes: number): string => `${(100 * bytes) / (source?.bytes || region.bytes)}%`;
  const spans = region.ranges.map(([start, end]) => `${formatNumber(start)}–${formatNumber(end - 1)}`).join(", ");
  const description = spans ? `${isExact(region) ? "bytes" : "some of bytes"} ${spans}` : "no bytes";
  return (
    <span class="ranges" role="img" aria-label={description} title={description} data-hatched={!isExact(region)}>
      {region.ranges.map(([start, end]) => (
        <i style={{ left: percent(start), width: percent(end - start) }} />
      ))}
    </span>
  );
}

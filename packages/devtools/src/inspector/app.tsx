import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { TraceIndex } from "../analysis/trace-index.ts";
import type { Trace } from "../trace/format.ts";
import { formatBytes, formatCount, formatTime } from "../units.ts";
import { GraphPanel } from "./graph/graph-panel.tsx";
import { Header, type Theme } from "./header.tsx";
import { AdviceList } from "./panels/advice-list.tsx";
import { Details } from "./panels/details.tsx";
import { Overview } from "./panels/overview.tsx";
import { ResidencyTable } from "./panels/residency.tsx";
import { Tabs } from "./panels/tabs.tsx";
import type { Selection } from "./selection.ts";
import { Timeline } from "./timeline/timeline.tsx";

export interface AppProps {
  readonly trace: Trace;
  readonly theme?: Theme | undefined;
  readonly status?: string | undefined;
}

export function App({ trace, theme: initialTheme, status }: AppProps): JSX.Element {
  const index = useMemo(() => new TraceIndex(trace), [trace]);
  const [theme, setTheme] = useState(initialTheme);
  const [selectedId, setSelectedId] = useState<number>();
  const root = useRef<HTMLDivElement>(null);
  const selected = index.command(selectedId ?? -1);
  const selection: Selection = { index, selected, select: (command) => setSelectedId(command?.id) };

  function onKeyDown(event: KeyboardEvent): void {
    const search = root.current!.querySelector("input")!;
    if (event.target === search) return;
    if (event.key === "Escape") setSelectedId(undefined);
    if (event.key === "/") {
      event.preventDefault();
      search.select();
    }
  }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: shortcuts for the controls inside
    <div class="inspector" data-theme={theme} ref={root} tabIndex={-1} onKeyDown={onKeyDown}>
      <Header trace={trace} status={status} theme={theme} setTheme={setTheme} />
      {trace.truncated && <Truncation {...trace.truncated} />}
      <div class="panels">
        <GraphPanel {...selection} />
        <section class="panel details" aria-label="Details">
          {selected ? <Details {...selection} selected={selected} /> : <Overview {...selection} />}
        </section>
        <section class="panel history">
          <Tabs
            label="History"
            tabs={{ Timeline: <Timeline {...selection} />, Data: <ResidencyTable {...selection} /> }}
          />
        </section>
        <AdviceList {...selection} />
      </div>
    </div>
  );
}

function Truncation({ time, maxBytes, droppedCommands }: NonNullable<Trace["truncated"]>): JSX.Element {
  return (
    <p class="notice" role="status">
      This trace reached its limit of {formatBytes(maxBytes)} after {formatTime(time)}. It leaves out what happened
      later, including {formatCount(droppedCommands, "command")}.
    </p>
  );
}

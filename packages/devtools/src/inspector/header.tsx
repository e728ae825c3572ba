import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { totalsOf } from "../analysis/totals.ts";
import type { Trace } from "../trace/format.ts";
import { formatBytes, formatNumber } from "../units.ts";
import { Icon, IconButton } from "./icon.tsx";

export type Theme = "light" | "dark";

interface HeaderProps {
  readonly trace: Trace;
  readonly status: string | undefined;
  readonly theme: Theme | undefined;
  readonly setTheme: (theme: Theme) => void;
}

export function Header({ trace, status, theme, setTheme }: HeaderProps): JSX.Element {
  const totals = useMemo(() => totalsOf(trace), [trace]);
  const figures = {
    launches: formatNumber(totals.launches),
    dispatches: formatNumber(totals.dispatches),
    submits: formatNumber(totals.submits),
    compiles: formatNumber(totals.compiles),
    uploaded: formatBytes(totals.bytesUploaded),
    downloaded: formatBytes(totals.bytesDownloaded),
  };
  const isDark = (): boolean => (theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches);

  return (
    <header>
      <span class="brand">
        <Icon name="logo" />
        ampflow
      </span>
      <h1>{trace.title}</h1>
      {status && (
        <span class="status" role="status" data-running={status === "running"}>
          {status}
        </span>
      )}
      <dl class="totals">
        {Object.entries(figures).map(([name, figure]) => (
          <div key={name} data-total={name}>
            <dt>{name}</dt>
            <dd>{figure}</dd>
          </div>
        ))}
      </dl>
      <IconButton icon="theme" label="Switch theme" onClick={() => setTheme(isDark() ? "light" : "dark")} />
    </header>
  );
}

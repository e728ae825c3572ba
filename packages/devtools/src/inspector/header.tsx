import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { totalsOf } from "../analysis/totals.ts";
import type { Trace } from "../trace/format.ts";
import { formatBytes, formatCount } from "../units.ts";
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
    launches: formatCount(totals.launches, "launch"),
    dispatches: formatCount(totals.dispatches, "dispatch"),
    submits: formatCount(totals.submits, "submission"),
    compiles: formatCount(totals.compiles, "compile"),
    uploaded: `${formatBytes(totals.bytesUploaded)} uploaded`,
    downloaded: `${formatBytes(totals.bytesDownloaded)} downloaded`,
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
            <dt>{figure.split(" ").at(-1)}</dt>
            <dd>{figure.split(" ").slice(0, -1).join(" ")}</dd>
          </div>
        ))}
      </dl>
      <IconButton icon="theme" label="Switch theme" onClick={() => setTheme(isDark() ? "light" : "dark")} />
    </header>
  );
}

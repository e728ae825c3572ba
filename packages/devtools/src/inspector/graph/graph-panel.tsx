import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { GraphMode } from "../../analysis/command-graph.ts";
import { type Role, titleOf } from "../../analysis/describe-command.ts";
import type { TraceCommand } from "../../trace/format.ts";
import { formatNumber } from "../../units.ts";
import { Icon, IconButton } from "../icon.tsx";
import { type Selection, selectNext } from "../selection.ts";
import { SceneView } from "./scene.tsx";
import { searchOver } from "./search.ts";
import { ModeSwitch, SearchBox, ViewPicker } from "./toolbar.tsx";
import { type PagedGraph, usePagedGraph, useScene } from "./use-graph.ts";
import { Viewport } from "./viewport.tsx";

const LEGEND: readonly (readonly [Role, string])[] = [
  ["launch", "launch"],
  ["fused", "fused"],
  ["inserted", "inserted copy"],
  ["copy", "your copy"],
  ["pruned", "pruned"],
];

export function GraphPanel(selection: Selection): JSX.Element {
  const { index, selected, select } = selection;
  const [chosenMode, setChosenMode] = useState<GraphMode>("run");
  const [chosenView, setChosenView] = useState<number>();
  const [query, setQuery] = useState("");

  // Another panel may select a command that the chosen graph lacks.
  const mode = selected?.inserted ? "run" : chosenMode;
  const view = chosenView !== undefined && index.views.has(chosenView) ? (selected?.view ?? chosenView) : undefined;
  const paged = usePagedGraph(index, mode, view);
  const { graph, pages, commands } = paged;
  const pageNumber = usePageNumber(paged, selected);
  const scene = useScene(index, graph, pages[pageNumber]!, selected);
  const search = useMemo(() => searchOver(index, commands), [index, commands]);
  const found = useMemo(() => (query.trim() ? search(query) : undefined), [search, query]);
  const matches = useMemo(() => found && new Set(found), [found]);

  function setMode(next: GraphMode): void {
    if (selected?.inserted && next === "recorded") select(undefined);
    setChosenMode(next);
  }

  function setView(next: number | undefined): void {
    if (next !== undefined && next !== selected?.view) select(undefined);
    setChosenView(next);
  }

  const turnPage = (by: number): void => select(pages.at((pageNumber + by) % pages.length)!.commands[0]);
  const keys = {
    ...movementKeys(selection, paged),
    PageUp: () => turnPage(-1),
    PageDown: () => turnPage(1),
    r: () => setMode(mode === "run" ? "recorded" : "run"),
  };

  return (
    <section class="panel graph" aria-label="Graph">
      <div class="toolbar">
        <ModeSwitch mode={mode} setMode={setMode} />
        <ViewPicker index={index} view={view} setView={setView} />
        {pages.length > 1 && (
          <span class="pager">
            <IconButton icon="previous" label="Previous page" onClick={() => turnPage(-1)} />
            page {formatNumber(pageNumber + 1)} of {formatNumber(pages.length)}
            <IconButton icon="next" label="Next page" onClick={() => turnPage(1)} />
          </span>
        )}
        <SearchBox query={query} setQuery={setQuery} found={found} {...selection} />
      </div>
      <Viewport scene={scene} sceneName={`${mode} ${view} ${pageNumber}`} selectedId={selected?.id} keys={keys}>
        <SceneView scene={scene} matches={matches} {...selection} />
      </Viewport>
      {commands.length === 0 && <p class="empty">No commands have been recorded.</p>}
      <ul class="legend">
        {LEGEND.map(([role, name]) => (
          <li data-role={role}>
            <Icon name={role} />
            {name}
          </li>
        ))}
      </ul>
      <span class="spoken" aria-live="polite">
        {selected && titleOf(index, selected)}
      </span>
    </section>
  );
}

/** The page with the selected command, or else the one shown last. */
function usePageNumber({ pages }: PagedGraph, selected: TraceCommand | undefined): number {
  const shown = useRef(0);
  const holding = selected ? pages.findIndex((page) => page.commands.includes(selected)) : -1;
  shown.current = holding >= 0 ? holding : Math.min(shown.current, pages.length - 1);
  return shown.current;
}

function movementKeys(selection: Selection, { graph, commands }: PagedGraph): Record<string, () => void> {
  const { selected, select } = selection;
  const feeders = (command: TraceCommand): TraceCommand[] =>
    graph.dependencies.get(command)?.flatMap((one) => (one.source === undefined ? [] : one.command)) ?? [];
  return {
    ArrowDown: () => selectNext(selection, commands),
    ArrowUp: () => selectNext(selection, commands, -1),
    ArrowLeft: () => selected && select(feeders(selected)[0] ?? selected),
    ArrowRight: () => selected && select(commands.find((command) => feeders(command).includes(selected)) ?? selected),
    Home: () => select(commands[0]),
    End: () => select(commands.at(-1)),
  };
}

import type { JSX } from "preact";
import type { GraphMode } from "../../analysis/command-graph.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceCommand } from "../../trace/format.ts";
import { formatCount, formatNumber } from "../../units.ts";
import { handleKey } from "../gestures.ts";
import { Icon } from "../icon.tsx";
import { type Selection, selectNext } from "../selection.ts";

interface ModeSwitchProps {
  readonly mode: GraphMode;
  readonly setMode: (mode: GraphMode) => void;
}

export function ModeSwitch({ mode, setMode }: ModeSwitchProps): JSX.Element {
  return (
    <div class="switch">
      {(["recorded", "run"] as const).map((option) => (
        <button type="button" aria-pressed={option === mode} onClick={() => setMode(option)}>
          As {option}
        </button>
      ))}
    </div>
  );
}

interface ViewPickerProps {
  readonly index: TraceIndex;
  readonly view: number | undefined;
  readonly setView: (view: number | undefined) => void;
}

export function ViewPicker({ index, view, setView }: ViewPickerProps): JSX.Element {
  const { views, accelerators } = index.trace;
  if (views.length < 2) return <span class="accelerator">{accelerators[0]?.description}</span>;
  return (
    <select
      aria-label="Accelerator view"
      value={view ?? ""}
      onChange={({ currentTarget: { value } }) => setView(value ? Number(value) : undefined)}
    >
      <option value="">All views</option>
      {views.map(({ id }) => (
        <option value={id}>{index.viewName(id)}</option>
      ))}
    </select>
  );
}

interface SearchBoxProps extends Selection {
  readonly query: string;
  readonly setQuery: (query: string) => void;
  readonly found: readonly TraceCommand[] | undefined;
}

export function SearchBox({ query, setQuery, found, ...selection }: SearchBoxProps): JSX.Element {
  const position = found && selection.selected ? found.indexOf(selection.selected) : -1;
  const onKeyDown = (event: KeyboardEvent): void =>
    handleKey(event, {
      Enter: () => selectNext(selection, found ?? [], event.shiftKey ? -1 : 1),
      Escape: () => setQuery(""),
    });
  return (
    <label class="search">
      <Icon name="search" />
      <input
        aria-label="Search commands"
        placeholder="Search"
        spellcheck={false}
        value={query}
        onInput={(event) => setQuery(event.currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      {found ? (
        <output>
          {position >= 0 && `${formatNumber(position + 1)} of `}
          {formatCount(found.length, "match")}
        </output>
      ) : (
        <kbd>/</kbd>
      )}
    </label>
  );
}

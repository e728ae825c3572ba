import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { stakeOf } from "../../advice/advice.ts";
import { adviceFor } from "../../advice/rules.ts";
import { formatNumber } from "../../units.ts";
import { type Selection, selectNext } from "../selection.ts";

const MAX_SHOWN = 50;

export function AdviceList(selection: Selection): JSX.Element {
  const { index } = selection;
  const advice = useMemo(() => adviceFor(index), [index]);
  return (
    <section class="panel advice" aria-label="Advice">
      <div class="caption">
        <h2>Advice</h2>
        {advice.length > 0 && <span class="count">{formatNumber(advice.length)}</span>}
      </div>
      <div class="scroll">
        {advice.length === 0 && <p class="hint">None: no avoidable transfer, store, wait or compile was found.</p>}
        {advice.slice(0, MAX_SHOWN).map((piece) => (
          <button type="button" class="card" onClick={() => selectNext(selection, index.commands(piece.commands))}>
            <span class="tag">{stakeOf(piece)}</span>
            <b>{piece.title}</b>
            <span>{piece.message}</span>
            <span class="remedy">{piece.remedy}</span>
          </button>
        ))}
        {advice.length > MAX_SHOWN && <p class="hint">and {formatNumber(advice.length - MAX_SHOWN)} smaller ones</p>}
      </div>
    </section>
  );
}

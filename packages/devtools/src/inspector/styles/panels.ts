/** The details, the advice, the timeline and the table of data. */
export const PANEL_STYLES = /* css */ `
.facts { color: var(--muted); }
.call-site { margin-top: -8px; font: 11.5px/1.5 var(--mono); color: var(--muted); user-select: all; }
.callout, .card { padding: 8px 12px; border-radius: 8px; background: var(--tint); box-shadow: inset 0 0 0 1px color-mix(in srgb, var(--tone) 22%, transparent); }
.link { color: var(--tone); }
.link:hover { text-decoration: underline; }

table { width: 100%; border-collapse: collapse; overflow-wrap: normal; }
th { font-weight: 400; text-align: start; color: var(--muted); }
td, th { padding: 2px 12px 2px 0; white-space: nowrap; }
table .name { max-width: 160px; font: 12px var(--mono); color: var(--text); }
.amount { font-size: 12px; font-variant-numeric: tabular-nums; text-align: end; white-space: nowrap; color: var(--muted); }
.accesses .bar { width: 100%; }
.accesses .amount { padding-right: 0; }
.ranges { position: relative; display: block; min-width: 60px; height: 7px; overflow: hidden; border-radius: 4px; background: var(--line); }
.ranges i { position: absolute; height: 100%; min-width: 3px; background: var(--tone); }
.ranges[data-hatched="true"] i { background: repeating-linear-gradient(135deg, var(--tone) 0 2px, transparent 2px 4px); }

.code { padding: 10px 0 4px; overflow-x: auto; font: 11.5px/1.6 var(--mono); tab-size: 2; }
.code .keyword { color: var(--violet); }
.code .type { color: var(--teal); }
.code .number { color: var(--amber); }
.code .comment { color: var(--muted); }

.ranking { display: grid; grid-template-columns: minmax(0, 1fr); gap: 3px; margin-bottom: 6px; }
.ranking h3 { font-size: 12px; font-weight: 500; color: var(--muted); }
.ranking button { position: relative; display: flex; align-items: center; justify-content: space-between; gap: 12px; height: 25px; padding: 0 10px; border-radius: 6px; background: var(--ground); }
.ranking button:hover, .card:hover { box-shadow: inset 0 0 0 1px var(--tone); }
.ranking i { position: absolute; inset: 0 auto 0 0; border-radius: 6px; background: var(--wash); opacity: 0.24; }

.advice .caption { height: 38px; }
.count { padding: 0 7px; border-radius: 9px; font-size: 12px; font-weight: 600; color: var(--surface); background: var(--tone); }
.card b, .card span { display: block; }
.card b ~ span { font-size: 12px; color: var(--muted); }
.card b ~ .remedy { margin-top: 3px; color: var(--text); }

.timeline { position: relative; display: flex; flex-direction: column; gap: 3px; min-height: 100%; padding: 26px 16px 10px; user-select: none; touch-action: pan-y; }
.timeline h3 { font-size: 12px; }
.axis { position: absolute; inset: 5px 16px 10px 108px; pointer-events: none; }
.tick, .cursor { position: absolute; height: 100%; }
.tick { padding-left: 5px; border-left: 1px solid var(--line); font-size: 10.5px; white-space: nowrap; color: var(--muted); }
.cursor { z-index: 2; top: 18px; height: calc(100% - 18px); border-left: 1px dashed var(--text); }
.lane { display: flex; flex: none; height: 19px; font-size: 12px; }
.lane .name { flex: none; width: 92px; color: var(--muted); }
.lane small { display: block; font-size: 11px; color: var(--text); }
.lane[data-lane="memory"] { flex: 1 0 36px; margin-top: 3px; }
.track { position: relative; flex: 1; min-width: 0; overflow: visible; }
.track .area { fill: var(--tone); opacity: 0.16; }
.track .line { fill: none; stroke: var(--tone); stroke-width: 1.5; vector-effect: non-scaling-stroke; }
.activity {
  position: absolute; height: 100%; min-width: 3px; overflow: hidden; border-radius: 3px;
  font-size: 11px; text-indent: 6px; text-overflow: ellipsis; white-space: nowrap;
  background: color-mix(in srgb, var(--wash) 36%, var(--surface)); box-shadow: inset 2px 0 var(--tone);
}
.activity[data-hatched="true"] { background: var(--hatching); }
.activity[aria-pressed="true"] { z-index: 1; outline: 1.5px solid var(--text); }

.residency { width: calc(100% - 20px); margin: 6px 4px 10px 16px; font-size: 12px; }
.residency caption { caption-side: bottom; text-align: start; color: var(--muted); }
.residency .type { color: var(--muted); }
.residency .bar { width: 26%; }
.residency .amount { text-align: start; }
.residency [data-touched="true"] .name { font-weight: 700; }
.residency [data-touched="false"] .bar { opacity: 0.55; }
`;

/** The graph and its toolbar. The heights of a fused box's parts match those in `graph/layout.ts`. */
export const GRAPH_STYLES = /* css */ `
.toolbar { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 14px; padding: 7px 12px; border-bottom: 1px solid var(--line); }
.switch { display: flex; padding: 2px; border-radius: 8px; background: var(--ground); box-shadow: inset 0 0 0 1px var(--line); }
.switch button { padding: 3px 12px; border-radius: 6px; font-weight: 500; color: var(--muted); }
.switch [aria-pressed="true"] { color: var(--text); background: light-dark(white, var(--line)); box-shadow: 0 1px 3px #0003; }
.accelerator { flex: 1; color: var(--muted); }
.pager { display: flex; align-items: center; gap: 4px; font-variant-numeric: tabular-nums; }
select, .search { height: 29px; padding: 0 8px; border: 1px solid var(--line); border-radius: 8px; background: var(--ground); }
.search { display: flex; align-items: center; gap: 7px; width: 260px; margin-left: auto; }
.search:focus-within { border-color: var(--blue); }
.search input { flex: 1; min-width: 0; outline: none; }
.search output { font-size: 12px; white-space: nowrap; color: var(--muted); }

.stage { position: relative; flex: 1; }
.viewport {
  position: absolute; inset: 0; overflow: clip; cursor: grab; touch-action: none; user-select: none;
  background: radial-gradient(var(--line) 1px, transparent 1.2px) 0 0 / 20px 20px var(--ground);
}
.viewport:has([aria-pressed="true"]):focus-visible { outline-width: 1px; outline-offset: -1px; }
.camera { position: absolute; transform-origin: 0 0; }
.zoom { position: absolute; right: 12px; bottom: 12px; padding: 2px; border: 1px solid var(--line); border-radius: 8px; background: var(--surface); }
.legend { display: flex; flex-wrap: wrap; column-gap: 18px; padding: 5px 16px; font-size: 11.5px; color: var(--muted); background: var(--ground); }
.legend li { display: flex; align-items: center; gap: 6px; }
.legend .icon { width: 14px; height: 14px; }
.empty { position: absolute; inset: 50% 0 auto; text-align: center; color: var(--muted); }

.scene { position: relative; }
.box, .edges { position: absolute; overflow: visible; }
.edge { color: var(--wire); }
.edge[data-active="true"] { color: var(--text); }
.edge .line { fill: none; stroke: currentColor; stroke-width: 1.4; }
.edge[data-order-only="true"] .line { stroke-dasharray: 2 4; stroke-linecap: round; }
.edge .arrow { fill: currentColor; }
.edge text {
  font: 11px var(--mono); text-anchor: middle; dominant-baseline: central;
  fill: var(--muted); stroke: var(--ground); stroke-width: 6; stroke-linejoin: round; paint-order: stroke;
}

.node, .fused, .loop { width: 100%; height: 100%; border: 1px solid var(--rim); border-radius: 10px; background: var(--tint); }
.node { display: grid; grid-template-columns: auto minmax(0, 1fr) auto; place-content: center; align-items: center; column-gap: 8px; padding: 0 10px; line-height: 1.3; }
.node .icon { grid-row: span 2; }
.node .title { font-weight: 600; }
.node .subtitle { grid-column: 2 / 4; font-size: 11px; color: var(--muted); }
.node[data-role="inserted"] { padding: 0 14px; border-radius: 23px; }
.node[data-role="pruned"] { border: 1px dashed var(--wire); background: var(--ground); color: var(--muted); }
.node[data-role="pruned"] .title { text-decoration: line-through; font-weight: 400; }
.node:hover, .row:hover { border-color: var(--tone); }
.node[aria-pressed="true"], .row[aria-pressed="true"] { border-color: var(--tone); box-shadow: 0 0 0 1px var(--tone), 0 0 0 5px color-mix(in srgb, var(--tone) 22%, transparent); }
.time { margin-left: auto; font-size: 11px; font-weight: 400; color: var(--muted); }
[data-dimmed="true"] { opacity: 0.25; }

.heading { display: flex; align-items: center; gap: 8px; height: 30px; color: var(--tone); }
.fused { padding: 0 6px; }
.fused .heading { padding: 0 4px; font-size: 12px; font-weight: 600; }
.row { display: flex; align-items: center; gap: 6px; width: 100%; height: 23px; margin-bottom: 3px; padding: 0 5px; font-weight: 600; border: 1px solid transparent; border-radius: 6px; background: var(--surface); }
.row .icon { width: 13px; height: 13px; }
.more { padding: 3px 6px; font-size: 12px; color: var(--muted); }

.loop { border-color: var(--wire); border-radius: 14px; background: var(--ground); box-shadow: 4px 4px 0 -1px var(--ground), 4px 4px 0 0 var(--rim), 8px 8px 0 -1px var(--ground), 8px 8px 0 0 var(--line); }
.loop > .heading { gap: 4px; height: 38px; padding: 0 6px 0 12px; font-size: 12px; white-space: nowrap; }
.loop > .heading b { margin: 0 auto 0 3px; font-size: 13px; color: var(--text); }
`;

/** The header, and where the four panels go. */
export const FRAME_STYLES = /* css */ `
.inspector { container-type: inline-size; display: flex; flex-direction: column; height: 100%; min-height: inherit; overflow: auto; }

header { display: flex; align-items: center; gap: 14px; padding: 8px 10px 8px 16px; border-bottom: 1px solid var(--line); }
.brand { --tone: var(--violet); display: flex; align-items: center; gap: 8px; font-size: 15px; font-weight: 700; letter-spacing: -0.02em; }
.brand .icon { width: 20px; height: 20px; }
h1 { padding-left: 14px; border-left: 1px solid var(--line); font-weight: 500; }
.status { padding: 1px 9px; border-radius: 10px; font-size: 12px; white-space: nowrap; color: var(--tone); background: var(--tint); }
.status[data-running="true"] { --tone: var(--teal); }
.totals { display: flex; gap: 2px 26px; margin: 0 8px 0 auto; white-space: nowrap; }
.totals div { display: flex; flex-direction: column-reverse; line-height: 1.25; }
.totals dd { font-size: 14px; font-weight: 600; }
.totals dt { font-size: 11px; color: var(--muted); }
.notice { --tone: var(--amber); padding: 6px 16px; background: var(--tint); border-bottom: 1px solid var(--rim); }

.panels {
  flex: 1; min-height: 0; display: grid; gap: 1px; background: var(--line);
  grid-template: minmax(0, 1fr) min(216px, 38%) / minmax(0, 1fr) clamp(340px, 34%, 560px);
}
.panel { position: relative; display: flex; flex-direction: column; min-width: 0; min-height: 0; background: var(--surface); }
.caption { display: flex; align-items: center; gap: 8px; flex: none; height: 44px; padding: 0 10px 0 16px; }
.caption h2 { font-size: 14px; }
.caption .tool { margin-left: auto; }
.scroll { display: flex; flex-direction: column; gap: 10px; flex: 1; padding: 0 16px 14px; overflow: auto; overflow-wrap: anywhere; }
.scroll > * { flex: none; }

.tabs { display: flex; flex-direction: column; min-height: 0; }
[role="tablist"] { display: flex; gap: 18px; border-bottom: 1px solid var(--line); }
[role="tab"] { padding: 7px 0; margin-bottom: -1px; font-weight: 500; color: var(--muted); border-bottom: 2px solid transparent; }
[role="tab"][aria-selected="true"] { color: var(--text); border-color: var(--blue); }
.history .tabs { flex: 1; }
.history [role="tablist"] { padding: 0 16px; }
.history [role="tabpanel"] { flex: 1; overflow: auto; }
.history .hint { padding: 12px 16px; }

@container (width < 860px) {
  header, .totals { flex-wrap: wrap; }
  header .tool { margin-left: auto; }
  .totals { order: 1; width: 100%; column-gap: 16px; }
  .panels { flex: none; grid-template: 420px auto 216px auto / minmax(0, 1fr); }
}
`;

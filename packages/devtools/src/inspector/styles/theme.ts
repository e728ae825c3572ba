/** Colours, type and the controls that every panel uses. `data-role` sets the `--tone` of what is inside. */
export const THEME_STYLES = /* css */ `
:host { all: initial; display: block; height: 100%; min-height: 480px; }
* { box-sizing: border-box; margin: 0; padding: 0; scrollbar-width: thin; }

.inspector {
  color-scheme: light dark;
  --ground: light-dark(#f6f7fa, #0c0f16);
  --surface: light-dark(#ffffff, #141823);
  --line: light-dark(#e1e4ec, #262c3b);
  --wire: light-dark(#9aa3b5, #56607a);
  --text: light-dark(#1a2030, #e5e9f2);
  --muted: light-dark(#5c667c, #959fb6);
  --blue: light-dark(#2460d8, #6aa6ff);
  --violet: light-dark(#7440d6, #b795ff);
  --amber: light-dark(#9a6200, #f4b350);
  --teal: light-dark(#0a7a6a, #47d1b8);
  --red: light-dark(#c92c3c, #ff7d88);
  --mono: ui-monospace, "SF Mono", "Cascadia Code", Menlo, Consolas, "DejaVu Sans Mono", monospace;
  --tone: var(--muted);
  font: 13px/1.45 Inter, system-ui, sans-serif;
  color: var(--text);
  background: var(--surface);
  outline: none;
}
.inspector[data-theme="light"] { color-scheme: light; }
.inspector[data-theme="dark"] { color-scheme: dark; }
.inspector * {
  /* A tone is dark enough for text. Its wash is the same hue at full strength, for filling shapes. */
  --wash: oklch(from var(--tone) 0.74 calc(c * 1.3) h);
  --tint: color-mix(in srgb, var(--wash) 14%, var(--surface));
  --rim: color-mix(in srgb, var(--wash) 58%, var(--surface));
  --hatching: repeating-linear-gradient(135deg, var(--rim) 0 2px, var(--tint) 2px 6px);
}

[data-role="launch"], [data-lane="dispatch"], [data-access="reads"] { --tone: var(--blue); }
[data-role="fused"], [data-fused="true"], [data-access="writes"] { --tone: var(--violet); }
[data-role="inserted"], [data-lane="transfer"], .advice { --tone: var(--amber); }
[data-role="copy"], [data-role="synchronize"], [data-lane="memory"] { --tone: var(--teal); }
[data-role="failed"], [data-lane="compile"] { --tone: var(--red); }
[data-role="pruned"], [data-role="marker"] { --tone: var(--muted); }

button, input, select { font: inherit; color: inherit; background: none; border: 0; }
button { cursor: pointer; text-align: start; }
h1, h2, h3, b { font-size: inherit; font-weight: 600; }
h1, h2, .title, .subtitle, .name, .accelerator { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
:focus-visible { outline: 2px solid var(--blue); outline-offset: -2px; }
kbd { padding: 0 5px; border: 1px solid var(--line); border-radius: 4px; font: 11px/16px var(--mono); color: var(--muted); }

.icon {
  flex: none; width: 16px; height: 16px;
  fill: none; stroke: var(--tone); stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round;
}
.tool { --tone: var(--muted); display: grid; place-items: center; flex: none; width: 26px; height: 26px; border-radius: 6px; }
.tool:hover { background: var(--line); }
.tag { float: right; margin-left: 10px; font: 600 11px/19px var(--mono); color: var(--tone); }
.hint { color: var(--muted); }
.spoken { position: absolute; clip-path: inset(50%); }
`;

// Draws each workload's lead over its fastest rival as an SVG bar, on a logarithmic axis.

import { isOurs, lead, type Standing } from "./contest.ts";

const [WIDTH, LEFT, TOP, ROW, PER_DOUBLING] = [820, 330, 56, 26, 76];
const TICKS = [0.5, 1, 2, 4, 8, 16];

const xOf = (ratio: number) => Math.round(LEFT + PER_DOUBLING * Math.log2(ratio));

function bar({ workload, resident }: Standing, position: number): string {
  const [[rival]] = Object.entries(resident)
    .filter(([name]) => !isOurs(name))
    .sort(([, a], [, b]) => a - b);
  const ratio = lead(resident);
  const y = TOP + position * ROW;
  const [start, end] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
  return `<text x="16" y="${y + 13}">${workload.title}</text>
<rect x="${start}" y="${y}" width="${end - start}" height="17" rx="2" fill="${ratio >= 1 ? "#2f6fde" : "#c9473a"}"/>
<text x="${end + 6}" y="${y + 13}"><tspan font-weight="600">${ratio.toFixed(1)}×</tspan> ${rival}</text>`;
}

export function chartOf(standings: readonly Standing[]): string {
  const bottom = TOP + standings.length * ROW;
  const grid = TICKS.map(
    (tick) => `<path d="M${xOf(tick)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? "#57606a" : "#e3e6ea"}"/>
<text x="${xOf(tick)}" y="${bottom + 16}" text-anchor="middle" fill="#57606a">${tick}×</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="white"/>
<text x="16" y="28" font-size="15" font-weight="600">Speed of ampflow on cpu against the fastest rival, data resident</text>
${[...grid, ...standings.map(bar)].join("\n")}
</svg>
`;
}

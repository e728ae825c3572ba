import type { ComponentChildren, JSX } from "preact";
import type { CommandNode } from "../../analysis/command-graph.ts";
import { roleOf, subtitleOf, titleOf } from "../../analysis/describe-command.ts";
import { commandsOf } from "../../analysis/fold-loops.ts";
import type { TraceCommand } from "../../trace/format.ts";
import { formatNumber, formatTime } from "../../units.ts";
import { Icon, IconButton } from "../icon.tsx";
import type { Selection } from "../selection.ts";
import { ARROW_LENGTH, type Box, type Edge, LOOP_HEADER, MAX_FUSED_ROWS, type Point, type Scene } from "./layout.ts";

interface Shared extends Selection {
  /** While a search is on, what it found. */
  readonly matches: ReadonlySet<TraceCommand> | undefined;
}

export function SceneView({ scene, ...shared }: Shared & { readonly scene: Scene }): JSX.Element {
  const { selected } = shared;
  const active = scene.boxes.find((box) => "node" in box && selected && box.node.commands.includes(selected));
  return (
    <div class="scene" style={{ width: scene.width, height: scene.height }}>
      <svg class="edges" aria-hidden="true">
        {scene.edges.map((edge) => (
          <EdgeView edge={edge} isActive={edge.from === active || edge.to === active} />
        ))}
      </svg>
      {scene.boxes.map((box) => (
        <div class="box" style={{ left: box.x, top: box.y, width: box.width, height: box.height }}>
          {"loop" in box ? <LoopView box={box} {...shared} /> : <NodeView node={box.node} {...shared} />}
        </div>
      ))}
    </div>
  );
}

function EdgeView({ edge, isActive }: { readonly edge: Edge; readonly isActive: boolean }): JSX.Element | null {
  const { points, label, carriesData, isRouted } = edge;
  if (!isRouted && !isActive) return null;
  const tip = points.at(-1)!;
  return (
    <g class="edge" data-active={isActive} data-order-only={!carriesData}>
      <path class="line" d={curveThrough([...points.slice(0, -1), { x: tip.x, y: tip.y - ARROW_LENGTH }])} />
      <path class="arrow" d={`M${tip.x} ${tip.y - 1}l-3.5 -${ARROW_LENGTH}h7z`} />
      {label && (
        <text x={label.x} y={label.y}>
          {label.text}
        </text>
      )}
    </g>
  );
}

/** Passes each point going straight down. */
function curveThrough(points: readonly Point[]): string {
  const segments = points.map(({ x, y }, position) => {
    const previous = points[position - 1];
    if (!previous) return `M${x} ${y}`;
    const middle = (previous.y + y) / 2;
    return `C${previous.x} ${middle} ${x} ${middle} ${x} ${y}`;
  });
  return segments.join("");
}

function NodeView({ node: { commands }, ...shared }: Shared & { readonly node: CommandNode }): JSX.Element {
  const { index, selected } = shared;
  const [first] = commands;
  const timing = index.stepOf(first)?.timing;
  const time = timing && <span class="time">{formatTime(timing.duration)}</span>;
  if (commands.length === 1) {
    return (
      <CommandButton class="node" command={first} {...shared}>
        <span class="title">{titleOf(index, first)}</span>
        {first.kind === "launch" && time}
        <span class="subtitle">
          {first.pruned ? `pruned: ${first.pruned.code}` : subtitleOf(index, first)}
          {first.notFused && !index.fusionOf(first) && <span class="unfused"> · not fused</span>}
        </span>
      </CommandButton>
    );
  }

  const rowCount = commands.length > MAX_FUSED_ROWS + 1 ? MAX_FUSED_ROWS : commands.length;
  const firstRow = Math.max(0, (selected ? commands.indexOf(selected) : 0) + 1 - rowCount);
  return (
    <div class="fused" data-role="fused">
      <div class="heading">
        <Icon name="fused" />
        {commands.length} fused
        {time}
      </div>
      {commands.slice(firstRow, firstRow + rowCount).map((command) => (
        <CommandButton class="row" command={command} {...shared}>
          <span class="title">{titleOf(index, command)}</span>
        </CommandButton>
      ))}
      {rowCount < commands.length && <div class="more">and {commands.length - rowCount} more</div>}
    </div>
  );
}

interface CommandButtonProps extends Shared {
  readonly class: "node" | "row";
  readonly command: TraceCommand;
  readonly children: ComponentChildren;
}

function CommandButton({ command, index, selected, select, matches, ...props }: CommandButtonProps): JSX.Element {
  const role = roleOf(index, command);
  return (
    <button
      type="button"
      class={props.class}
      data-command={command.id}
      data-role={role}
      data-dimmed={matches && !matches.has(command)}
      aria-pressed={command === selected}
      tabIndex={-1}
      title={titleOf(index, command)}
      onClick={() => select(command)}
    >
      <Icon name={props.class === "row" && role === "fused" ? "launch" : role} />
      {props.children}
    </button>
  );
}

function LoopView({ box, ...shared }: Shared & { readonly box: Extract<Box, { loop: unknown }> }): JSX.Element {
  const { loop, iteration, body, width } = box;
  const count = loop.iterations.length;

  /** Selects the same command of another iteration. */
  function step(by: number): void {
    const [current, target] = [0, by].map((offset) =>
      loop.iterations.at((iteration + offset) % count)!.flatMap(commandsOf),
    );
    shared.select(target![Math.max(0, current!.indexOf(shared.selected!))]);
  }

  return (
    <div class="loop">
      <div class="heading">
        <Icon name="loop" />
        <b>{formatNumber(count)} ×</b>
        <IconButton icon="previous" label="Previous iteration" onClick={() => step(-1)} />
        <span>iteration {formatNumber(iteration + 1)}</span>
        <IconButton icon="next" label="Next iteration" onClick={() => step(1)} />
      </div>
      <div class="box" style={{ left: (width - body.width) / 2, top: LOOP_HEADER }}>
        <SceneView scene={body} {...shared} />
      </div>
    </div>
  );
}

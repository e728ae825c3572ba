import type { ComponentChildren, JSX } from "preact";
import { type Role, titleOf } from "../../analysis/describe-command.ts";
import type { TraceCommand, TraceFusion, TraceReason } from "../../trace/format.ts";
import type { Selection } from "../selection.ts";

/** Why the selected command was moved, fused, left unfused, pruned or failed. */
export function Reasons(selection: Selection & { readonly selected: TraceCommand }): JSX.Element {
  const { index, selected } = selection;
  const { failed, pruned, transfer, notFused = [] } = selected;
  const fusion = index.fusionOf(selected);
  return (
    <>
      {failed && <Callout tone="failed" heading="Failed" {...failed} />}
      {pruned && <Callout tone="pruned" heading="Pruned" {...pruned} />}
      {transfer && <Callout tone="inserted" heading="Why this data moved" {...transfer.reason} />}
      {fusion && <Fusion fusion={fusion} {...selection} />}
      {notFused.map(({ earlier, reason }) => (
        <Callout tone="launch" heading={["Not fused with ", <Link id={earlier} {...selection} />]} {...reason} />
      ))}
    </>
  );
}

interface CalloutProps extends Partial<TraceReason> {
  readonly tone: Role;
  readonly heading: ComponentChildren;
}

function Callout({ tone, heading, code, message }: CalloutProps): JSX.Element {
  return (
    <div class="callout" data-role={tone}>
      {code && <span class="tag">{code}</span>}
      <h3>{heading}</h3>
      {message && <p>{message}</p>}
    </div>
  );
}

function Fusion({ fusion, ...selection }: Selection & { readonly fusion: TraceFusion }): JSX.Element {
  const others = fusion.commands.filter((id) => id !== selection.selected?.id);
  const links = others.slice(0, 4).map((id, position) => [position > 0 && ", ", <Link id={id} {...selection} />]);
  const sentence = (start: string, sources: readonly number[]): string =>
    sources.length === 0 ? "" : `${start}: ${sources.map((id) => selection.index.sourceName(id)).join(", ")}. `;
  const message =
    sentence("Passed in registers and never stored", fusion.elided) +
    sentence("Passed in registers, but stored too", fusion.kept);
  const heading = ["Fused with ", links, others.length > links.length && ` and ${others.length - links.length} more`];
  return <Callout tone="fused" heading={heading} message={message} />;
}

function Link({ id, index, select }: Selection & { readonly id: number }): JSX.Element {
  const command = index.command(id);
  if (!command) return <span>a launch outside this trace</span>;
  return (
    <button type="button" class="link" onClick={() => select(command)}>
      {titleOf(index, command)}
    </button>
  );
}

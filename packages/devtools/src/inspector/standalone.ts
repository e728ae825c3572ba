// The script of the page that the command line serves or writes. The trace is in the page, or is polled for.

import type { Trace } from "../trace/format.ts";
import type { AppProps } from "./app.tsx";
import { type Attachment, attach } from "./attach.ts";

const POLL_MILLISECONDS = 250;

/** What the server answers at `/state`. */
export interface ServedState {
  readonly trace: Trace;
  /** How the inspected program is doing, if there is one. */
  readonly status?: string | undefined;
  readonly isFinal: boolean;
}

let attachment: Attachment | undefined;

function show(props: AppProps): void {
  document.title = `${props.trace.title} · ampflow`;
  if (attachment) attachment.show(props);
  else attachment = attach(document.body, props);
}

async function follow(): Promise<void> {
  let state: ServedState | undefined;
  let revision = "";
  try {
    while (!state?.isFinal) {
      const start = performance.now();
      const response = await fetch("state", { headers: { "If-None-Match": revision } });
      if (response.status !== 304) {
        state = (await response.json()) as ServedState;
        revision = response.headers.get("ETag") ?? "";
        show(state);
      }
      // A large trace is fetched less often, to leave time for the person and for the program.
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS + 5 * (performance.now() - start)));
    }
  } catch (error) {
    if (!state) throw error;
    show({ trace: state.trace, status: "disconnected" });
  }
}

async function unpack(base64: string): Promise<void> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length).map((_, position) => binary.charCodeAt(position));
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  show({ trace: await new Response(json).json() });
}

const embedded = document.getElementById("trace");
(embedded ? unpack(embedded.textContent) : follow()).catch((error) => {
  document.body.textContent = `The trace could not be loaded: ${error}`;
});

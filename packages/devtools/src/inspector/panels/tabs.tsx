import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { handleKey } from "../gestures.ts";

interface TabsProps {
  readonly label: string;
  readonly tabs: Readonly<Record<string, ComponentChildren>>;
}

export function Tabs({ label, tabs }: TabsProps): JSX.Element {
  const names = Object.keys(tabs);
  const [chosen, choose] = useState("");
  const current = Math.max(0, names.indexOf(chosen));

  function onKeyDown(event: KeyboardEvent): void {
    const buttons = (event.currentTarget as HTMLElement).querySelectorAll("button");
    const step = (by: number): void => buttons[(current + by + names.length) % names.length]!.focus();
    handleKey(event, { ArrowLeft: () => step(-1), ArrowRight: () => step(1) });
  }

  return (
    <div class="tabs">
      <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {names.map((name, position) => (
          <button
            type="button"
            role="tab"
            aria-selected={position === current}
            tabIndex={position === current ? 0 : -1}
            onClick={() => choose(name)}
            onFocus={() => choose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <div role="tabpanel" aria-label={names[current]}>
        {tabs[names[current]!]}
      </div>
    </div>
  );
}

import type { JSX } from "preact";

/** Strokes on a grid of 16 by 16. */
const PATHS = {
  logo: "M1.5 4c5 0 3.5 4 8 4M1.5 12c5 0 3.5-4 8-4M1.5 8h13M11.5 5l3 3-3 3",
  launch: "M5 3.5v9l7.5-4.5z",
  fused: "M9 1.5 3.5 9h4L7 14.5 12.5 7h-4z",
  copy: "M5.5 5.5h8v8h-8zM2.5 10.5v-8h8",
  inserted: "M5 13V3M2.5 5.5 5 3l2.5 2.5M11 3v10M8.5 10.5 11 13l2.5-2.5",
  synchronize: "M8 2.5v8M4.5 7 8 10.5 11.5 7M3 13.5h10",
  marker: "M4 14V2.5h8L10 5.5l2 3H4",
  pruned: "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11M4 12l8-8",
  failed: "M4 4l8 8M12 4l-8 8",
  loop: "M13.5 8a5.5 5.5 0 1 1-1.8-4.1M12.5 1.5v3h-3",
  previous: "M10 3.5 5.5 8l4.5 4.5",
  next: "M6 3.5 10.5 8 6 12.5",
  zoomIn: "M3.5 8h9M8 3.5v9",
  zoomOut: "M3.5 8h9",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  search: "M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.5 10.5l3 3",
  theme: "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a4.8 4.8 0 0 0 7 7z",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { readonly name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface IconButtonProps {
  readonly icon: IconName;
  readonly label: string;
  readonly onClick: () => void;
}

export function IconButton({ icon, label, onClick }: IconButtonProps): JSX.Element {
  return (
    <button type="button" class="tool" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}

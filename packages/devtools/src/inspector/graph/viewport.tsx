import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { followDrag, handleKey, useSize } from "../gestures.ts";
import { IconButton } from "../icon.tsx";
import { type Camera, fitLegibly, fitWhole, panned, revealing, zoomed } from "./camera.ts";
import type { Scene } from "./layout.ts";

const ZOOM_STEP = 1.25;

interface ViewportProps {
  readonly scene: Scene;
  /** The camera starts afresh when this changes. */
  readonly sceneName: string;
  readonly selectedId: number | undefined;
  readonly keys: Readonly<Record<string, () => void>>;
  readonly children: ComponentChildren;
}

/** Pans and zooms over a scene, and keeps the selected command in sight. */
export function Viewport({ scene, sceneName, selectedId, keys, children }: ViewportProps): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const size = useSize(element);
  const [moved, setMoved] = useState<{ sceneName: string; camera: Camera }>();
  const camera = moved?.sceneName === sceneName ? moved.camera : fitLegibly(scene, scene.boxes[0], size);
  const move = (next: Camera): void => setMoved({ sceneName, camera: next });
  const zoom = (factor: number): void => move(zoomed(camera, factor, { x: size.width / 2, y: size.height / 2 }));
  const zoomKeys = {
    "+": () => zoom(ZOOM_STEP),
    "=": () => zoom(ZOOM_STEP),
    "-": () => zoom(1 / ZOOM_STEP),
    "0": () => move(fitWhole(scene, size)),
  };

  // Not on every move of the camera: a person may pan away from the selection.
  useLayoutEffect(() => {
    const target = element.current!.querySelector('[aria-pressed="true"]');
    const next = target && revealing(camera, target.getBoundingClientRect(), element.current!.getBoundingClientRect());
    if (next) move(next);
  }, [selectedId, sceneName]);

  function onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = element.current!.getBoundingClientRect();
    const pointer = { x: event.clientX - left, y: event.clientY - top };
    // A pinch on a touchpad arrives as a wheel event with Ctrl held.
    const factor = Math.exp(-Math.max(-25, Math.min(25, event.deltaY)) / 100);
    move(
      event.ctrlKey || event.metaKey ? zoomed(camera, factor, pointer) : panned(camera, -event.deltaX, -event.deltaY),
    );
  }

  return (
    <div class="stage">
      <div
        class="viewport"
        ref={element}
        role="application"
        aria-label="Command graph. The arrow keys move between commands."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
        tabIndex={0}
        onKeyDown={(event) => handleKey(event, { ...keys, ...zoomKeys })}
        onWheel={onWheel}
        onPointerDown={(event) => followDrag(event, (dx, dy) => move(panned(camera, dx, dy)))}
        // The keys must keep working when the clicked box is drawn anew.
        onClick={() => element.current!.focus({ preventScroll: true })}
      >
        <div class="camera" style={{ transform: `translate(${camera.x}px, ${camera.y}px) scale(${camera.scale})` }}>
          {children}
        </div>
      </div>
      <div class="zoom">
        <IconButton icon="zoomIn" label="Zoom in" onClick={zoomKeys["+"]} />
        <IconButton icon="zoomOut" label="Zoom out" onClick={zoomKeys["-"]} />
        <IconButton icon="fit" label="Fit the graph" onClick={zoomKeys["0"]} />
      </div>
    </div>
  );
}

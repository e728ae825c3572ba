import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/** A press that moves less than this many pixels is a click. */
const DRAG_THRESHOLD = 4;

export interface Size {
  readonly width: number;
  readonly height: number;
}

export function useSize(target: RefObject<HTMLElement>): Size {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = target.current!;
    const measure = (): void => setSize({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [target]);
  return size;
}

/** Reports how far the pointer has moved from this press, until it is released. */
export function followDrag(press: PointerEvent, onDrag: (dx: number, dy: number) => void): void {
  if (press.button !== 0) return;
  const element = press.currentTarget as HTMLElement;
  const released = new AbortController();
  const options = { signal: released.signal };

  function onMove({ clientX, clientY, pointerId }: PointerEvent): void {
    const [dx, dy] = [clientX - press.clientX, clientY - press.clientY];
    // Capturing the pointer also keeps the drag from ending in a click on what was pressed.
    if (Math.hypot(dx, dy) >= DRAG_THRESHOLD) element.setPointerCapture(pointerId);
    if (element.hasPointerCapture(pointerId)) onDrag(dx, dy);
  }

  element.addEventListener("pointermove", onMove, options);
  element.ownerDocument.addEventListener("pointerup", () => released.abort(), options);
  element.ownerDocument.addEventListener("pointercancel", () => released.abort(), options);
}

/** Runs the action for the pressed key, and leaves the browser's own shortcuts alone. */
export function handleKey(event: KeyboardEvent, actions: Readonly<Record<string, () => void>>): void {
  const action = actions[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
}

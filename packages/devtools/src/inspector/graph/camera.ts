import type { Size } from "../gestures.ts";
import type { Point } from "./layout.ts";

const MARGIN = 20;
const SCALE = { least: 0.03, legible: 0.75, most: 2.5 };

/** A point of the scene appears at `point * scale + (x, y)`. */
export interface Camera extends Point {
  readonly scale: number;
}

/** Shows the whole scene, however small that makes it. */
export function fitWhole(scene: Size, viewport: Size, leastScale = SCALE.least): Camera {
  const fitting = Math.min((viewport.width - 2 * MARGIN) / scene.width, (viewport.height - 2 * MARGIN) / scene.height);
  const scale = Math.max(leastScale, Math.min(1, fitting || 1));
  const x = (viewport.width - scene.width * scale) / 2;
  return { x, y: Math.max(MARGIN, (viewport.height - scene.height * scale) / 2), scale };
}

/** Shows the whole scene if it stays legible, and otherwise its beginning. */
export function fitLegibly(scene: Size, first: (Point & Size) | undefined, viewport: Size): Camera {
  const camera = fitWhole(scene, viewport, SCALE.legible);
  if (!first || camera.x >= 0) return camera;
  const centred = viewport.width / 2 - (first.x + first.width / 2) * camera.scale;
  return { ...camera, x: Math.max(viewport.width - MARGIN - scene.width * camera.scale, Math.min(MARGIN, centred)) };
}

/** Keeps the `fixed` point of the viewport where it is. */
export function zoomed(camera: Camera, factor: number, fixed: Point): Camera {
  const scale = Math.max(SCALE.least, Math.min(SCALE.most, camera.scale * factor));
  const ratio = scale / camera.scale;
  return { x: fixed.x - (fixed.x - camera.x) * ratio, y: fixed.y - (fixed.y - camera.y) * ratio, scale };
}

export function panned(camera: Camera, dx: number, dy: number): Camera {
  return { ...camera, x: camera.x + dx, y: camera.y + dy };
}

/** Centres the target along each axis on which it is out of sight. Undefined when it is in sight. */
export function revealing(camera: Camera, target: DOMRect, viewport: DOMRect): Camera | undefined {
  const shift = (start: "left" | "top", end: "right" | "bottom"): number =>
    target[start] >= viewport[start] && target[end] <= viewport[end]
      ? 0
      : (viewport[start] + viewport[end] - target[start] - target[end]) / 2;
  const [dx, dy] = [shift("left", "right"), shift("top", "bottom")];
  return dx === 0 && dy === 0 ? undefined : panned(camera, dx, dy);
}

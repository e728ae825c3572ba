// The Gray-Scott model: a catalyst turns food into more of itself, while both spread and the catalyst decays.
// Nothing here depends on the accelerator.

import { type AcceleratorView, f32, sampler, type Texture, type unorm, type VectorType, vec2 } from "ampflow";

export type Image = Texture<VectorType<typeof unorm, 4>, 2>;

export interface Rates {
  readonly feed: number;
  readonly kill: number;
}

export const PATTERNS: Readonly<Record<string, Rates>> = {
  coral: { feed: 0.0545, kill: 0.062 },
  cells: { feed: 0.0367, kill: 0.0649 },
  maze: { feed: 0.029, kill: 0.057 },
};

/** A disc of catalyst, in cells. */
export interface Drop {
  readonly y: number;
  readonly x: number;
  readonly radius: number;
}

export const NO_DROP: Drop = { y: 0, x: 0, radius: 0 };

export class Simulation {
  readonly #queue: AcceleratorView;
  /** Each cell holds its food in `x` and its catalyst in `y`. */
  #cells: Texture<VectorType<typeof f32, 2>, 2>;
  #next: Texture<VectorType<typeof f32, 2>, 2>;

  constructor(queue: AcceleratorView, height: number, width: number) {
    this.#queue = queue;
    this.#cells = queue.texture(vec2(f32), [height, width]);
    this.#next = queue.texture(vec2(f32), [height, width]);
  }

  /** Fills the dish with food, and scatters specks of catalyst. */
  restart(seed: number): void {
    const cells = this.#cells.asWriteonly();
    this.#queue.parallelForEach(cells.extent, { cells, seed }, ([y, x], { cells, seed }, amp) => {
      const isSpeck = amp.random(seed, (y >> 3) * 1024 + (x >> 3)) < 0.04;
      cells.set([y, x], amp.vec2(1, isSpeck ? 0.9 : 0));
    });
  }

  step(rates: Rates, drop: Drop): void {
    const captures = { cells: this.#cells.asReadonly(), next: this.#next.asWriteonly(), rates, drop };
    this.#queue.parallelForEach(this.#cells.extent, captures, ([y, x], { cells, next, rates, drop }, amp) => {
      const [height, width] = cells.extent;
      const [up, down] = [Math.max(y - 1, 0), Math.min(y + 1, height - 1)];
      const [left, right] = [Math.max(x - 1, 0), Math.min(x + 1, width - 1)];
      const sides = cells[up][x].add(cells[down][x]).add(cells[y][left]).add(cells[y][right]);
      const corners = cells[up][left].add(cells[up][right]).add(cells[down][left]).add(cells[down][right]);
      const spread = sides.mul(0.2).add(corners.mul(0.05)).sub(cells[y][x]);

      const [food, catalyst] = cells[y][x];
      const eaten = food * catalyst * catalyst;
      const isInDrop = (y - drop.y) ** 2 + (x - drop.x) ** 2 < drop.radius ** 2;
      const newFood = food + spread.x - eaten + rates.feed * (1 - food);
      const newCatalyst = catalyst + spread.y / 2 + eaten - (rates.feed + rates.kill) * catalyst;
      // The floor keeps the empty parts clear of subnormal floats, on which CPUs are slow.
      next.set([y, x], amp.vec2(amp.saturate(newFood), isInDrop ? 0.5 : amp.clamp(newCatalyst, 1e-9, 1)));
    });
    [this.#cells, this.#next] = [this.#next, this.#cells];
  }

  /** Draws the catalyst as a lit relief, at any size. */
  draw(image: Image): void {
    const captures = { cells: this.#cells.asReadonly(), pixels: image.asWriteonly(), smooth: sampler() };
    this.#queue.parallelForEach(image.extent, captures, ([y, x], { cells, pixels, smooth }, amp) => {
      const catalystAt = (row: number, column: number) =>
        cells.sample(smooth, [row / pixels.extent[0], column / pixels.extent[1]]).y;
      const catalyst = catalystAt(y + 0.5, x + 0.5);
      const light = 1 + 3 * (catalyst - catalystAt(y - 1, x - 1));
      const [body, crest] = [amp.smoothstep(0.05, 0.24, catalyst), amp.smoothstep(0.22, 0.42, catalyst)];
      const colour = amp.vec3(0.06 + 0.04 * body + 0.85 * crest, 0.09 + 0.5 * body + 0.3 * crest, 0.2 + 0.45 * body);
      pixels.set([y, x], amp.vec4(colour.mul(light), 1));
    });
  }
}

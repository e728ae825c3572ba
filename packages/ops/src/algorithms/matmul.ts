// The matrix product. Every element of the inputs is read many times, so each strategy first brings them close:
// a CPU packs the right matrix into narrow panels that stream through its cache, and a GPU stages blocks of both
// matrices in tile memory.

import { extent, f32, f64, kernelFunction, type ScalarType, tileStatic } from "@ampflow/core";
import { type At, type Elements, numberTypeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { cast } from "./element-wise.ts";
import { fold } from "./fold.ts";
import { addition } from "./prefix-scan.ts";
import { store } from "./store.ts";

const PANEL_WIDTH = 8;
const TILE_SIDE = 16;

/** A matrix of `rows` by `depth` times one of `depth` by `columns`. */
interface Product {
  readonly left: Elements<number>;
  readonly right: Elements<number>;
  readonly rows: number;
  readonly depth: number;
  readonly columns: number;
  readonly type: ScalarType;
}

/** `right` is a matrix, or a list that stands for one column. */
export function matmul(recording: Recording, left: Elements<number>, right: Elements<number>): Elements<number> {
  const type = [left, right].map((input) => numberTypeOf(input, "matmul")).includes(f64) ? f64 : f32;
  const [rows, depth] = left.shape as [number, number];
  const product = { left: cast(left, type), right: cast(right, type), rows, depth, columns: right.shape[1] ?? 1, type };
  const shape = [rows, ...right.shape.slice(1)];
  if (rows * depth * product.columns === 0) return recording.temporary(type, shape);
  if (product.columns === 1) return { ...timesColumn(recording, product), shape };
  return (recording.tuning.usesTiles ? multiplyInTiles : multiplyByPanels)(recording, product);
}

function timesColumn(recording: Recording, { left, right, rows, depth }: Product): Elements<number> {
  const captures = { a: left.at, b: store(recording, right).at, depth };
  const term = kernelFunction(captures, ({ a, b, depth }) => (i: number) => {
    return a(i) * b(i % depth);
  });
  return fold(recording, term, { outer: rows, length: depth, inner: 1 }, addition);
}

function multiplyByPanels(
  recording: Recording,
  { left, right, rows, depth, columns, type }: Product,
): Elements<number> {
  const panels = Math.ceil(columns / PANEL_WIDTH);
  const packed = recording.allocate(type, [panels, depth, PANEL_WIDTH]);
  recording.launch(
    "pack",
    [panels, depth, PANEL_WIDTH],
    { b: right.at, packed, columns },
    ([panel, k, lane], { b, packed, columns }) => {
      const x = panel * packed.extent[2] + lane;
      packed.set([panel, k, lane], x < columns ? b(k * columns + x) : 0);
    },
  );

  const a = store(recording, left).at;
  const out = recording.temporary<number>(type, [rows, columns]);
  recording.launch(
    "multiply",
    [panels, rows, PANEL_WIDTH],
    { a, packed, put: out.put, depth, columns },
    ([panel, y, lane], { a, packed, put, depth, columns }) => {
      let total = 0;
      for (let k = 0; k < depth; k++) total += a(y * depth + k) * packed.get([panel, k, lane]);
      const x = panel * packed.extent[2] + lane;
      if (x < columns) put(y * columns + x, total);
    },
  );
  return out;
}

function multiplyInTiles(recording: Recording, { left, right, rows, depth, columns, type }: Product): Elements<number> {
  const [a, b] = [left, right].map((input) => store(recording, input).at) as [At<number>, At<number>];
  const out = recording.temporary<number>(type, [rows, columns]);
  const block = () => tileStatic(type, [TILE_SIDE, TILE_SIDE]);
  recording.launch(
    "multiply",
    extent(rows, columns).tile(TILE_SIDE, TILE_SIDE).pad(),
    { a, b, put: out.put, blockOfA: block(), blockOfB: block(), rows, depth, columns },
    ({ global: [y, x], local: [row, column], barrier }, { a, b, put, blockOfA, blockOfB, rows, depth, columns }) => {
      let total = 0;
      for (let start = 0; start < depth; start += blockOfA.length) {
        blockOfA.set([row, column], y < rows && start + column < depth ? a(y * depth + start + column) : 0);
        blockOfB.set([row, column], x < columns && start + row < depth ? b((start + row) * columns + x) : 0);
        barrier.waitWithTileStaticMemoryFence();
        for (let k = 0; k < blockOfA.length; k++) total += blockOfA.get([row, k]) * blockOfB.get([k, column]);
        barrier.waitWithTileStaticMemoryFence();
      }
      if (y < rows && x < columns) put(y * columns + x, total);
    },
  );
  return out;
}

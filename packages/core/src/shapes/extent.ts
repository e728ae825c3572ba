import { describeValue } from "../describe-value.ts";
import { InvalidArgumentError } from "../errors.ts";

/** While it infers one generic call inside another, TypeScript tries a length of `never`, which no count reaches. */
type Tuple<Length extends number, Items extends number[] = []> = Items["length"] extends Length
  ? Items
  : [Length] extends [never]
    ? Items
    : Tuple<Length, [...Items, number]>;

/** A position in `R` dimensions, most significant first: `[row, column]` at rank 2. */
export type Index<R extends number = number> = number extends R ? readonly number[] : Readonly<Tuple<R>>;

/** An extent, or a plain list of its dimensions. */
export type Shape<R extends number = number> = Extent<R> | Index<R>;

/** The rank of a shape: `RankOf<[4, 6]>` is 2. */
export type RankOf<S> = S extends { readonly rank: infer R extends number }
  ? R
  : S extends readonly number[]
    ? S["length"]
    : never;

/** `extent[d]` for each dimension, typed so that it needs no `!` under `noUncheckedIndexedAccess`. */
export type Dimensions<R extends number> = number extends R
  ? unknown
  : { readonly [D in keyof Tuple<R> & `${number}`]: number };

/** What every extent has besides its numbered dimensions. */
export class ExtentBase<R extends number = number> {
  readonly [dimension: number]: number;
  /** The number of dimensions. */
  readonly rank: R;
  /** The number of elements: the product of the dimensions. */
  readonly size: number;
  /** The dimensions as a plain list, most significant first. */
  readonly dimensions: Index<R>;

  constructor(dimensions: readonly number[]) {
    for (let axis = 0; axis < dimensions.length; axis++) (this as Record<number, number>)[axis] = dimensions[axis]!;
    this.rank = dimensions.length as R;
    this.size = sizeOf(dimensions);
    this.dimensions = Object.freeze([...dimensions]) as Index<R>;
  }

  /** Whether `index` lies inside. */
  contains(index: Index<R>): boolean {
    const position = this.#matching(index, "contains");
    return this.#list.every((length, axis) => position[axis]! >= 0 && position[axis]! < length);
  }

  /** Whether `other` has the same rank and dimensions. */
  equals(other: Shape): boolean {
    return sameDimensions(this.#list, dimensionsOf(other, "equals"));
  }

  /** Adds a number to every dimension, or another shape dimension by dimension. */
  add(operand: number | Shape<R>): Extent<R> {
    return this.#combine(operand, "add", (a, b) => a + b);
  }

  /** Subtracts a number from every dimension, or another shape dimension by dimension. */
  sub(operand: number | Shape<R>): Extent<R> {
    return this.#combine(operand, "sub", (a, b) => a - b);
  }

  /** Multiplies every dimension by a number, or by another shape dimension by dimension. */
  mul(operand: number | Shape<R>): Extent<R> {
    return this.#combine(operand, "mul", (a, b) => a * b);
  }

  /** Divides every dimension, discarding the remainder. */
  div(operand: number | Shape<R>): Extent<R> {
    return this.#combine(operand, "div", (a, b) => Math.trunc(a / b));
  }

  /** The remainder of dividing every dimension. */
  mod(operand: number | Shape<R>): Extent<R> {
    return this.#combine(operand, "mod", (a, b) => a % b);
  }

  /**
   * Divides the extent into tiles, whose threads share `tileStatic` memory and a barrier.
   * @example extent(1000, 1000).tile(16, 16).pad() // (1008, 1008)
   */
  tile(...tile: Index<R> & readonly number[]): TiledExtent<R> {
    const lengths = this.#matching(tile, "tile");
    if (lengths.length > 3 || lengths.some((length) => length < 1)) {
      throw new InvalidArgumentError(`tile: a tile has 1 to 3 positive dimensions, got ${formatShape(lengths)}.`);
    }
    return new TiledExtentBase(this.#list, lengths) as TiledExtent<R>;
  }

  /** Yields the dimensions, so that `const [height, width] = view.extent` works. */
  [Symbol.iterator](): IterableIterator<number> {
    return this.#list.values();
  }

  /** The dimensions in parentheses: `(4, 6)`. */
  toString(): string {
    return formatShape(this.#list);
  }

  get #list(): readonly number[] {
    return this.dimensions as readonly number[];
  }

  #matching(shape: unknown, caller: string): readonly number[] {
    const other = dimensionsOf(shape, caller);
    if (other.length === this.rank) return other;
    throw new InvalidArgumentError(`${caller}: ${formatShape(other)} does not have the rank of ${this}.`);
  }

  #combine(operand: unknown, caller: string, apply: (a: number, b: number) => number): Extent<R> {
    const other = this.#matching(typeof operand === "number" ? this.#list.map(() => operand) : operand, caller);
    const result = this.#list.map((length, axis) => apply(length, other[axis]!));
    return new ExtentBase(dimensionsOf(result, caller)) as Extent<R>;
  }
}

/** What a tiled extent has besides its numbered dimensions. */
export class TiledExtentBase<R extends number = number> extends ExtentBase<R> {
  /** The extent of one tile. */
  readonly tileExtent: Extent<R>;

  constructor(dimensions: readonly number[], tile: readonly number[]) {
    super(dimensions);
    this.tileExtent = new ExtentBase(tile) as Extent<R>;
  }

  /** Rounds every dimension up to a whole number of tiles. */
  pad(): TiledExtent<R> {
    return this.#roundToTiles(Math.ceil);
  }

  /** Rounds every dimension down to a whole number of tiles. */
  truncate(): TiledExtent<R> {
    return this.#roundToTiles(Math.floor);
  }

  #roundToTiles(round: (tiles: number) => number): TiledExtent<R> {
    const tile = [...this.tileExtent];
    const rounded = tile.map((length, axis) => round(this[axis]! / length) * length);
    return new TiledExtentBase(rounded, tile) as TiledExtent<R>;
  }
}

/** The size of an array or a compute domain in `R` dimensions. Made by {@link extent}. */
export type Extent<R extends number = number> = ExtentBase<R> & Dimensions<R>;

/** An extent divided into tiles. Made by `extent.tile(...)`. */
export type TiledExtent<R extends number = number> = TiledExtentBase<R> & Dimensions<R>;

/**
 * Makes an extent from its dimensions, most significant first.
 * @example extent(4, 6).size // 24
 */
export function extent<const D extends readonly number[]>(...dimensions: D): Extent<D["length"]> {
  return new ExtentBase(dimensionsOf(dimensions, "extent")) as Extent<D["length"]>;
}

/** The dimensions of a shape from the user, checked to be whole. Their sign and size are for the caller to judge. */
export function dimensionsOf(shape: unknown, caller: string): readonly number[] {
  if (shape instanceof ExtentBase) return shape.dimensions;
  if (Array.isArray(shape) && shape.length > 0) {
    const dimensions = [...shape];
    if (dimensions.every(Number.isSafeInteger)) return dimensions;
  }
  throw new InvalidArgumentError(
    `${caller}: expected an extent or a list of whole numbers such as [4, 6], got ${describeValue(shape)}.`,
  );
}

/** The number of elements in a shape. */
export function sizeOf(dimensions: readonly number[]): number {
  return dimensions.reduce((size, length) => size * length, 1);
}

/** Whether two lists of dimensions are equal. */
export function sameDimensions(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let axis = 0; axis < a.length; axis++) if (a[axis] !== b[axis]) return false;
  return true;
}

/** The strides, in elements, of a packed row-major array. */
export function packedStrides(dimensions: readonly number[]): number[] {
  const strides = dimensions.map(() => 1);
  for (let axis = strides.length - 1; axis > 0; axis--) strides[axis - 1] = strides[axis]! * dimensions[axis]!;
  return strides;
}

/** A shape or an index as messages show it: `(4, 6)`. */
export function formatShape(dimensions: readonly number[]): string {
  return `(${dimensions.join(", ")})`;
}

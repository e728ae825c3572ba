// The structures of the groups seen so far, as a tree in which a child has one more member than its
// parent. A group walks down it as it grows, and finds its kernel already written when it ends.

import { memoise } from "../../memoise.ts";
import { simplify } from "../simplify/simplify.ts";
import { type Composition, compose } from "./compose.ts";
import type { Outline } from "./member.ts";
import { Routing } from "./routing.ts";
import { isSameWiring, type Wiring } from "./wiring.ts";

/**
 * Every new shape is compiled, which costs as much as thousands of dispatches. So a tree may fork only
 * this often in a burst, and after that once in so many groups.
 */
const FORKS_IN_A_BURST = 256;
const GROUPS_PER_FORK = 64;
/** Past this many forks a tree is forgotten. */
const MAX_FORKS = 2048;

/** In IR nodes. */
const MAX_SIZE = 6000;
/** What every WebGPU driver accepts. */
const MAX_LOCAL_BYTES = 8192;
const MAX_PARAMS = 1000;

interface Tree {
  allowance: number;
  forks: number;
}

export class Shape {
  static readonly #roots = memoise((_: Outline) => new Shape([], { allowance: FORKS_IN_A_BURST, forks: 0 }));

  readonly members: readonly Wiring[];
  /** What it has too much of to be one kernel, if anything. */
  readonly excess: string | undefined;
  readonly #tree: Tree;
  #children = new WeakMap<Outline, Shape[]>();
  #hasChildren = false;
  #routing: Routing | undefined;
  readonly #compositions = new Map<string, Composition>();

  private constructor(members: readonly Wiring[], tree: Tree) {
    this.members = members;
    this.excess = excessOf(members.map(({ outline }) => outline));
    this.#tree = tree;
  }

  static startingWith(first: Wiring): Shape {
    const root = Shape.#roots(first.outline);
    const tree = root.#tree;
    tree.allowance = Math.min(FORKS_IN_A_BURST, tree.allowance + 1 / GROUPS_PER_FORK);
    if (tree.forks > MAX_FORKS) {
      tree.forks = 0;
      root.#children = new WeakMap();
    }
    return root.#find(first) ?? root.#grow(first);
  }

  /** Nothing, if the shape is new and there have been too many new ones of late. */
  followedBy(next: Wiring): Shape | undefined {
    return this.#find(next) ?? (this.#hasChildren && this.#tree.allowance < 1 ? undefined : this.#grow(next));
  }

  get routing(): Routing {
    this.#routing ??= new Routing(this.members);
    return this.#routing;
  }

  /** `dead` lists, in any fixed order, the written sources that nothing after the group can see. */
  compositionFor(dead: readonly number[]): Composition {
    const key = dead.join();
    let composition = this.#compositions.get(key);
    if (!composition) {
      const composed = compose(this.members, this.routing, new Set(dead));
      composition = { ...composed, kernel: simplify(composed.kernel) };
      this.#compositions.set(key, composition);
    }
    return composition;
  }

  #find(next: Wiring): Shape | undefined {
    return this.#children.get(next.outline)?.find(({ members }) => isSameWiring(members.at(-1)!, next));
  }

  #grow(next: Wiring): Shape {
    if (this.#hasChildren) {
      this.#tree.allowance--;
      this.#tree.forks++;
    }
    const child = new Shape([...this.members, next], this.#tree);
    this.#children.set(next.outline, [...(this.#children.get(next.outline) ?? []), child]);
    this.#hasChildren = true;
    return child;
  }
}

function excessOf(outlines: readonly Outline[]): string | undefined {
  const total = (amounts: readonly number[]) => amounts.reduce((sum, amount) => sum + amount, 0);
  const arrays = new Set(outlines.flatMap(({ kernel }) => kernel.scratch));
  const measures = [
    { amount: total(outlines.map(({ size }) => size)), limit: MAX_SIZE, unit: "operations' worth of code" },
    {
      amount: total([...arrays].map(({ byteLength }) => byteLength)),
      limit: MAX_LOCAL_BYTES,
      unit: "bytes of local arrays",
    },
    { amount: total(outlines.map(({ kernel }) => kernel.params.length)), limit: MAX_PARAMS, unit: "arguments" },
  ];
  const over = measures.find(({ amount, limit }) => amount > limit);
  return over && `it would have ${over.amount} ${over.unit}, and the limit is ${over.limit}`;
}

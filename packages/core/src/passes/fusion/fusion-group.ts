// Launches that run as one dispatch, each thread doing the work of all of them in turn.
//
// That keeps their meaning when they have one domain, and every byte that one writes and another
// touches belongs to the same thread in both. The group checks this from each launch's real arguments;
// the code that it generates depends only on its structure, and is cached by that.

import { analyse } from "../../analysis/analyse.ts";
import type { Limits } from "../../backend/backend.ts";
import type { Launch } from "../../compiler/launch.ts";
import type { FusionObstacle, Reason } from "../../events/events.ts";
import type { Kernel } from "../../ir/nodes.ts";
import { formatShape, sameDimensions } from "../../shapes/extent.ts";
import { memberOf, type Outline, plainOutlineOf } from "./member.ts";
import { Shape } from "./shape.ts";
import { type Conflict, Switchboard, type Wiring } from "./wiring.ts";

/** Whether nothing after the group can see what a source holds. */
export type IsDead = (source: object) => boolean;

export interface Fused {
  readonly launch: Launch;
  /** The members' sources that are not in `launch.sources`, and need no memory for it. */
  readonly elided: readonly object[];
  /** Sources whose values pass in registers, and are stored too. */
  readonly kept: readonly object[];
}

type Refusal = Reason<FusionObstacle>;

const MAX_MEMBERS = 64;
/** Members that run an earlier member's kernel again on the same sources. Each length of such a run is a shape. */
const MAX_REPEATS = 15;

/** Kernels whose outline changes with their arguments from one launch to the next. Each mixture would be a shape. */
const erratic = new WeakSet<Kernel>();

export class FusionGroup {
  readonly #maxBindings: number;
  readonly #launches: Launch[];
  readonly #board = new Switchboard();
  /** Worked out only when a second launch comes near to joining. */
  #shape: Shape | undefined;
  #repeats = 0;
  /** By source. An answer stands until another member touches the source. */
  readonly #isDead: (boolean | undefined)[] = [];
  #accepted: { readonly launch: Launch; readonly shape: Shape; readonly isRepeat: boolean } | undefined;

  constructor(first: Launch, limits: Pick<Limits, "maxBindings">) {
    this.#launches = [first];
    this.#maxBindings = limits.maxBindings;
  }

  /** Why `next` cannot join, if it cannot. `isDead` answers as if the group ended with `next`. */
  refusal(next: Launch, isDead: IsDead = () => false): Refusal | undefined {
    this.#accepted = undefined;
    const mismatch = mismatchBetween(this.#launches[0]!, next);
    if (mismatch) return mismatch;
    if (this.#launches.length === MAX_MEMBERS) return tooLarge(`it already has ${MAX_MEMBERS} launches`);

    const current = this.#shape ?? this.#start();
    const earlier = current.members.find((_, at) => this.#launches[at]!.kernel === next.kernel)?.outline;
    const wiring = this.#connect(next, earlier);
    if ("conflictAt" in wiring) return crossThread(next, wiring);

    const isRepeat = earlier !== undefined && !this.#board.hasNewSources;
    if (isRepeat && this.#repeats === MAX_REPEATS)
      return tooLarge(`it already repeats its kernels ${MAX_REPEATS} times`);
    const shape = current.followedBy(wiring);
    if (!shape)
      return tooLarge("it would be yet another sequence of kernels to compile, and few of them have recurred");
    if (shape.excess) return tooLarge(shape.excess);

    const bindings = this.#bindingsFor(shape, isDead);
    if (bindings > this.#maxBindings) {
      const message = `Together they would bind ${bindings} arrays, and the accelerator allows ${this.#maxBindings}.`;
      return { code: "binding-limit", message };
    }
    this.#accepted = { launch: next, shape, isRepeat };
    return undefined;
  }

  /** Adds the launch that `refusal` has just accepted. */
  add(next: Launch): void {
    const accepted = this.#accepted;
    if (accepted?.launch !== next) throw new Error("A launch joins a fusion group only right after it was accepted.");
    this.#accepted = undefined;
    this.#board.commit();
    this.#launches.push(next);
    this.#shape = accepted.shape;
    for (const source of accepted.shape.members.at(-1)!.sources) this.#isDead[source] = undefined;
    if (accepted.isRepeat) this.#repeats++;
  }

  /** `isDead` must hold wherever it did when the last member was accepted. */
  finish(isDead: IsDead): Fused {
    const launches = this.#launches;
    const first = launches[0]!;
    if (launches.length === 1) return { launch: first, elided: [], kept: [] };

    this.#accepted = undefined;
    this.#board.rollBack();
    const { sources } = this.#board;
    const { written, forwarded } = this.#shape!.routing;
    const dead = first.kernel.checks ? [] : [...written].filter((source) => isDead(sources[source]!));
    const composition = this.#shape!.compositionFor(dead);
    const launch: Launch = {
      kernel: composition.kernel,
      extent: first.extent,
      args: composition.args.map(({ member, slot }) => launches[member]!.args[slot]!),
      sources: composition.sources.map((source) => sources[source]!),
      views: composition.views.map(({ member, slot }) => launches[member]!.views[slot]!),
      textures: [],
    };
    return {
      launch,
      elided: sources.filter((_, source) => !composition.sources.includes(source)),
      kept: sources.filter((_, source) => forwarded.has(source) && !dead.includes(source)),
    };
  }

  #start(): Shape {
    // A first member has nothing to conflict with.
    this.#shape = Shape.startingWith(this.#connect(this.#launches[0]!, undefined) as Wiring);
    this.#board.commit();
    return this.#shape;
  }

  /** `earlier` is the outline with which the same kernel is in the group already. */
  #connect(launch: Launch, earlier: Outline | undefined): Wiring | Conflict {
    const analysis = analyse(launch);
    const { kernel } = analysis;
    const member = memberOf(analysis, launch.views);
    if (earlier && earlier !== member.outline) erratic.add(kernel);
    // With checks, every access must stay where it is, for its faults to be found and laid at the right door.
    const isPlain = kernel.checks || erratic.has(kernel);
    return this.#board.connect(launch, member, isPlain ? plainOutlineOf(kernel) : member.outline);
  }

  #bindingsFor(shape: Shape, isDead: IsDead): number {
    const { sources } = this.#board;
    if (sources.length <= this.#maxBindings || this.#launches[0]!.kernel.checks) return sources.length;
    const { written, loaded } = shape.routing;
    const touched = shape.members.at(-1)!.sources;
    const isGone = (at: number) => {
      if (touched.includes(at)) return isDead(sources[at]!);
      this.#isDead[at] ??= isDead(sources[at]!);
      return this.#isDead[at];
    };
    return sources.filter((_, at) => loaded.has(at) || (written.has(at) && !isGone(at))).length;
  }
}

function mismatchBetween(first: Launch, next: Launch): Refusal | undefined {
  const tiled = first.kernel.tile ? first : next.kernel.tile ? next : undefined;
  if (tiled) return { code: "tiled", message: `${tiled.kernel.name} is tiled, so its threads depend on each other.` };
  if (!sameDimensions(first.extent, next.extent)) {
    const message = `The domains differ: ${formatShape(first.extent)} and ${formatShape(next.extent)}.`;
    return { code: "different-domain", message };
  }
  const textured = first.textures.length > 0 ? first : next.textures.length > 0 ? next : undefined;
  return textured && { code: "texture", message: `${textured.kernel.name} uses a texture.` };
}

function crossThread({ kernel }: Launch, { conflictAt, writes, earlierWrites }: Conflict): Refusal {
  const elements = `elements of ${kernel.views[conflictAt]!.name}`;
  const earlier = `other threads of an earlier launch may ${earlierWrites ? "write" : "read"}`;
  return {
    code: "cross-thread",
    message: `${kernel.name} ${writes ? "writes" : "reads"} ${elements} that ${earlier}.`,
  };
}

function tooLarge(why: string): Refusal {
  return { code: "size-limit", message: `The fused kernel is not extended: ${why}.` };
}

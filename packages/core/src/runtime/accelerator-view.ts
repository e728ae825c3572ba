import type { Observable } from "rxjs";
import { bindLaunch } from "../compiler/bind-launch.ts";
import type { Launch } from "../compiler/launch.ts";
import { type AcceleratorArray, type ArrayOptions, createArray } from "../data/accelerator-array.ts";
import type { Placement } from "../data/placement.ts";
import type { Source } from "../data/source.ts";
import type { ElementType } from "../elements/element-type.ts";
import type { ElementTypeOf, HostArray, TypedArray } from "../elements/typed-arrays.ts";
import { sharedStream } from "../events/event-stream.ts";
import type { AmpEvent } from "../events/events.ts";
import type { Completion } from "../graph/completion.ts";
import type { TexelType } from "../graphics/texel-types.ts";
import { createTexture, type Texture, type TextureOptions } from "../graphics/texture.ts";
import type { Kernel } from "../language/kernel.ts";
import { abortError } from "../scheduler/lower.ts";
import type { Queue, QueuingMode } from "../scheduler/queue.ts";
import { computeDomain } from "../shapes/domain.ts";
import type { RankOf, Shape } from "../shapes/extent.ts";
import type { Accelerator } from "./accelerator.ts";
import { selectDevice } from "./auto-selection.ts";
import { checkOptions, type Rule } from "./check-options.ts";
import { CompletionFuture } from "./completion-future.ts";
import { linkQueue, viewOf } from "./queue-of.ts";
import { recordLaunch } from "./record-launch.ts";
import { refuseNew } from "./refuse-new.ts";

/** The last argument of `parallelForEach`. */
export interface LaunchOptions {
  /** Names the launch in events, traces and the inspector. */
  readonly label?: string | undefined;
  /** Stops the launch, which then fails with `AbortedError`. A launch with a signal is never fused. */
  readonly signal?: AbortSignal | undefined;
}

const LAUNCH_RULES: Readonly<Record<keyof LaunchOptions, Rule>> = {
  label: ["a string", (value) => typeof value === "string"],
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
};

/**
 * A queue of commands for one accelerator. Results are as if each command had run at once, in the order of recording.
 * Get one from `accelerator.defaultView`, `accelerator.createView()` or `Accelerator.getAutoSelectionView()`.
 */
export class AcceleratorView {
  /** The accelerator that runs its commands. For the auto-selection view, the default one. */
  readonly accelerator: Accelerator;
  /** Whether each launch goes to the accelerator that already has its data. */
  readonly isAutoSelection: boolean;
  readonly #queue: Queue;
  /** The queues that it has recorded on: more than one only under auto selection. */
  readonly #used: Set<Queue>;

  /** @internal */
  constructor(accelerator: Accelerator, queue: Queue, isAutoSelection = false) {
    if (!queue?.device) refuseNew("An accelerator view", "accelerator.defaultView or accelerator.createView()");
    this.accelerator = accelerator;
    this.isAutoSelection = isAutoSelection;
    this.#queue = queue;
    this.#used = new Set([queue]);
    linkQueue(this, queue);
  }

  /** When commands are submitted. */
  get queuingMode(): QueuingMode {
    return this.#queue.queuingMode;
  }

  /** Whether neighbouring launches may become one dispatch. */
  get fusion(): boolean {
    return this.#queue.fusion;
  }

  /** Whether kernels are checked for faults and may print. */
  get isDebug(): boolean {
    return this.accelerator.isDebug;
  }

  /** The accelerator's version. */
  get version(): string {
    return this.accelerator.version;
  }

  /**
   * Every decision that the runtime takes on this view's accelerator, with its reason. Events are sent
   * while the runtime works, so a subscriber must not record or flush from its callback.
   */
  get events(): Observable<AmpEvent> {
    return this.isAutoSelection ? sharedStream.observable : this.#queue.device.reporter.events;
  }

  /**
   * Records a launch of `kernel` once for each index of `domain`. Everything that the kernel uses from outside
   * goes in `captures`, and is taken now.
   * @example queue.parallelForEach(sum.extent, { a, b, sum }, ([i], { a, b, sum }) => { sum[i] = a[i] + b[i]; });
   */
  parallelForEach<const D extends Shape, C extends object>(
    domain: D,
    captures: C,
    kernel: Kernel<D, C>,
    options?: LaunchOptions,
  ): CompletionFuture {
    checkOptions("parallelForEach", options, LAUNCH_RULES);
    if (options?.signal?.aborted) throw abortError(options.label ?? "The launch", options.signal);
    const threads = computeDomain(domain);
    let launch = bindLaunch(threads, captures, kernel, { checks: this.isDebug });
    const view = this.isAutoSelection
      ? viewOf(selectDevice(pinnedFirst(launch), this.#queue.device).defaultQueue)
      : this;
    if (view.isDebug !== this.isDebug) launch = bindLaunch(threads, captures, kernel, { checks: view.isDebug });
    if (view !== this) this.#used.add(view.#queue);
    return recordLaunch(view, launch, options?.label, options?.signal);
  }

  /**
   * Makes an array that lives on this accelerator: a copy of `data`, or zeros.
   * @example const weights = queue.array(Float32Array.of(1, 2, 3, 4), [2, 2]);
   * @example const totals = queue.array(u32, [256]);
   */
  array<A extends TypedArray>(
    data: A,
    shape?: undefined,
    options?: ArrayOptions,
  ): NoInfer<AcceleratorArray<ElementTypeOf<A>, 1>>;
  array<A extends TypedArray, const S extends Shape>(
    data: A,
    shape: S,
    options?: ArrayOptions,
  ): NoInfer<AcceleratorArray<ElementTypeOf<A>, RankOf<S>>>;
  array<T extends ElementType, const S extends Shape>(
    type: T,
    shape: S,
    options: ArrayOptions,
  ): NoInfer<AcceleratorArray<T, RankOf<S>>>;
  array<T extends ElementType, const S extends Shape>(
    type: T,
    shape: S,
    data?: HostArray<T>,
    options?: ArrayOptions,
  ): NoInfer<AcceleratorArray<T, RankOf<S>>>;
  array(typeOrData: unknown, shape?: unknown, third?: unknown, fourth?: unknown): unknown {
    const isThirdOptions = fourth === undefined && typeof third === "object" && third !== null && !isData(third);
    const [data, options] = isThirdOptions ? [undefined, third] : [third, fourth];
    return createArray(viewOf(this.#queue), typeOrData, shape, data, options as ArrayOptions | undefined);
  }

  /**
   * Makes a texture on this accelerator.
   * @example const image = queue.texture(vec4(unorm), [480, 640], { data: pixels, bitsPerScalar: 8 });
   */
  texture<T extends TexelType, const S extends Shape>(
    type: T,
    shape: S,
    options?: TextureOptions,
  ): Texture<T, RankOf<S>> {
    return createTexture(viewOf(this.#queue), type, shape, options);
  }

  /**
   * Submits the commands recorded so far, and does not wait for them to run. The future settles once the accelerator has
   * them, which is at once unless one needs memory or bytes that earlier work has yet to give up.
   */
  flush(): CompletionFuture {
    const queues = [...this.#used];
    for (const queue of queues) queue.flush("flush");
    return new CompletionFuture(queues.flatMap(({ device }) => device.outbox.departure() ?? []));
  }

  /** Submits the commands recorded so far, and settles when they end. Rejects with the first failure since the last `wait()`. */
  wait(): CompletionFuture {
    return this.#mark(true);
  }

  /** A future for the end of the commands recorded so far. Awaiting it submits those, and none recorded later. */
  createMarker(): CompletionFuture {
    return this.#mark(false);
  }

  #mark(isWait: boolean): CompletionFuture {
    const markers: Completion[] = [];
    for (const queue of this.#used) {
      // Auto selection reports work lost with another accelerator until a wait() has, and then carries on without it.
      const isGone = queue !== this.#queue && queue.device.removal !== undefined;
      if (!isGone || queue.hasFailure) markers.push(queue.mark(isWait));
      if (isGone && isWait) this.#used.delete(queue);
    }
    return new CompletionFuture(markers);
  }
}

/** Arrays and textures cannot move, so they have the first say. */
function pinnedFirst({ views, textures, sources }: Launch): Source[] {
  const pinned = [...textures, ...views.filter((view) => (view as Placement).isArray)];
  return (pinned.length > 0 ? pinned.map(({ source }) => source) : sources) as Source[];
}

function isData(value: object): boolean {
  return ArrayBuffer.isView(value) || Symbol.iterator in value || "byteLength" in value;
}

import type { DeviceMemory, TextureLayout } from "../backend/backend.ts";
import type { ElementType } from "../elements/element-type.ts";
import { type AmpError, InvalidArgumentError } from "../errors.ts";
import { Directory } from "../planner/directory.ts";
import { cancelArrivals, type HostOwner, type HostSpan } from "../planner/host-memory.ts";
import { interval, type Region, shift } from "../planner/region.ts";
import { borrowStaging, returnStaging } from "../planner/staging.ts";
import type { CompletionFuture } from "../runtime/completion-future.ts";
import type { Device } from "../scheduler/device.ts";
import type { Replica } from "../scheduler/replica.ts";

export interface SourceDescription {
  readonly kind: "view" | "array" | "texture";
  readonly elementType: ElementType;
  readonly shape: readonly number[];
  readonly byteLength: number;
  readonly home: Device | "host";
  /** The user's bytes, for a view that wraps a typed array. */
  readonly wrapped?: Uint8Array | undefined;
  readonly texture?: TextureLayout | undefined;
  /** The user's own memory on the home accelerator, which is never freed. */
  readonly borrowed?: DeviceMemory | undefined;
}

/** Some bytes of a source. */
export interface Span {
  readonly source: Source;
  readonly region: Region;
}

let lastId = 0;

/** The data behind a family of views: one sequence of bytes, with copies wherever it has been needed. */
export class Source implements HostOwner {
  readonly id: number = ++lastId;
  readonly description: SourceDescription;
  readonly home: Device | "host";
  readonly whole: Region;
  readonly directory: Directory<Device>;
  /** At most one for each accelerator. */
  readonly replicas: Replica[] = [];
  /** The name under which a kernel first captured it. */
  label: string | undefined = undefined;
  /** Whether other code holds its memory on the home accelerator, and may read or write it at any time. */
  isExposed: boolean;
  isDisposed = false;
  /** What the first `dispose()` returned, and so every later one does. */
  disposal: CompletionFuture | undefined = undefined;
  /** While set, every use throws with this message. */
  unavailable: string | undefined = undefined;
  #host: Uint8Array | undefined;

  constructor(description: SourceDescription) {
    const { home, byteLength, wrapped, borrowed } = description;
    this.description = description;
    this.home = home;
    this.whole = interval(0, byteLength);
    this.directory = new Directory(wrapped || borrowed ? home : "zeros", this.whole);
    this.isExposed = borrowed !== undefined;
    this.#host = wrapped;
  }

  get byteLength(): number {
    return this.description.byteLength;
  }

  /** Whether the user can look at its home directly. */
  get isVisible(): boolean {
    return this.isExposed || this.description.wrapped !== undefined;
  }

  /** Whether the typed array that it wraps is gone. */
  get isDetached(): boolean {
    const { wrapped, byteLength } = this.description;
    return wrapped !== undefined && wrapped.length !== byteLength;
  }

  replicaOn(device: Device): Replica | undefined {
    for (const replica of this.replicas) if (replica.device === device) return replica;
    return undefined;
  }

  /** Where a region lies in host memory. A view without data gets that memory now. */
  onHost(region: Region): HostSpan {
    this.#host ??= borrowStaging(this.byteLength);
    const { buffer, byteOffset } = this.#host;
    return { buffer, region: shift(region, byteOffset), owner: this };
  }

  noteMissing(region: Region, error: AmpError): void {
    this.directory.withdraw("host", shift(region, -(this.#host?.byteOffset ?? 0)), error);
  }

  /** Lets go of host memory that is its own. Nothing will land there afterwards. */
  releaseHostMemory(): void {
    if (!this.#host || this.description.wrapped) return;
    cancelArrivals(this.onHost(this.whole));
    returnStaging(this.#host);
    this.#host = undefined;
  }

  assertUsable(caller: string): void {
    if (this.isDisposed) {
      throw new InvalidArgumentError(`${caller}: ${this} was disposed of, and can no longer be used.`);
    }
    if (this.unavailable) throw new InvalidArgumentError(`${caller}: ${this.unavailable}`);
    if (this.isDetached) {
      throw new InvalidArgumentError(
        `${caller}: the buffer behind ${this} was detached or shrunk after it was wrapped. Wrap the new data in a new view.`,
      );
    }
  }

  /** As messages name it: `the view "a" of 4 x 6 f32`. */
  toString(): string {
    const { kind, shape, elementType } = this.description;
    return `the ${kind}${this.label ? ` "${this.label}"` : ""} of ${shape.join(" x ")} ${elementType.name}`;
  }
}

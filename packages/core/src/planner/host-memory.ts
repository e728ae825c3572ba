// Host memory that downloads are still on their way to.
//
// Recording never waits, so a command may want host bytes that have not arrived yet. Each buffer therefore
// has a list of arrivals, oldest first: "these bytes of that download go here". A buffer's contents, in the
// order of recording, are its bytes overlaid with its arrivals. Copying from it copies the arrivals too,
// and writing to it cancels them, so a late download never lands on anything newer.

import { type AmpError, InvalidArgumentError, OutOfMemoryError } from "../errors.ts";
import { Completion } from "../graph/completion.ts";
import { counterpart, forEachStretch, packed } from "./correspondence.ts";
import { byteCount, EMPTY, intersect, interval, isEmpty, overlaps, type Region, shift, subtract } from "./region.ts";

/** Some bytes of a buffer. */
export interface HostSpan {
  readonly buffer: ArrayBufferLike;
  readonly region: Region;
  readonly owner?: HostOwner | undefined;
}

/** A source, which counts on the bytes that are sent to its host memory. */
export interface HostOwner {
  /** These bytes of its buffer will never arrive. */
  noteMissing(region: Region, error: AmpError): void;
}

/** Something that has its bytes once it ends well. If it fails, it has those that are `intact`. */
export interface Download extends Completion {
  readonly work: { readonly bytes: Uint8Array; readonly intact?: Region };
}

/** Packed bytes, which are complete once the arrivals have landed. */
export interface Parcel {
  readonly bytes: Uint8Array;
  readonly arrivals: readonly Arrival[];
}

/** Up to this many bytes, a loop is quicker than making a subarray to copy from. */
const SHORT_STRETCH = 32;

const expected = new WeakMap<ArrayBufferLike, Set<Arrival>>();

/** Something that waits for a download. */
export class Delivery extends Completion {
  readonly download: Download;

  constructor(download: Download) {
    super();
    this.download = download;
  }
}

/** Part of a download, and where it goes. */
export class Arrival extends Delivery {
  /** In the download's packed bytes. */
  from: Region;
  to: Region;
  readonly owner: HostOwner | undefined;
  readonly #buffer: ArrayBufferLike;
  /** As they were before anything was cancelled. */
  readonly #promised: { readonly from: Region; readonly to: Region };
  /** The promised bytes of the target that it could not bring. */
  #failed = EMPTY;

  constructor(download: Download, from: Region, target: HostSpan) {
    super(download);
    this.from = from;
    this.to = target.region;
    this.owner = target.owner;
    this.#buffer = target.buffer;
    this.#promised = { from, to: target.region };
    expected.set(target.buffer, (expected.get(target.buffer) ?? new Set()).add(this));
    download.whenDone(() => this.#land());
  }

  /** Leaves these bytes of the target alone. */
  cancel(region: Region): void {
    if (!overlaps(this.to, region)) return;
    const rest = subtract(this.to, region);
    this.from = counterpart(rest, this.to, this.from);
    this.to = rest;
  }

  /** Ends when this does, but fails only if these bytes of the target did. */
  within(region: Region): Delivery {
    const part = new Delivery(this.download);
    this.whenDone(() => part.finish(overlaps(this.#failed, region) ? this.error : undefined));
    return part;
  }

  /** The bytes of a parcel that it could not bring. Some of a parcel's arrivals go elsewhere. */
  missingFrom({ bytes }: Parcel): Region {
    return bytes.buffer === this.#buffer ? this.#failed : EMPTY;
  }

  #land(): void {
    const buffer = this.#buffer;
    const arrivals = expected.get(buffer)!;
    const isReachable = reaches(buffer, this.to);
    const error = this.download.error ?? (isReachable ? undefined : vanishedBuffer());
    if (error) {
      const { from, to } = this.#promised;
      const intact = (isReachable && this.download.work.intact) || EMPTY;
      this.#failed = counterpart(subtract(from, intact), from, to);
      this.#reportMissing(arrivals, error);
      this.cancel(this.#failed);
    }
    const { buffer: staging } = this.download.work.bytes;
    if (staging !== buffer) moveBytes({ buffer: staging, region: this.from }, { buffer, region: this.to });
    // Accelerators finish in any order.
    for (const older of arrivals) {
      if (older === this) break;
      older.cancel(this.to);
    }
    arrivals.delete(this);
    if (arrivals.size === 0) expected.delete(buffer);
    this.finish(isEmpty(this.#failed) ? undefined : error);
  }

  #reportMissing(arrivals: ReadonlySet<Arrival>, error: AmpError): void {
    const all = [...arrivals];
    const newer = all.slice(all.indexOf(this) + 1);
    const missing = newer.reduce((rest, { to }) => subtract(rest, to), intersect(this.to, this.#failed));
    if (!isEmpty(missing)) this.owner?.noteMissing(missing, error);
  }
}

/** Zeros. The system provides their pages only as they are touched. */
export function allocateOnHost(byteLength: number): Uint8Array {
  try {
    return new Uint8Array(byteLength);
  } catch (cause) {
    throw new OutOfMemoryError(`The host has no room for ${byteLength} bytes. Work on smaller pieces.`, { cause });
  }
}

/** A delivery that is known to fail. It does so a moment later, so that commands recorded meanwhile fail with it. */
export function failedArrival(to: HostSpan, error: AmpError): Arrival {
  const download = Object.assign(new Completion(), { work: { bytes: new Uint8Array(0) } });
  queueMicrotask(() => download.finish(error));
  return new Arrival(download, packed(to.region), to);
}

export function hostSpanOf(data: ArrayBufferView): HostSpan {
  return { buffer: data.buffer, region: interval(data.byteOffset, data.byteOffset + data.byteLength) };
}

/** The arrivals that these bytes wait for. */
export function arrivalsAt({ buffer, region }: HostSpan): Arrival[] {
  return [...(expected.get(buffer) ?? [])].filter((arrival) => overlaps(arrival.to, region));
}

/** The same, each with the bytes for which it is the newest. Newest first. */
export function latestArrivalsAt(span: HostSpan): [Arrival, Region][] {
  const latest: [Arrival, Region][] = [];
  let rest = span.region;
  for (const arrival of arrivalsAt(span).reverse()) {
    const part = intersect(arrival.to, rest);
    if (isEmpty(part)) continue;
    rest = subtract(rest, part);
    latest.push([arrival, part]);
  }
  return latest;
}

/** The bytes as they are now are the newest: nothing recorded earlier may land on them. */
export function cancelArrivals({ buffer, region }: HostSpan): void {
  for (const arrival of expected.get(buffer) ?? []) arrival.cancel(region);
}

/** The same, but for the owner's own arrivals only: a copy that the user sent into the buffer is part of the news. */
export function cancelOwnArrivals({ buffer, region, owner }: HostSpan): void {
  for (const arrival of expected.get(buffer) ?? []) if (arrival.owner === owner) arrival.cancel(region);
}

/** Copies what is there at once, and returns the arrivals that will bring the rest. The spans may overlap. */
export function copyOnHost(from: HostSpan, to: HostSpan): Arrival[] {
  if (from.buffer === to.buffer && overlaps(from.region, to.region)) {
    return copyOnHost(hostSpanOf(snapshot(from).bytes), to);
  }
  const forwarded: { download: Download; from: Region; to: Region }[] = [];
  let present = from.region;
  for (const [arrival, part] of latestArrivalsAt(from)) {
    present = subtract(present, part);
    forwarded.push({
      download: arrival.download,
      from: counterpart(part, arrival.to, arrival.from),
      to: counterpart(part, from.region, to.region),
    });
  }
  const filled = { buffer: to.buffer, region: counterpart(present, from.region, to.region) };
  cancelArrivals(filled);
  moveBytes({ buffer: from.buffer, region: present }, filled);
  return forwarded.map((part) => new Arrival(part.download, part.from, { ...to, region: part.to }));
}

/** A packed copy that later changes do not reach. */
export function snapshot(from: HostSpan): Parcel {
  const bytes = allocateOnHost(byteCount(from.region));
  return { bytes, arrivals: copyOnHost(from, hostSpanOf(bytes)) };
}

/** The packed bytes for use right now, without a copy where they are unbroken. */
export function packedBytes(from: HostSpan): Uint8Array {
  return from.region.length === 2 ? windowOver(from) : snapshot(from).bytes;
}

export function clearOnHost(to: HostSpan): void {
  if (isEmpty(to.region)) return;
  cancelArrivals(to);
  const bytes = windowOver(to);
  const region = shift(to.region, -bytes.byteOffset);
  for (let at = 0; at < region.length; at += 2) bytes.fill(0, region[at], region[at + 1]);
}

function moveBytes(from: HostSpan, to: HostSpan): void {
  if (isEmpty(from.region)) return;
  const source = windowOver(from);
  const destination = windowOver(to);
  const sourceStart = from.region[0]!;
  const destinationStart = to.region[0]!;
  forEachStretch(from.region, to.region, (fromOffset, toOffset, length) => {
    const start = fromOffset - sourceStart;
    const target = toOffset - destinationStart;
    if (length > SHORT_STRETCH) destination.set(source.subarray(start, start + length), target);
    else for (let at = 0; at < length; at++) destination[target + at] = source[start + at]!;
  });
}

/** From the span's first byte to its last. */
function windowOver({ buffer, region }: HostSpan): Uint8Array {
  return new Uint8Array(buffer, region[0], region.at(-1)! - region[0]!);
}

function reaches(buffer: ArrayBufferLike, region: Region): boolean {
  return buffer.byteLength >= (region.at(-1) ?? 0);
}

function vanishedBuffer(): AmpError {
  return new InvalidArgumentError(
    "A typed array was detached or shrunk while data was on its way to it. Await the command before transferring or resizing the buffer.",
  );
}

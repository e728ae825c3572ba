// Which bytes of one source are valid where, as they will be once everything recorded so far has run.
//
// Every byte is valid in at least one place, or is lost. A write leaves it valid in that place alone,
// and a transfer adds a place. Nothing is kept for each view, so views come and go at no cost.

import type { AmpError } from "../errors.ts";
import { DamageList } from "./damage-list.ts";
import { EMPTY, intersect, isEmpty, type Region, subtract, union } from "./region.ts";

/** `"zeros"` holds what was never written or was discarded, and needs no memory. */
export type Holder<Device> = Device | "host" | "zeros";

export class Directory<Device> {
  /** The bytes that are valid nowhere, and why. */
  readonly lost: DamageList = new DamageList();
  readonly #entries: { readonly holder: Holder<Device>; region: Region }[];

  constructor(holder: Holder<Device>, whole: Region) {
    this.#entries = [{ holder, region: whole }];
  }

  get entries(): readonly { readonly holder: Holder<Device>; readonly region: Region }[] {
    return this.#entries;
  }

  validIn(holder: Holder<Device>): Region {
    for (const entry of this.#entries) if (entry.holder === holder) return entry.region;
    return EMPTY;
  }

  /** The region was copied to `holder`. */
  share(holder: Holder<Device>, region: Region): void {
    for (const entry of this.#entries) {
      if (entry.holder !== holder) continue;
      entry.region = union(entry.region, region);
      return;
    }
    this.#entries.push({ holder, region });
  }

  /** The region was changed in `holder`, so every other copy is stale. */
  write(holder: Holder<Device>, region: Region): void {
    for (const entry of this.#entries) if (entry.holder !== holder) entry.region = subtract(entry.region, region);
    this.lost.repair(region);
    this.share(holder, region);
  }

  /** The region was to be changed, and the new contents do not exist. */
  spoil(region: Region, error: AmpError): void {
    for (const entry of this.#entries) entry.region = subtract(entry.region, region);
    this.lost.add(region, error);
  }

  /** The copy in `holder` is gone. What is valid nowhere else is lost, for this reason. */
  withdraw(holder: Holder<Device>, region: Region, error: AmpError): void {
    const onlyCopy = intersect(this.heldOnlyIn(holder), region);
    if (!isEmpty(onlyCopy)) this.lost.add(onlyCopy, error);
    this.drop(holder, region);
  }

  /** Gives up a copy that is not the only one, or that nobody will ask for. */
  drop(holder: Holder<Device>, region: Region): void {
    const position = this.#entries.findIndex((entry) => entry.holder === holder);
    const entry = this.#entries[position];
    if (!entry) return;
    entry.region = subtract(entry.region, region);
    if (isEmpty(entry.region)) this.#entries.splice(position, 1);
  }

  heldOnlyIn(holder: Holder<Device>): Region {
    let region = this.validIn(holder);
    for (const entry of this.#entries) if (entry.holder !== holder) region = subtract(region, entry.region);
    return region;
  }
}

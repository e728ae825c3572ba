// Which bytes of one source are valid where, as they will be once everything recorded so far has run.
//
// Every byte is valid in at least one place, or is lost. A write leaves it valid in that place alone,
// and a transfer adds a place. Nothing is kept for each view, so views come and go at no cost.

import type { AmpError } from "../errors.ts";
import { DamageList } from "./damage-list.ts";
import { EMPTY, type Region, RegionSet, subtract } from "./region.ts";

/** `"zeros"` holds what was never written or was discarded, and needs no memory. */
export type Holder<Device> = Device | "host" | "zeros";

export class Directory<Device> {
  /** The bytes that are valid nowhere, and why. */
  readonly lost: DamageList = new DamageList();
  #entries: { readonly holder: Holder<Device>; readonly valid: RegionSet }[];

  constructor(holder: Holder<Device>, whole: Region) {
    this.#entries = [{ holder, valid: new RegionSet(whole) }];
  }

  get holders(): Holder<Device>[] {
    return this.#entries.filter(({ valid }) => !valid.isEmpty).map(({ holder }) => holder);
  }

  /** The part of a region that is valid in `holder`. */
  validIn(holder: Holder<Device>, region: Region): Region {
    return this.#validSet(holder)?.within(region) ?? EMPTY;
  }

  /** The part of a region that is not. */
  missingFrom(holder: Holder<Device>, region: Region): Region {
    return subtract(region, this.validIn(holder, region));
  }

  holdsAll(holder: Holder<Device>, region: Region): boolean {
    return this.missingFrom(holder, region).length === 0;
  }

  /** The part of a region that is valid in `holder` and nowhere else. */
  heldOnlyIn(holder: Holder<Device>, region: Region): Region {
    const others = this.holders.filter((other) => other !== holder);
    return others.reduce((rest, other) => this.missingFrom(other, rest), this.validIn(holder, region));
  }

  /** The region was copied to `holder`. */
  share(holder: Holder<Device>, region: Region): void {
    const valid = this.#validSet(holder);
    if (valid) valid.add(region);
    else this.#entries.push({ holder, valid: new RegionSet(region) });
  }

  /** The region was changed in `holder`, so every other copy is stale. */
  write(holder: Holder<Device>, region: Region): void {
    for (const entry of this.#entries) if (entry.holder !== holder) entry.valid.remove(region);
    this.lost.repair(region);
    this.share(holder, region);
  }

  /** The region was to be changed, and the new contents do not exist. */
  spoil(region: Region, error: AmpError): void {
    for (const { valid } of this.#entries) valid.remove(region);
    this.lost.add(region, error);
  }

  /** The copy in `holder` is gone. What is valid nowhere else is lost, for this reason. */
  withdraw(holder: Holder<Device>, region: Region, error: AmpError): void {
    this.lost.add(this.heldOnlyIn(holder, region), error);
    this.#validSet(holder)?.remove(region);
  }

  /** Gives up a holder that has no only copy, or none that anybody will ask for. */
  drop(holder: Holder<Device>): void {
    this.#entries = this.#entries.filter((entry) => entry.holder !== holder);
  }

  #validSet(holder: Holder<Device>): RegionSet | undefined {
    for (const entry of this.#entries) if (entry.holder === holder) return entry.valid;
    return undefined;
  }
}

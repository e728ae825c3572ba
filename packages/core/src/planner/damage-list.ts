import type { AmpError } from "../errors.ts";
import { isEmpty, overlaps, type Region, subtract, union } from "./region.ts";

export interface Damage {
  readonly region: Region;
  readonly error: AmpError;
}

/** Bytes whose contents a failure destroyed, each with that failure. */
export class DamageList {
  #items: readonly Damage[] = [];

  get items(): readonly Damage[] {
    return this.#items;
  }

  /** The failure that a read of this region would meet. */
  errorIn(region: Region): AmpError | undefined {
    for (const item of this.#items) if (overlaps(item.region, region)) return item.error;
    return undefined;
  }

  add(region: Region, error: AmpError): void {
    if (isEmpty(region)) return;
    this.repair(region);
    const earlier = this.#items.find((item) => item.error === error);
    const others = this.#items.filter((item) => item !== earlier);
    this.#items = [...others, { region: earlier ? union(earlier.region, region) : region, error }];
  }

  /** The region has new contents. */
  repair(region: Region): void {
    if (this.#items.length === 0) return;
    this.#items = this.#items
      .map((item) => ({ region: subtract(item.region, region), error: item.error }))
      .filter((item) => !isEmpty(item.region));
  }
}

import type { Source } from "../data/source.ts";
import { byteCount } from "../planner/region.ts";
import type { Device } from "../scheduler/device.ts";

/** Where a launch over these sources moves least: where its arrays live, else where most of its data is cached. */
export function selectDevice<Fallback extends Device | undefined>(
  sources: readonly Source[],
  fallback: Fallback,
): Device | Fallback {
  for (const { home } of sources) if (home !== "host" && !home.removal) return home;

  const cached = new Map<Device | Fallback, number>([[fallback, 0]]);
  for (const { replicas, directory, whole } of sources) {
    for (const { device } of replicas) {
      cached.set(device, (cached.get(device) ?? 0) + byteCount(directory.validIn(device, whole)));
    }
  }
  return [...cached].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

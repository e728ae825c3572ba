import { Accelerator } from "@ampflow/core";
import { surveyAccelerators } from "@ampflow/core/internal";
import { formatBytes, formatNumber } from "../units.ts";

/** Lists the accelerators with their limits, and the absent ones with the reason. */
export async function info(): Promise<number> {
  const survey = await surveyAccelerators();
  const standard = await Accelerator.get().catch((error: Error) => error);
  const entries = survey.map(({ name, accelerator, reason }) => {
    if (!accelerator) return `${name}: unavailable\n  ${reason}`;
    const heading = `${name}${accelerator === standard ? " (default)" : ""}: ${accelerator.description}`;
    return [heading, ...propertiesOf(accelerator).map(([label, value]) => `  ${label.padEnd(22)}${value}`)].join("\n");
  });
  console.log(entries.join("\n\n"));
  if (!(standard instanceof Error)) return 0;
  console.error(`\nThere is no default accelerator: ${standard.message}`);
  return 1;
}

function propertiesOf(accelerator: Accelerator): (readonly [label: string, value: string])[] {
  const { limits, threads, caveats } = accelerator;
  const yesOrNo = (flag: boolean): string => (flag ? "yes" : "no");
  const atMost = (limit: number, format: (limit: number) => string): string =>
    limit >= Number.MAX_SAFE_INTEGER ? "no limit" : format(limit);
  return [
    ["emulated", yesOrNo(accelerator.isEmulated)],
    ["double precision", yesOrNo(accelerator.supportsDoublePrecision)],
    ["shared memory", yesOrNo(accelerator.supportsCpuSharedMemory)],
    ...(threads > 0 ? [["threads", String(threads)] as const] : []),
    ["largest array", atMost(limits.maxArrayBytes, formatBytes)],
    ["all arrays", atMost(limits.maxMemoryBytes, formatBytes)],
    ["arrays in a dispatch", atMost(limits.maxBindings, formatNumber)],
    ["threads in a tile", atMost(limits.maxTileThreads, formatNumber)],
    ["memory in a tile", atMost(limits.maxTileStaticBytes, formatBytes)],
    ["texels a side", limits.maxTextureExtent.map((side, rank) => `${formatNumber(side)} in ${rank + 1}-D`).join(", ")],
    ...caveats.map((caveat) => ["caveat", caveat] as const),
  ];
}

import { groupBy, sumOf, type TraceIndex } from "../analysis/trace-index.ts";
import type { TraceCompile } from "../trace/format.ts";
import { formatCount } from "../units.ts";
import type { Advice } from "./advice.ts";

/** A launch may need a few variants, such as one with bounds checks and one without. */
const MIN_COMPILES = 5;

/** The launches of one line of the program are compiled over and over. */
export function repeatedCompiles(index: TraceIndex): Advice[] {
  const keyOf = ({ accelerator, commands, program }: TraceCompile): string => {
    const [first] = index.commands(commands);
    return `${accelerator} ${first?.callSite ?? first?.launch?.kernel ?? `program ${program}`} ${first?.label}`;
  };
  return [...groupBy(index.trace.compiles, keyOf).values()]
    .filter((compiles) => compiles.length >= MIN_COMPILES)
    .map((compiles) => {
      const launches = compiles.flatMap(({ commands }) => index.commands(commands).slice(0, 1));
      const kernels = new Set(launches.map(({ launch }) => launch?.kernel));
      const texts = new Set([...kernels].map((id) => index.kernels.get(id ?? -1)?.sourceText));
      return {
        code: "repeated-compile",
        title: `${launches[0]?.label ?? "A kernel"} is compiled ${formatCount(compiles.length, "time")}`,
        ...diagnosis(texts.size, kernels.size),
        milliseconds: sumOf(compiles.slice(1), ({ duration }) => duration),
        commands: launches.map(({ id }) => id),
      };
    });
}

function diagnosis(texts: number, kernels: number): Pick<Advice, "message" | "remedy"> {
  if (texts > 1) {
    return {
      message: `One call launched ${texts} different kernel texts.`,
      remedy: "Write one kernel and capture what varies: a new number does not recompile.",
    };
  }
  if (kernels > 1) {
    return {
      message: `One kernel was launched with ${kernels} different tiles, tileStatic shapes, helpers or types of capture.`,
      remedy: "Keep those the same from launch to launch. Numbers and extents can change freely.",
    };
  }
  return {
    message: "One kernel was fused with different neighbours, or a different number of them, each time.",
    remedy: "Flush at the same point of each iteration, or use a view created with fusion: false.",
  };
}

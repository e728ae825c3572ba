// Gives a launch a version of its kernel without the checks that its arguments make needless.
//
// A variant assumes the outcomes of some guards and of some tests on the thread's position, and perhaps
// that every view starts at the start of its buffer. Each variant is compiled, so a kernel has only a
// few: after that, a launch takes the best one whose assumptions it meets.

import { type Analysis, analyse } from "../analysis/analyse.ts";
import type { Launch } from "../compiler/launch.ts";
import * as ir from "../ir/build.ts";
import type { Compare, Expr, Guard, Kernel, Place } from "../ir/nodes.ts";
import { forEachAccess, mapExpressions, mapOperands, rewriteStatements } from "../ir/walk.ts";
import { memoise } from "../memoise.ts";
import { simplify } from "./simplify/simplify.ts";

/** Made to measure. One more may follow that assumes only what these share, and last the kernel itself. */
const MAX_TAILORED = 3;

interface Assumptions {
  readonly outcomes: ReadonlyMap<Guard | Compare, boolean>;
  readonly hasZeroOrigins: boolean;
}

interface Variant extends Assumptions {
  readonly kernel: Kernel;
}

/** The same launch with a simplified kernel that has the same slots. A kernel with `checks` keeps them all. */
export function specialise(launch: Launch): Launch {
  if (launch.kernel.checks) return launch;
  const analysis = analyse(launch);
  const hasZeroOrigins = launch.views.every(({ byteOffset }) => byteOffset === 0);
  const chosen = choicesFor(analysis);
  const kernel = chosen[+hasZeroOrigins] ?? choose(analysis, hasZeroOrigins);
  chosen[+hasZeroOrigins] = kernel;
  const { extent, args, sources, views, textures } = launch;
  return { kernel, extent, args, sources, views, textures };
}

const choicesFor = memoise((_: Analysis): Kernel[] => []);
const variantsOf = memoise((_: Kernel): Variant[] => []);

function choose(analysis: Analysis, hasZeroOrigins: boolean): Kernel {
  const { kernel } = analysis;
  const variants = variantsOf(kernel);
  const proved = provedOutcomes(analysis);
  const fitting = variants.filter(
    (variant) => (hasZeroOrigins || !variant.hasZeroOrigins) && holdsIn(analysis, variant),
  );
  const [best] = fitting.sort((a, b) => b.outcomes.size - a.outcomes.size);
  const ideal = fitting.find(({ outcomes }) => [...proved.keys()].every((site) => outcomes.has(site)));
  if (ideal) return ideal.kernel;

  const isTailored = variants.length < MAX_TAILORED;
  if (!isTailored && (best || variants.length > MAX_TAILORED)) return best?.kernel ?? kernel;
  const isShared = ([site, outcome]: [Guard | Compare, boolean]) =>
    variants.every(({ outcomes }) => outcomes.get(site) === outcome);
  const assumptions = {
    outcomes: isTailored ? proved : new Map([...proved].filter(isShared)),
    hasZeroOrigins: hasZeroOrigins && isTailored && variants.every((variant) => variant.hasZeroOrigins),
  };
  variants.push({ ...assumptions, kernel: simplify(assume(kernel, assumptions)) });
  return variants.at(-1)!.kernel;
}

/** A guard that no thread reaches counts as holding. */
function provedOutcomes({ kernel, outcomes, positionTests }: Analysis): Map<Guard | Compare, boolean> {
  const proved = new Map<Guard | Compare, boolean>();
  forEachAccess(kernel.body, ({ guards }) => {
    for (const guard of guards) if ((outcomes.get(guard) ?? true) === true) proved.set(guard, true);
  });
  for (const test of positionTests) {
    const outcome = outcomes.get(test) ?? "either";
    if (outcome !== "either") proved.set(test, outcome);
  }
  return proved;
}

function holdsIn({ outcomes }: Analysis, assumptions: Assumptions): boolean {
  return [...assumptions.outcomes].every(([site, outcome]) => (outcomes.get(site) ?? outcome) === outcome);
}

function assume(kernel: Kernel, { outcomes, hasZeroOrigins }: Assumptions): Kernel {
  const views = new Map(kernel.views.map((view) => [view, hasZeroOrigins ? { ...view, origin: ir.int(0) } : view]));

  function inPlace(place: Place): Place {
    const guards = place.guards.filter((guard) => !outcomes.has(guard));
    return { ...place, view: views.get(place.view) ?? place.view, guards };
  }

  function inExpression(expr: Expr): Expr {
    if (expr.kind === "compare" && outcomes.has(expr)) return ir.bool(outcomes.get(expr)!);
    return mapOperands(expr.kind === "load" ? { ...expr, place: inPlace(expr.place) } : expr, inExpression);
  }

  const body = rewriteStatements(kernel.body, (statement) =>
    mapExpressions("place" in statement ? { ...statement, place: inPlace(statement.place) } : statement, inExpression),
  );
  return { ...kernel, views: [...views.values()], body };
}

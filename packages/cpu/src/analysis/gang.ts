// Chooses the gang: the block of neighbouring threads that one pass through the code runs together.
//
// Several vectors side by side hide each other's latency. Several rows share the loads that do not
// depend on the row, which is register blocking. One scalar thread wins when lanes would do little
// but gather and scatter.

import { expressionsOf, forEachSubexpression, type Statement, storageBytes } from "@ampflow/core/internal";
import type { Addresses } from "../lowering/addresses.ts";
import { predicateStores } from "../lowering/predicate.ts";
import { type Access, accessesIn } from "./accesses.ts";
import { Divergence, type Seed } from "./divergence.ts";
import { UNIFORM } from "./variation.ts";
import { codeSize, workloadOf } from "./workload.ts";

export const LANES = 4;

/** The axes of the domain that a gang spreads over. */
export interface Axes {
  readonly lane: number;
  readonly row: number | undefined;
}

export interface Gang {
  readonly lanes: 1 | typeof LANES;
  /** Side by side along the lane axis. */
  readonly vectors: number;
  readonly rows: number;
}

export const SCALAR: Gang = { lanes: 1, vectors: 1, rows: 1 };
const ONE_VECTOR: Gang = { lanes: LANES, vectors: 1, rows: 1 };

interface Analysed {
  readonly body: readonly Statement[];
  readonly divergence: Divergence;
  readonly accesses: readonly Access[];
}

/** A gang, with the code that it runs. */
export interface Arrangement extends Analysed {
  readonly gang: Gang;
  /** Present when the next rows reuse cache lines, so that the domain is best swept in strips this wide. */
  readonly stripWidth: number | undefined;
}

/** Of 16 vector registers, those that may carry values around a loop. */
const CARRYING_REGISTERS = 8;
/** Operations in all of a gang's copies of the code, without loops and with them. */
const [STRAIGHT_BUDGET, LOOP_BUDGET] = [400, 2000];
/** How much more a statement counts for each loop around it. */
const LOOP_WEIGHT = 16;
/** The vector operations that it takes to repay one access made lane by lane. */
const OPERATIONS_PER_SCATTER = 3;
/** As many loads as an unrolled loop leaves. */
const MANY_LOADS = 4;
/** In threads. A sweep across an array's rows keeps a cache line for each, and those often compete for one set. */
const [BLOCKED_STRIP, CROSSING_STRIP] = [64, 16];

/** Lanes follow the last axis that fills a vector, or else the longest. */
export function chooseAxes(lengths: readonly number[]): Axes {
  const filling = lengths.findLastIndex((length) => length >= LANES);
  const lane = filling >= 0 ? filling : lengths.lastIndexOf(Math.max(...lengths));
  return { lane, row: lane > 0 ? lane - 1 : undefined };
}

/** The largest gang that is worth having in a box of this size. */
export function largestGang(width: number, height: number): Gang {
  if (width < LANES) return smallestGang(width);
  return { lanes: LANES, vectors: powerOfTwo(width / LANES, 4), rows: powerOfTwo(height, 4) };
}

/** For a box of any height. */
export function smallestGang(width: number): Gang {
  return width < LANES - 1 ? SCALAR : ONE_VECTOR;
}

export function arrange(body: readonly Statement[], axes: Axes, largest: Gang, addresses: Addresses): Arrangement {
  const analyse = (gang: Gang, statements = body) => {
    const divergence = new Divergence(statements, seedOf(axes, gang));
    return { body: statements, divergence, accesses: accessesIn(divergence, addresses) };
  };
  const scalar = () => ({ ...analyse(SCALAR, predicateStores(body)), gang: SCALAR, stripWidth: undefined });
  if (largest.lanes === 1) return scalar();
  const flat = analyse(ONE_VECTOR);
  if (onlyScatters(flat)) return { ...scalar(), accesses: flat.accesses };

  const tall = largest.rows > 1 ? analyse(largest) : undefined;
  const shared =
    tall?.divergence.maskedCount === flat.divergence.maskedCount ? tall.accesses.filter(isSharedByRows) : [];
  const isWorthBlocking = shared.length >= MANY_LOADS || shared.some(({ loops }) => loops > 0);
  const copies = affordableCopies(flat, isWorthBlocking);
  if (isWorthBlocking && copies > 1) {
    const rows = Math.min(largest.rows, Math.max(2, copies / Math.min(2, largest.vectors)));
    const gang = { lanes: LANES, vectors: Math.min(largest.vectors, copies / rows), rows } as const;
    return { ...tall!, gang, stripWidth: BLOCKED_STRIP };
  }
  const gang = { ...ONE_VECTOR, vectors: Math.min(copies, largest.vectors) };
  return { ...flat, gang, stripWidth: tall?.accesses.some(crossesRows) ? CROSSING_STRIP : undefined };
}

function seedOf(axes: Axes, gang: Gang): Seed {
  const [isWide, isTall] = [gang.lanes > 1, gang.rows > 1];
  return (leaf) => {
    if (leaf.kind === "variable") return { lanes: Number(isWide), rows: isTall ? "strided" : 0 };
    if (leaf.of === "extent" || leaf.of === "tile") return UNIFORM;
    return { lanes: Number(isWide && leaf.axis === axes.lane), rows: Number(isTall && leaf.axis === axes.row) };
  };
}

function powerOfTwo(limit: number, most: number): number {
  return 2 ** Math.floor(Math.log2(Math.max(1, Math.min(limit, most))));
}

function isSharedByRows({ kind, variation }: Access): boolean {
  return kind === "load" && variation.rows === 0 && variation.lanes !== 0;
}

function crossesRows({ pattern, place, variation }: Access): boolean {
  return pattern === "strided" && variation.rows === storageBytes[place.storage];
}

/** Strided loads are left out: they cost little more than the scalar loads would. */
function isLaneByLane({ kind, pattern }: Access): boolean {
  return kind === "atomic" || pattern === "scattered" || (kind === "store" && pattern === "strided");
}

function onlyScatters({ divergence, accesses }: Analysed): boolean {
  let balance = 0;
  for (const access of accesses) {
    const gain = isLaneByLane(access) ? -1 : access.pattern === "contiguous" ? 1 : 0;
    const packing = access.kind === "load" && access.pattern === "strided" ? 1 : 0;
    balance += (gain * OPERATIONS_PER_SCATTER - packing) * LOOP_WEIGHT ** access.loops;
  }
  for (const { statement, scope } of divergence.statements) {
    const weight = LOOP_WEIGHT ** scope.path.filter(({ owner }) => owner.kind === "loop").length;
    for (const expr of expressionsOf(statement)) {
      forEachSubexpression(expr, (node) => {
        const isArithmetic = ["unary", "binary", "select"].includes(node.kind);
        if (isArithmetic && divergence.of(node).lanes === "irregular") balance += weight;
      });
    }
  }
  return balance < 0 && accesses.some(isLaneByLane);
}

function affordableCopies({ body, divergence, accesses }: Analysed, sharesLoads: boolean): number {
  const size = codeSize(workloadOf(body));
  const carried = new Map<Statement, Set<object>>();
  for (const { statement, scope } of divergence.statements) {
    const loop = scope.path.findLast(({ owner }) => owner.kind === "loop")?.owner;
    if (!loop) continue;
    const variables = carried.get(loop) ?? new Set();
    if (statement.kind === "assign" && divergence.of(statement.variable).lanes === "irregular") {
      variables.add(statement.variable);
    }
    carried.set(loop, variables);
  }

  const limits = [(carried.size > 0 || sharesLoads ? LOOP_BUDGET : STRAIGHT_BUDGET) / size];
  for (const [loop, variables] of carried) {
    limits.push(CARRYING_REGISTERS / Math.max(1, variables.size));
    // A divergent loop runs until the gang's last thread leaves it.
    if (divergence.isMasked(loop)) limits.push(2);
  }
  if (accesses.some((access) => isLaneByLane(access) || access.pattern === "strided")) limits.push(2);
  return powerOfTwo(Math.min(...limits), CARRYING_REGISTERS);
}

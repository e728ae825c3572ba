// Writes packages/core/src/math/coefficients.ts. Run with `npx tsx scripts/math-coefficients.ts`.
//
// Each polynomial is the function's Chebyshev series, computed in 60 digits, cut off as early as the
// format's precision allows and rewritten in powers. That is within a bit of the minimax polynomial.

import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Decimal } from "decimal.js";
import { Exact, erf, erfc, erfcinv, exactly, lgamma, PI } from "../packages/core/test/math/exact.ts";

const NODES = 48;
const PRECISION = { f32: 24, f64: 53 };
type Format = keyof typeof PRECISION;

interface Fit {
  readonly about: string;
  readonly range: readonly [number, number];
  /** The most that an error in the polynomial is magnified, relative to the result that it is part of. */
  readonly weight: number;
  readonly value: (x: Decimal) => Decimal;
}

/** `(f(r) - r) / r³` as a function of `r²`. */
const oddTail = (f: (r: Decimal) => Decimal) => (z: Decimal) => f(z.sqrt()).div(z.sqrt()).sub(1).div(z);
const atanhTail = oddTail((s) => s.atanh());

/** `erfinv(y)` and `y`, where `w = -log(1 - y²)`. */
function inverseAt(w: Decimal): [Decimal, Decimal] {
  const product = w.neg().exp();
  const y = Exact.sub(1, product).sqrt();
  return [erfcinv(product.div(y.add(1))), y];
}

const fits: Record<string, Fit> = {
  EXP: {
    about: "exp(r) = 1 + r + r² P(r)",
    range: [-0.347, 0.347],
    weight: 0.17,
    value: (r) => r.exp().sub(1).sub(r).div(r.mul(r)),
  },
  LOG: {
    about: "2 atanh(s) = 2s + s³ P(s²)",
    range: [0, 0.0295],
    weight: 0.015,
    value: (z) => atanhTail(z).mul(2),
  },
  LOG_EXTENDED: {
    about: "2 atanh(s) = 2s + 2s³/3 + s⁵ P(s²), with 8 bits to spare",
    range: [0, 0.0295],
    weight: 0.00044 * 2 ** 8,
    value: (z) => atanhTail(z).sub(Exact.div(1, 3)).mul(2).div(z),
  },
  SIN: { about: "sin(r) = r + r³ P(r²)", range: [0, 0.62], weight: 0.69, value: oddTail((r) => r.sin()) },
  COS: {
    about: "cos(r) = 1 - r²/2 + r⁴ P(r²)",
    range: [0, 0.62],
    weight: 0.55,
    value: (z) => z.sqrt().cos().sub(1).add(z.div(2)).div(z.mul(z)),
  },
  ATAN: { about: "atan(t) = t + t³ P(t²)", range: [0, 0.25], weight: 0.27, value: oddTail((t) => t.atan()) },
  SINH: { about: "sinh(x) = x + x³ P(x²)", range: [0, 1], weight: 0.86, value: oddTail((x) => x.sinh()) },
  ERF: { about: "erf(x) = x + x P(x²)", range: [0, 1], weight: 1.2, value: (z) => erf(z.sqrt()).div(z.sqrt()).sub(1) },
  ERFC: {
    about: "erfc(x) = exp(-x²) (1 + P(q)) / (1 + 2x), where q = (x - 3) / (x + 3)",
    range: [-0.72, 0.82],
    weight: 1,
    value: (q) => {
      const x = q.add(1).mul(3).div(Exact.sub(1, q));
      return erfc(x).mul(x.mul(x).exp()).mul(x.mul(2).add(1)).sub(1);
    },
  },
  ERFINV: {
    about: "erfinv(y) = y (7/8 + w/4 + P(w - 25/8)), where w = -log(1 - y²)",
    range: [-3.125, 3.125],
    weight: 1.13,
    value: (t) => {
      const w = t.add(3.125);
      const [x, y] = inverseAt(w);
      return x.div(y).sub(0.875).sub(w.div(4));
    },
  },
  ERFINV_TAIL: {
    about: "erfinv(y) = √w (1 + P(w^(-1/4) - 13/32))",
    range: [-0.216, 0.227],
    weight: 1.07,
    value: (t) => {
      const w = t.add(0.40625).pow(-4);
      return inverseAt(w)[0].div(w.sqrt()).sub(1);
    },
  },
  LGAMMA: { about: "lgamma(2 + t) = t P(t)", range: [-0.75, 0.5], weight: 4, value: (t) => lgamma(t.add(2)).div(t) },
  STIRLING: {
    about: "lgamma(x) = (x - 1/2) log(x) - x + log(2π)/2 + P(1/x²) / x",
    range: [0, 1 / 56],
    weight: 0.5,
    value: (z) => {
      const x = Exact.div(1, z.sqrt());
      return lgamma(x).sub(x.sub(0.5).mul(x.ln())).add(x).sub(PI.mul(2).ln().div(2)).mul(x);
    },
  },
};

const cosines = Array.from({ length: 4 * NODES }, (_, k) =>
  PI.mul(k)
    .div(2 * NODES)
    .cos(),
);

function chebyshevSeries({ range: [low, high], value }: Fit): Decimal[] {
  const at = (node: number, degree: number) => cosines[((2 * node + 1) * degree) % cosines.length]!;
  const samples = Array.from({ length: NODES }, (_, node) =>
    value(at(node, 1).add(1).mul(Exact.sub(high, low)).div(2).add(low)),
  );
  return samples.map((_, degree) =>
    Exact.sum(...samples.map((sample, node) => sample.mul(at(node, degree)))).div(degree === 0 ? NODES : NODES / 2),
  );
}

/** Keeps the dropped terms under half of a rounding error. */
function truncated(series: Decimal[], weight: number, format: Format): Decimal[] {
  const dropped = (from: number) => Exact.sum(...series.slice(from).map((term) => term.abs())).toNumber();
  const length = series.findIndex((_, from) => dropped(from) * weight < 2 ** -(PRECISION[format] + 1));
  if (length < 0 || length > NODES - 8) throw new Error("The series converges too slowly.");
  return series.slice(0, length);
}

function inPowers(series: Decimal[], [low, high]: Fit["range"]): Decimal[] {
  const zero = new Exact(0);
  const slope = Exact.div(2, Exact.sub(high, low));
  const offset = slope.mul(low).add(1).neg();
  const timesArgument = (p: Decimal[]) => p.map((term, k) => term.mul(offset).add((p[k - 1] ?? zero).mul(slope)));
  const basis = [series.map((_, k) => new Exact(k === 0 ? 1 : 0))];
  basis.push(timesArgument(basis[0]!));
  while (basis.length < series.length) {
    basis.push(timesArgument(basis.at(-1)!).map((term, k) => term.mul(2).sub(basis.at(-2)![k]!)));
  }
  return series.map((_, power) => Exact.sum(...series.map((term, degree) => term.mul(basis[degree]![power]!))));
}

/** Splits a constant into parts with these numbers of bits. All but the last are cut towards zero. */
function parts(value: Decimal, widths: readonly number[]): Decimal[] {
  let rest = value;
  return widths.map((width, position) => {
    const unit = exactly(2 ** (Math.floor(Math.log2(rest.abs().toNumber())) + 1 - width));
    const part = rest.div(unit)[position < widths.length - 1 ? "trunc" : "round"]().mul(unit);
    rest = rest.sub(part);
    return part;
  });
}

const WHOLE = { f32: [24, 24], f64: [53, 53] };
const constants: Record<string, [about: string, value: Decimal, widths: Record<Format, number[]>]> = {
  LN2: ["log(2), whose first part times any exponent is exact", Exact.ln(2), { f32: [16, 24], f64: [42, 53] }],
  HALF_PI: [
    "π/2, whose leading parts times a count of quarter turns are exact",
    PI.div(2),
    { f32: [12, 12, 12, 24], f64: [30, 30, 30, 53] },
  ],
  QUARTER_PI: ["π/4, whose first part times 0 to 4 is exact", PI.div(4), { f32: [22, 24], f64: [51, 53] }],
  LN10: ["log(10)", Exact.ln(10), WHOLE],
  LOG10_E: ["1 / log(10)", Exact.div(1, Exact.ln(10)), WHOLE],
  THIRD: ["1/3", Exact.div(1, 3), WHOLE],
  STIRLING_OFFSET: ["(log(2π) - 1) / 2", PI.mul(2).ln().sub(1).div(2), WHOLE],
};

function declaration(name: string, about: string, numbers: (format: Format) => Decimal[]): string {
  const single = numbers("f32").map((x) => Number(Math.fround(x.toNumber()).toPrecision(9)));
  const double = numbers("f64").map((x) => x.toNumber());
  return `/** ${about} */\nexport const ${name}: PerFormat = {\nf32: [${single}],\nf64: [${double}] };\n`;
}

function digitsOfTwoOverPi(): string[] {
  const Wide = Decimal.clone({ precision: 420 });
  const scaled = BigInt(
    Wide.pow(2, 14 * 84 + 1)
      .div(Wide.acos(-1))
      .toFixed(0, Decimal.ROUND_DOWN),
  );
  return Array.from({ length: 84 }, (_, k) => String((scaled >> BigInt(14 * (83 - k))) & 0x3fffn));
}

const file = fileURLToPath(new URL("../packages/core/src/math/coefficients.ts", import.meta.url));
const sections = [
  `// Written by scripts/math-coefficients.ts, which says how each is derived. Polynomials start at the constant
// term, and a constant is the sum of its parts.
// biome-ignore-all lint/suspicious/noApproximativeNumericConstant: the first part of a constant is close to it

export type PerFormat = Readonly<Record<"f32" | "f64", readonly number[]>>;\n`,
  ...Object.entries(fits).map(([name, fit]) => {
    const series = chebyshevSeries(fit);
    return declaration(name, fit.about, (format) => inPowers(truncated(series, fit.weight, format), fit.range));
  }),
  ...Object.entries(constants).map(([name, [about, value, widths]]) =>
    declaration(name, about, (format) => parts(value, widths[format])),
  ),
  `/** The fraction 2/π in base 2¹⁴ */\nexport const TWO_OVER_PI: readonly number[] = [${digitsOfTwoOverPi()}];\n`,
];
writeFileSync(file, sections.join("\n"));
execSync(`npx biome format --write "${file}"`, { stdio: "inherit" });

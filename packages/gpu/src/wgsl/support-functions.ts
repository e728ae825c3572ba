// The operators whose meaning in the IR is not WGSL's. A shader compiler may assume that NaN never
// occurs, so every test for it is made on the bits.

interface Definition {
  readonly text: string;
  readonly needs: readonly string[];
}

function define(text: string, ...needs: string[]): Definition {
  return { text: text.trim(), needs };
}

function extremum(name: "min" | "max", combineZeros: "|" | "&"): Definition {
  return define(
    `
fn ${name}_f32(a: f32, b: f32) -> f32 {
  let tie = bitcast<f32>(bitcast<u32>(a) ${combineZeros} bitcast<u32>(b));
  let number = select(${name}(a, b), tie, a == b);
  return select(select(number, b, is_nan(b)), a, is_nan(a));
}`,
    "is_nan",
  );
}

/** For a `bound` that is neither NaN nor the one zero that could lose a tie. */
function boundedExtremum(name: "at_most" | "at_least", keeps: string): Definition {
  return define(
    `
fn ${name}(x: f32, bound: f32) -> f32 {
  return select(bound, x, (${keeps}) | is_nan(x));
}`,
    "is_nan",
  );
}

function comparison(name: string, operator: string): Definition {
  return define(
    `
fn ${name}(a: f32, b: f32) -> bool {
  return (a ${operator} b) & !(is_nan(a) | is_nan(b));
}`,
    "is_nan",
  );
}

function division(type: "i32" | "u32"): Definition {
  return define(`
fn divide_${type}(a: ${type}, b: ${type}) -> ${type} {
  return select(a / b, 0, b == 0);
}`);
}

export const SUPPORT_FUNCTIONS = {
  is_nan: define(`
fn is_nan(x: f32) -> bool {
  return (bitcast<i32>(x) & 0x7fffffff) > 0x7f800000;
}`),
  opaque: define(`
fn opaque(x: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(x) | args.zero);
}`),
  min_f32: extremum("min", "|"),
  max_f32: extremum("max", "&"),
  at_most: boundedExtremum("at_most", "x < bound"),
  at_least: boundedExtremum("at_least", "bound < x"),
  less: comparison("less", "<"),
  less_or_equal: comparison("less_or_equal", "<="),
  equal: comparison("equal", "=="),
  divide_i32: division("i32"),
  divide_u32: division("u32"),
  // Some drivers leave `%` undefined for negative operands.
  remainder_i32: define(`
fn remainder_i32(a: i32, b: i32) -> i32 {
  return select(a - a / b * b, 0, b == 0);
}`),
  // These two work on the 24-bit significands. What an estimate leaves over is small, so integers that wrap give it
  // exactly, whatever the driver does with floats. Zeros, subnormals, infinities and NaN go to the driver.
  exact_quotient: define(`
fn exact_quotient(a: f32, b: f32) -> f32 {
  let bits = bitcast<vec2i>(vec2f(a, b));
  let fields = (bits >> vec2u(23)) & vec2i(255);
  let m = (bits & vec2i(0x7fffff)) | vec2i(0x800000);
  let borrow = i32(m.x < m.y);
  let top = m.x << u32(borrow);
  var q = i32(f32(top) / f32(m.y) * 8388608.0);
  q += i32(round(f32((top << 23) - q * m.y) / f32(m.y)));
  let twice = 2 * ((top << 23) - q * m.y);
  q += i32(twice > m.y) - i32(-twice > m.y);
  let field = fields.x - fields.y + 127 - borrow;
  let exact = bitcast<f32>((((bits.x ^ bits.y) >> 31) << 31) | (((field - 1) << 23) + q));
  return select(a / b, exact, all(vec3u(vec3i(fields, field) - 1) < vec3u(254)));
}`),
  exact_root: define(`
fn exact_root(x: f32) -> f32 {
  let bits = bitcast<i32>(x);
  let field = bits >> 23;
  let m = ((bits & 0x7fffff) | 0x800000) << u32(~field & 1);
  var r = i32(sqrt(f32(m) * 8388608.0));
  r += i32(round(f32((m << 23) - r * r) / f32(2 * r)));
  let rest = (m << 23) - r * r;
  r += i32(rest > r) - i32(-rest >= r);
  return select(sqrt(x), bitcast<f32>((((field + 125) >> 1) << 23) + r), u32(field - 1) < 254);
}`),
} as const;

export type SupportFunction = keyof typeof SUPPORT_FUNCTIONS;

export function isSupportFunction(name: string): name is SupportFunction {
  return Object.hasOwn(SUPPORT_FUNCTIONS, name);
}

// Random programs in the two areas where the compiler may decline to follow JavaScript. It must then
// say so, and never give a different answer.

import fc from "fast-check";
import { expect, it } from "vitest";
import { differences, fromText, inJavaScript, onAccelerator } from "./run.ts";

const runs = {
  numRuns: Number(process.env.AMPFLOW_FUZZ_RUNS ?? 100),
  seed: Number(process.env.AMPFLOW_FUZZ_SEED ?? 1),
};

/** Text with a random piece in each gap. */
const code = (parts, ...gaps) => fc.tuple(...gaps).map((pieces) => String.raw(parts, ...pieces));

async function agreesOrDeclines(programs, excuse) {
  let agreed = 0;
  const property = fc.asyncProperty(programs, async (body) => {
    const kernel = fromText(`([i], { a, b, big, u, n, out, real }) => { ${body} }`);
    const result = await onAccelerator("reference", kernel).catch((error) => {
      if (!excuse.test(error.message)) throw error;
    });
    if (!result) return;
    expect(differences(result, inJavaScript(kernel))).toEqual([]);
    agreed++;
  });
  await fc.assert(property, runs);
  expect(agreed).toBeGreaterThan(runs.numRuns / 4);
}

it("objects keep their identity", { timeout: 3_600_000 }, async () => {
  const name = fc.constantFrom("p", "q", "r", "box.held");
  const test = fc.constantFrom("i % 2", "i > 5", "a[i] > 2", "turns++ % 3 === 1");
  const object = fc.oneof(
    name,
    code`{ x: ${name}.x + 1 }`,
    code`(${test} ? ${name} : { x: 7 })`,
    code`pick(${name}, ${name})`,
  );
  const simple = fc.oneof(
    code`${name} = ${object};`,
    code`${name}.x += 3;`,
    code`bump(${name});`,
    code`out[i] = (out[i] * 3 + ${name}.x) | 0;`,
  );
  const block = (depth, exit = fc.constant("")) => {
    const nested = () => [
      code`if (${test}) { ${block(depth - 1, exit)} }`,
      code`for (let j = 0; j < i % 4; j++) { ${block(depth - 1, code`if (${test}) break;`)} }`,
      code`{ const kept = ${name}; ${block(depth - 1, exit)} out[i] += kept.x${fc.constantFrom("", "++")}; }`,
    ];
    const statement = fc.oneof(simple, simple, simple, exit, ...(depth > 0 ? nested() : []));
    return fc.array(statement, { minLength: 1, maxLength: 4 }).map((statements) => statements.join(" "));
  };
  const programs = code`let p = { x: 1 }, q = { x: 20 }, r = { x: 300 }, turns = 0; const box = { held: { x: 4000 } };
    const bump = (target) => { target.x *= 2; }, pick = (s, t) => { if (i % 3) return s; return t; };
    ${block(2)} real[i] = ${name}.x;`;
  await agreesOrDeclines(programs, /another variable may hold it too/);
});

it("integers keep their value", { timeout: 3_600_000 }, async () => {
  const leaf = fc.constantFrom("i", "n", "a[i]", "big[i]", "u[i]", "u[11 - i]", "h", "3", "255", "(-7)", "(3e9 - i)");
  const divisor = fc.constantFrom(
    "b[i]",
    "n",
    "8",
    "7",
    "(-3)",
    "(-1)",
    "1",
    "(u[i] | 1)",
    "((u[i] | 1) >>> 0)",
    "4e9",
  );
  const number = (depth) => {
    if (depth === 0) return leaf;
    const x = number(depth - 1);
    return fc.oneof(
      leaf,
      code`(${x} ${fc.constantFrom("+", "-")} ${x})`,
      code`(${x} * ${fc.constantFrom("b[i]", "3", "(-2)", "1001", "n")})`,
      code`(${x} ${fc.constantFrom("&", "|", "^", "<<", ">>", ">>>")} ${x})`,
      code`(${x} % ${divisor})`,
      code`Math.${fc.constantFrom("floor", "ceil", "trunc", "round")}(${x} / ${divisor})`,
      code`Math.${fc.constantFrom("min", "max", "imul")}(${x}, ${x})`,
      code`${fc.constantFrom("Math.abs", "Math.sign", "-", "~", "+!")}(${x})`.map((text) => `(${text})`),
      code`(${x} ${fc.constantFrom("<", "<=", "===", "!==")} ${x} ? ${x} : ${x})`,
    );
  };
  const programs = code`let h = i; for (let j = 0; j < i % 3; j++) h = ${number(2)};
    const value = ${number(3)}; out[i] = value | 0; real[i] = value;`;
  await agreesOrDeclines(programs, /Integer overflow/);
});

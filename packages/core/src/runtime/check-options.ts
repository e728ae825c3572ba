import { describeValue } from "../describe-value.ts";
import { InvalidArgumentError } from "../errors.ts";

/** What an option must be: a phrase for the error message, and the test. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

export const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
export const POSITIVE_INTEGER: Rule = [
  "a whole number of at least 1",
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
];

export function oneOf(...choices: readonly string[]): Rule {
  return [`one of ${choices.map(describeValue).join(", ")}`, (value) => choices.includes(value as string)];
}

export function checkValue(caller: string, name: string, value: unknown, [expected, accepts]: Rule): void {
  if (accepts(value)) return;
  throw new InvalidArgumentError(`${caller}: ${name} must be ${expected}, got ${describeValue(value)}.`);
}

/** Checks an optional object of optional settings. A misspelt name is an error, not a setting ignored. */
export function checkOptions(caller: string, options: unknown, rules: Readonly<Record<string, Rule>>): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Symbol.iterator in options) {
    throw new InvalidArgumentError(`${caller}: expected an object of options, got ${describeValue(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).join(", ");
      throw new InvalidArgumentError(`${caller}: there is no option ${describeValue(name)}. The options are ${known}.`);
    }
    if (value !== undefined) checkValue(caller, name, value, rules[name]!);
  }
}

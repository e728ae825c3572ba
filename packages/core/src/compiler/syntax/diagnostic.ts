import { KernelCompileError } from "../../errors.ts";
import type { Site } from "../../ir/nodes.ts";

/** A position, then the calls that led to it, innermost first. */
export type Trace = readonly Site[];

const CONTEXT = 60;
const SHOWN_CALLS = 8;

/** The problem, the line with a caret under it, and the enclosing functions. */
export function explain(problem: string, trace: Trace): string {
  const [site] = trace;
  if (!site) return problem;
  const places = trace
    .slice(0, SHOWN_CALLS)
    .map(({ functionName, line }, depth) => `  ${depth === 0 ? "in" : "called from"} ${functionName}, line ${line}`);
  if (trace.length > SHOWN_CALLS) places.push(`  and ${trace.length - SHOWN_CALLS} more calls`);
  return `${problem}\n\n${excerpt(site)}\n${places.join("\n")}`;
}

export function compileError(problem: string, trace: Trace): KernelCompileError {
  return new KernelCompileError(explain(problem, trace));
}

// A minified function is one long line, of which only the neighbourhood is shown.
function excerpt({ line, column, lineText }: Site): string {
  const before = lineText.slice(0, column).trimStart();
  const after = lineText.slice(column).trimEnd();
  const left = before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before;
  const right = after.length > CONTEXT ? `${after.slice(0, CONTEXT)}…` : after;
  const gutter = String(line);
  return `  ${gutter} | ${left}${right}\n  ${" ".repeat(gutter.length)} | ${left.replace(/[^\t]/g, " ")}^`;
}

/** `1 index`, `2 indices`. */
export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount} ${amount === 1 ? one : many}`;
}

/** Says that a member does not exist, and lists a few that do: all of them, or those that begin alike. */
export function unknownMember(owner: string, name: string, known: Iterable<string> = []): string {
  const all = [...known];
  const shared = (other: string) => {
    const [a, b] = [name.toLowerCase(), other.toLowerCase()];
    const differs = [...a].findIndex((letter, position) => letter !== b[position]);
    return differs < 0 ? a.length : differs;
  };
  const best = Math.max(2, ...all.map(shared));
  const alike = all.filter((other) => shared(other) === best).slice(0, 5);
  const problem = `In a kernel, ${owner} has no \`${name}\`.`;
  if (all.length > 0 && all.length <= 12) return `${problem} It has ${all.join(", ")}.`;
  return alike.length > 0 ? `${problem} Did you mean ${alike.join(" or ")}?` : problem;
}

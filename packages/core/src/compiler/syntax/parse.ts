// From a function's text to its syntax tree.

import { type AnyNode, type Function as FunctionNode, type Node, parseExpressionAt } from "acorn";
import { KernelCompileError } from "../../errors.ts";
import type { Site } from "../../ir/nodes.ts";
import { compilerLimits } from "../limits.ts";

/** The text of a kernel or a captured helper. */
export interface Source {
  readonly text: string;
  readonly lines: readonly string[];
  readonly root: FunctionNode;
  /** The name that the text itself gives the function. */
  readonly ownName: string | undefined;
}

// A method's text, `name(x) {}`, is valid only inside an object. Each wrapper takes a line to itself.
const asExpression = (text: string) => `(\n${text}\n)`;
const asMethod = (text: string) => `({\n${text.replace(/^#/, "$")}\n})`;

export function parseFunction(text: string, description: string): Source {
  if (/^function\b[^{]*\{\s*\[native code\]\s*\}$/.test(text)) {
    throw new KernelCompileError(
      `${description} is a bound or native function, which has no source to compile:\n\n  ${text}\n\n` +
        "Write it as an arrow, such as (x) => Math.sqrt(x), and use kernelFunction to give it captures.",
    );
  }
  if (text.length > compilerLimits.textLength) {
    throw new KernelCompileError(
      `${description} is ${text.length} characters long, and the limit is ${compilerLimits.textLength}. ` +
        "Move tables of numbers into a view, and repeated code into a loop.",
    );
  }
  const problems: string[] = [];
  for (const wrap of [asExpression, asMethod]) {
    try {
      const found = functionIn(parseExpressionAt(wrap(text), 0, PARSE_OPTIONS));
      if (found) return { text, lines: text.split(/\r\n|[\n\r\u2028\u2029]/), ...found };
      problems.push("it is a class");
    } catch (error) {
      problems.push(/stack/i.test(String(error)) ? "it is nested too deeply" : (error as Error).message);
    }
  }
  throw new KernelCompileError(`${description} cannot be compiled: ${problems[0]}. Pass a plain function or an arrow.`);
}

const PARSE_OPTIONS = {
  ecmaVersion: "latest",
  locations: true,
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
} as const;

function functionIn(node: AnyNode): Pick<Source, "root" | "ownName"> | undefined {
  if (node.type === "ArrowFunctionExpression" || node.type === "FunctionExpression") {
    return { root: node, ownName: node.id?.name };
  }
  const method = node.type === "ObjectExpression" ? node.properties[0] : undefined;
  if (method?.type !== "Property" || method.value.type !== "FunctionExpression") return undefined;
  return { root: method.value, ownName: method.key.type === "Identifier" ? method.key.name : undefined };
}

export function siteIn(source: Source, functionName: string, node: Node): Site {
  const { line, column } = node.loc!.start;
  return { functionName, line: line - 1, column, lineText: source.lines[line - 2] ?? "" };
}

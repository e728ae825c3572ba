// What build tools add to a function. Minifiers rename the helpers involved, so they are known by their form.

import type { AnyNode, Expression } from "acorn";

/** Whether a name is declared outside the function being compiled. */
type IsOuter = (name: string) => boolean;

/** Istanbul's `cov_1a2b().s[4]++`, and its `f` and `b` counters. */
export function isCoverageCounter(node: AnyNode, isOuter: IsOuter): boolean {
  if (node.type !== "UpdateExpression" || node.argument.type !== "MemberExpression") return false;
  let table = node.argument;
  while (table.object.type === "MemberExpression") table = table.object;
  const root = table.object.type === "CallExpression" ? table.object.callee : undefined;
  const isCounter = table.property.type === "Identifier" && /^[sfb]$/.test(table.property.name);
  return isCounter && root?.type === "Identifier" && isOuter(root.name);
}

/** The function and the name in esbuild's `__name(fn, "name")`. */
export function keptName(node: AnyNode, isOuter: IsOuter): { target: Expression; name: string } | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || node.arguments.length !== 2) {
    return undefined;
  }
  const [target, name] = node.arguments;
  if (name?.type !== "Literal" || typeof name.value !== "string" || !isOuter(node.callee.name)) return undefined;
  const isFunction = target?.type === "ArrowFunctionExpression" || target?.type === "FunctionExpression";
  return isFunction || target?.type === "Identifier" ? { target, name: name.value } : undefined;
}

/** An expression without the coverage counters that were put before it. */
export function withoutCounters(node: Expression, isOuter: IsOuter): Expression {
  if (node.type !== "SequenceExpression") return node;
  const rest = node.expressions.filter((expression) => !isCoverageCounter(expression, isOuter));
  return rest.length === 1 ? withoutCounters(rest[0]!, isOuter) : node;
}

/** Whether this is a helper that tsc, Babel, SWC or esbuild puts in place of syntax that its target lacks. */
export function isDownlevelHelper(name: string): boolean {
  const helpers =
    /^(assign|rest|read|values|pow|objRest|extends|spread(Array|Values|Props)?|slicedToArray|toConsumableArray|objectSpread|objectWithoutProperties|createForOfIteratorHelper)(Loose)?\d*$/i;
  return name.startsWith("_") && helpers.test(name.replaceAll("_", ""));
}

/** Whether a loader made up this name for a module, turning the user's `helper` into `import_x.helper`. */
export function isModuleAlias(name: string): boolean {
  return /^(__vi(te_ssr)?_import_\d+__|import_\w+|\w+__WEBPACK_IMPORTED_MODULE_\d+__)$/.test(name);
}

// Which names a piece of syntax declares.

import type { AnyNode, Pattern } from "acorn";

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "ObjectPattern":
      return pattern.properties.flatMap((property) =>
        namesIn(property.type === "Property" ? property.value : property),
      );
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    case "MemberExpression":
    case undefined:
      return [];
  }
}

/** The names that `let` and `const` declare directly in a list of statements. */
export function lexicalNames(statements: readonly AnyNode[]): string[] {
  return statements.flatMap((statement) =>
    statement.type === "VariableDeclaration" && statement.kind !== "var"
      ? statement.declarations.flatMap(({ id }) => namesIn(id))
      : [],
  );
}

/** The names that `var` declares anywhere in a function's body, inner functions aside. */
export function hoistedNames(body: AnyNode): string[] {
  const names: string[] = [];
  const pending: (AnyNode | null | undefined)[] = [body];
  while (pending.length > 0) {
    const node = pending.pop();
    if (node?.type === "VariableDeclaration" && node.kind === "var") {
      names.push(...node.declarations.flatMap(({ id }) => namesIn(id)));
    } else if (node) {
      for (const inner of statementsIn(node)) pending.push(inner);
    }
  }
  return names;
}

function statementsIn(node: AnyNode): readonly (AnyNode | null | undefined)[] {
  switch (node.type) {
    case "BlockStatement":
      return node.body;
    case "IfStatement":
      return [node.consequent, node.alternate];
    case "ForStatement":
      return [node.init, node.body];
    case "ForOfStatement":
      return [node.left, node.body];
    case "WhileStatement":
    case "DoWhileStatement":
    case "LabeledStatement":
      return [node.body];
    case "SwitchStatement":
      return node.cases.flatMap(({ consequent }) => consequent);
    default:
      return [];
  }
}

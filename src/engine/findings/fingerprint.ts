// What makes a finding the same finding after lines have moved or been reformatted. Baselines store
// these keys, so the way that they are made must not change.

import type { Node } from "../../syntax/ast.js";
import { descendants, enclosing } from "../../syntax/walk.js";
import { digest } from "../digest.js";

export function functionNameOf(node: Node): string | null {
  const names: string[] = [];
  const innermost = node.kind === "FunctionDef" ? node : enclosing(node, "FunctionDef");
  for (
    let outer: Node | undefined = innermost;
    outer?.kind === "FunctionDef" || outer?.kind === "ClassDef";
    outer = enclosing(outer, "FunctionDef", "ClassDef")
  ) {
    names.unshift(outer.name.id);
  }
  return innermost ? names.join(".") : null;
}

/** What a node says, without its layout, quotes, parentheses or trailing commas. */
function wordFor(node: Node): string {
  switch (node.kind) {
    case "Name":
      return node.id;
    case "Attribute":
      return `.${node.name}`;
    case "Number":
    case "Constant":
      return String(node.value);
    case "String":
      return `"${node.text.replace(/[\\\s]/g, "")}`;
    case "Compare":
      return node.operators.join(" ");
    default:
      return "operator" in node ? node.operator : node.kind;
  }
}

export function keyOf(rule: string, node: Node): string {
  const words = descendants(node, ({ kind }) => kind !== "Block").map(wordFor);
  return digest(rule, functionNameOf(node) ?? "", words.join(" ")).slice(0, 16);
}

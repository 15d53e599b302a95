// Converts names, numbers and strings. Their text comes from the source: tree-sitter saw it blanked.

import type { Expr, FormatField, Name, StringLiteral } from "./ast.js";
import { childAt, childOfType, type CstNode, textOf, unexpected } from "./cst.js";
import { invalid, python2 } from "./errors.js";

const DIGITS = String.raw`\d(?:_?\d)*`;
const INTEGER = new RegExp(String.raw`^(?:0x(?:_?[\da-f])+|0o(?:_?[0-7])+|0b(?:_?[01])+|${DIGITS})$`, "i");
const FLOAT = new RegExp(String.raw`^(?:${DIGITS})?\.?(?:(?<=\.)${DIGITS})?(?:e[+-]?${DIGITS})?j?$`, "i");
const STRING_START = /^([rubft]?|r[bft]|[bft]r)("""|'''|"|')/i;
const PLAIN_INTEGER = /^(?:0|[1-9]\d*)$/;

export function identifier(node: CstNode): string {
  const text = textOf(node);
  if (node.type === "starred" || text === "async" || text === "await") unexpected(node);
  // Python compares names in this normal form.
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 127) return text.normalize("NFKC");
  return text;
}

export function name(node: CstNode): Name {
  return {
    kind: "Name",
    start: node.start,
    end: node.end,
    parent: undefined,
    id: identifier(node),
    variable: undefined,
  };
}

export function number(node: CstNode): Expr {
  const { start, end } = node;
  const text = textOf(node);
  if (PLAIN_INTEGER.test(text))
    return { kind: "Number", start, end, parent: undefined, flavor: "int", value: Number(text) };
  // workarounds.ts spells some names as numbers.
  if (text.charAt(0) > "9") return name(node);
  if (/^0[0_]*[1-9][\d_]*$/.test(text)) invalid(node, python2("an octal number without `0o`"));
  if (/l$/i.test(text)) invalid(node, python2("a number that ends in `L`"));
  const isInteger = INTEGER.test(text);
  if (!isInteger && !FLOAT.test(text)) unexpected(node);
  const flavor = isInteger ? "int" : /j$/i.test(text) ? "complex" : "float";
  return { kind: "Number", start, end, parent: undefined, flavor, value: Number(text.replaceAll("_", "")) };
}

/** One literal, or several adjacent ones. `convert` is given the expression of each replacement field. */
export function string(node: CstNode, convert: (node: CstNode) => Expr): StringLiteral {
  const { start, end, source } = node;
  const mark = source.charAt(start);
  if (node.type === "string" && (mark === '"' || mark === "'")) {
    const width = end - start >= 6 && source.charAt(start + 1) === mark ? 3 : 1;
    const text = source.slice(start + width, end - width);
    return { kind: "String", start, end, parent: undefined, flavor: "str", text, fields: [] };
  }
  const fields: FormatField[] = [];
  const addField = (field: CstNode): void => {
    const plain = field.type === "interpolation" && field.children.length === 3;
    fields.push({ start: field.start, end: field.end, plain, value: convert(childAt(field, 1)) });
    const conversion = childOfType(field, "type_conversion");
    if (conversion && !/[rsa]/.test(textOf(conversion))) unexpected(conversion);
    childOfType(field, "format_specifier")?.children.slice(1).forEach(addField);
  };
  let flavor: StringLiteral["flavor"] | undefined;
  let text = "";
  for (const part of node.type === "string" ? [node] : node.children) {
    const [opening, prefix = "", quote = ""] = STRING_START.exec(textOf(part)) ?? unexpected(part);
    const own = /b/i.test(prefix) ? "bytes" : /t/i.test(prefix) ? "template" : "str";
    if ((flavor ??= own) !== own) invalid(part, `${flavor} and ${own} literals cannot be joined`);
    let from = part.start + opening.length;
    for (const field of part.children) {
      if (field.type === "too_deep") unexpected(field);
      if (field.type !== "interpolation") continue;
      text += node.source.slice(from, field.start);
      from = field.end;
      addField(field);
    }
    text += node.source.slice(from, part.end - quote.length);
  }
  return { kind: "String", start, end, parent: undefined, flavor: flavor ?? "str", text, fields };
}

// A test's data is whatever its author typed in, so its loops are short.

import type { ClassDef, Node } from "../../syntax/ast.js";
import type { Parser } from "../../syntax/parser.js";
import { enclosing, oncePerNode } from "../../syntax/walk.js";
import { perTree } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";

/** A module with this many tests is there for them, and so are its helpers. */
const MANY_TESTS = 5;

const TEST_NAME = /^test(?:_|[A-Z\d]|$)/;

function isTest(node: Node): boolean {
  return node.kind === "FunctionDef" && TEST_NAME.test(node.name.id);
}

function areTests(functionNames: readonly string[]): boolean {
  const tests = functionNames.filter((name) => TEST_NAME.test(name)).length;
  return tests >= MANY_TESTS && tests * 4 >= functionNames.length;
}

const isTestModule = perTree((model: Model): boolean =>
  areTests(
    model.file.module.body.statements
      .flatMap((node) => (node.kind === "ClassDef" ? node.body.statements : node))
      .filter((node) => node.kind === "FunctionDef")
      .map(({ name }) => name.id),
  ),
);

/** The same, for a file that the grammar accepts. It spares converting the tree. */
export function isSoundTestModule(parser: Parser, code: string): boolean {
  return code.split("def test", MANY_TESTS + 1).length > MANY_TESTS && areTests(parser.outline(code) ?? []);
}

/** A test, or a class of tests. */
export function isTestCode(node: Node): boolean {
  return node.kind === "ClassDef" ? holdsTests(node) : isTest(node);
}

const holdsTests = oncePerNode(({ body }: ClassDef): boolean => body.statements.some(isTest));

export function isInTest(model: Model, node: Node): boolean {
  for (let outer: Node | undefined = node; outer; outer = enclosing(outer, "FunctionDef", "ClassDef")) {
    if (isTestCode(outer)) return true;
  }
  return isTestModule(model);
}

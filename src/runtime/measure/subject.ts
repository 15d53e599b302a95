// What reading the file tells of the function to measure. Nothing is run here.

import { resolve } from "node:path";
import { Model } from "../../analysis/semantic/semantic-model.js";
import { suggestion, UsageError } from "../../engine/errors.js";
import { functionNameOf } from "../../engine/findings/fingerprint.js";
import { fixFile } from "../../engine/run/fix.js";
import { sharedParser } from "../../engine/run/runner.js";
import { type ScannedFile, scanTargets } from "../../engine/run/scan.js";
import { SettingsResolver } from "../../engine/workspace/settings-resolver.js";
import type { Document } from "../../source/document.js";
import { enclosing } from "../../syntax/walk.js";
import { documentOf } from "../sources.js";
import { parameterShapes, type Shape } from "./shapes.js";
import type { Item } from "../../engine/findings/item.js";

export interface Subject {
  /** Absolute. */
  path: string;
  name: string;
  document: Document;
  /** The findings in the function. */
  items: Item[];
  shapes: Record<"function" | "constructor", Record<string, Shape>>;
  /** The whole file with its patches, since the slow part may be a helper; or why there are none. */
  patched(unsafe: boolean): Promise<Uint8Array | string>;
}

/** Takes `file.py::function`, and a method as `Class.method` or, like pytest, `Class::method`. */
export async function findSubject(given: string): Promise<Subject> {
  const [file = "", ...names] = given.split("::");
  const name = names.join(".");
  if (!file || !name) throw new UsageError(`name a function as file.py::function, not \`${given}\``);
  if (file.endsWith(".ipynb"))
    throw new UsageError(`${file}: a notebook cannot be imported; move the function to a module`);
  const target = { path: resolve(file) };
  const document = documentOf(target);
  if (typeof document === "string") throw new UsageError(`${file}: ${document}`);
  const parser = await sharedParser();
  const parsed = parser.parse(document.code);
  if (parsed.problem)
    throw new UsageError(`${file}:${document.locate(parsed.problem.start).line}: ${parsed.problem.message}`);

  const functions = new Map(
    parsed.nodes.flatMap((node) =>
      node.kind === "FunctionDef" ? [[functionNameOf(node) ?? "", node] as const] : [],
    ),
  );
  const definition = functions.get(name);
  if (!definition)
    throw new UsageError(
      `${file} defines no function \`${name}\`. ${functions.size > 0 ? suggestion(name, [...functions.keys()]) : ""}`.trim(),
    );
  if (enclosing(definition, "FunctionDef"))
    throw new UsageError(`\`${name}\` exists only inside another function: measure that one`);
  const constructor = name.includes(".") ? functions.get(name.replace(/[^.]+$/, "__init__")) : undefined;
  const model = new Model(parsed, { parser });

  const resolver = new SettingsResolver({ cache: false, baseline: false });
  const scanned = (await scanTargets(resolver, [target]))[0] as ScannedFile;
  const items = scanned.items.filter(({ finding }) => `${finding.function}.`.startsWith(`${name}.`));
  return {
    path: target.path,
    name,
    document,
    items,
    shapes: {
      function: parameterShapes(model, definition),
      constructor: constructor ? parameterShapes(model, constructor) : {},
    },
    async patched(unsafe) {
      const reason = whyUnpatched(items, unsafe);
      if (reason !== undefined) return reason;
      const { change, failure } = await fixFile(resolver, scanned, { unsafe, apply: false });
      return change?.after ?? failure ?? `the file has no ${unsafe ? "" : "safe "}patch`;
    },
  };
}

function whyUnpatched(items: readonly Item[], unsafe: boolean): string | undefined {
  const fixes = items.flatMap(({ finding }) => finding.fix ?? []);
  if (fixes.some(({ safety }) => unsafe || safety === "safe")) return undefined;
  if (fixes.length > 0) return "its patch is unsafe: add --unsafe to measure it";
  return items[0] && `it has no patch: ${items[0].finding.noFixReason}`;
}

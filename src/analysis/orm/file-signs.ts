// What the text of a file shows about its use of a database, without following any import.

import type { Call, Node } from "../../syntax/ast.js";
import { lastWord } from "../../syntax/nodes.js";
import { blankTrivia } from "../../syntax/trivia.js";
import { descendants, enclosing } from "../../syntax/walk.js";
import { binderOf, type Frame } from "../semantic/binder.js";
import { importOrigin } from "../semantic/qualified-names.js";
import { memoized, perFile, perTree } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";
import { SQLALCHEMY } from "./libraries.js";

const SIGNS = new RegExp(
  [
    /\b(?:django|rest_framework|sqlmodel)\b|sqlalchemy/,
    /^[ \t]*(?:from [\w.]*\bmodels import|(?:from [\w.]+ )?import .*\bmodels\b)/,
    /\.(?:objects|_default_manager|query)[.(]|\.(?:scalars|values_list)\(|session\.get\([A-Z]|(?:session|db)\.execute\(/,
    /\b(?:in |list\()[\w.]+\.all\(\)|\.filter\(\w+=|_set\.(?:count|exists|first)\(\)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "m",
);

/** Each sign holds one of these, and looking for them is many times as fast. */
const WORDS =
  /django|rest_framework|sql(?:model|alchemy)|models|\.(?:objects|_default_m|query|scalars|values_list|execute|all\(|filter\()|session\.get|_set\./;

/** Many things have an `execute`, so it takes a statement or a cursor too. */
const SQL =
  /["'](?:\s|\\n?)*(?:select|insert|update|delete|replace|with)\b|cur(?:sor)?[.(]|\b(?:select|insert|update|delete)\([A-Z]/i;

/** A file without any of these signs is not searched for rows, so other projects pay nothing for the search. */
export const mayUseDatabase = perTree((model: Model): boolean => {
  const { text } = model.file.source;
  // A word in a comment or a docstring is no sign.
  return (
    (text.includes(".execute(") && SQL.test(text)) ||
    (WORDS.test(text) && SIGNS.test(text) && SIGNS.test(blankTrivia(text).text))
  );
});

/** Some query may start in the file itself. */
export const mayStartQuery = perTree(
  (model: Model): boolean =>
    mayUseDatabase(model) &&
    /\.(?:objects|_default_manager|query|get_queryset|all|filter)\b[.(]|\bselect\([A-Z]/.test(
      model.file.source.text,
    ),
);

function importedModules(model: Model): string[] {
  return model.scopes.imports.flatMap((node) => node.names.map(({ local }) => importOrigin(node, local)));
}

export const usesDjango = perTree((model: Model): boolean =>
  importedModules(model).some((name) => /^(?:django|rest_framework)\b/.test(name)),
);

export const usesSqlAlchemy = perTree((model: Model): boolean =>
  importedModules(model).some((name) => /sqlalchemy|^sqlmodel\b/.test(name)),
);

export const importsModels = perTree((model: Model): boolean =>
  importedModules(model).some((name) => /\bmodels\b/.test(name)),
);

const isMigrationFile = perFile(
  (model: Model): boolean =>
    /[\\/]migrations[\\/]\d{4}\w*\.py$/.test(model.path ?? "") ||
    importedModules(model).some((name) =>
      /^(?:django\.db\.migrations|alembic\.op|south\.v2\.\w+)$/.test(name),
    ),
);

/** A migration runs once, and is never edited afterwards. Django hands its functions a `schema_editor`. */
export function isInMigration(model: Model, node: Node): boolean {
  const parameters = enclosing(node, "FunctionDef")?.parameters ?? [];
  return parameters.some(({ name }) => name.id === "schema_editor") || isMigrationFile(model);
}

/** The last word of what a call calls. */
export function calledWord({ callee }: Call): string {
  return lastWord(callee);
}

/** The words in the arguments of the calls below `root` that load relations. */
function namesLoadedIn(model: Model, root: Node, isLoader: (word: string) => boolean): Set<string> {
  const calls = descendants(root).filter((node) => node.kind === "Call" && isLoader(calledWord(node)));
  const args = calls.flatMap((call) => (call as Call).args);
  return new Set(args.flatMap((arg) => model.text(arg).split(/\W+|__/)));
}

/** Where the query for a row is out of sight, it is probably one of those in the file. */
export const loadedInFile = perFile((model: Model): Set<string> =>
  namesLoadedIn(
    model,
    model.file.module,
    (word) => /^(?:select_related|prefetch_related\w*|Prefetch)$/.test(word) || SQLALCHEMY.loaders.has(word),
  ),
);

/** The relations that a function loads into rows that it already has, or assigns itself. */
export const filledIn = memoized((model: Model, frame: Frame): Set<string> => {
  const names = namesLoadedIn(model, frame, (word) => word.endsWith("prefetch_related_objects"));
  for (const node of descendants(frame))
    if (node.kind === "Attribute" && binderOf(node)?.kind === "Assign") names.add(`${model.text(node)}=`);
  return names;
});

// The baseline file: the findings that a team has seen and accepts for now.

import { existsSync, statSync, mkdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { CLASSES } from "../../../detectors/detector.js";
import { addTo } from "../../analysis/base/multimap.js";
import { decodePlainText } from "../../source/encoding.js";
import { parseJson } from "../../source/json.js";
import { cannotWrite, reasonOf, UsageError } from "../errors.js";
import type { Entry } from "../findings/finding.js";
import { asKnown, type Known } from "../findings/known-findings.js";
import { displayPath, relativePath } from "../paths.js";
import { writeAtomically } from "./files.js";

const VERSION = 1;

/** Only the path, key and class are matched; the rest is for whoever reviews the file. */
interface Row extends Known {
  /** From the directory of the baseline. */
  path: string;
  function: string | null;
  rule: string;
  code: string;
}

function isRow(value: unknown): value is Row {
  const row = value as Partial<Row> | null;
  return (
    typeof row?.path === "string" &&
    typeof row.key === "string" &&
    (row.class === null || CLASSES.some((name) => name === row.class))
  );
}

function readRows(file: string): Row[] {
  const fail = (cause: string): never => {
    throw new UsageError(`cannot read the baseline ${displayPath(file)}: ${cause}`);
  };
  if (!existsSync(file)) fail("there is no such file. Write one with --write-baseline");
  let content: { version?: unknown; findings?: unknown } | null = null;
  try {
    content = parseJson(decodePlainText(readFileSync(file))) as typeof content;
  } catch (error) {
    fail(reasonOf(error));
  }
  const { version, findings } = (content ?? {}) as { version?: unknown; findings?: unknown };
  if (typeof version === "number" && version > VERSION)
    fail(`it has version ${version}, from a newer alnoms`);
  return version === VERSION && Array.isArray(findings) && findings.every(isRow)
    ? findings
    : fail("it is not a baseline that alnoms wrote");
}

/** macOS may spell an accent in a file name as two characters, where the same name elsewhere has one. */
class ByPath<T> extends Map<string, T> {
  override get(path: string): T | undefined {
    return super.get(path.normalize());
  }

  override set(path: string, value: T): this {
    return super.set(path.normalize(), value);
  }
}

/** The known findings of each file, by its absolute path. */
export function readBaseline(file: string): Map<string, Known[]> {
  const known = new ByPath<Known[]>();
  for (const row of readRows(file)) addTo(known, resolve(dirname(file), row.path), row);
  return known;
}

/** Rows for files that still exist and were not scanned are kept, so that a scan of one folder loses nothing. */
export function writeBaseline(
  given: string,
  files: readonly { path: string; entries: readonly Entry[] }[],
): number {
  const file = resolve(given);
  const directory = dirname(file);
  const scanned = new Set(files.map(({ path }) => path.normalize()));
  const isKept = ({ path }: Row): boolean =>
    !scanned.has(resolve(directory, path).normalize()) && existsSync(resolve(directory, path));
  const fresh = files.flatMap(({ path, entries }) =>
    entries.map((entry): Row => ({
      path: relativePath(directory, path),
      function: entry.finding.function,
      rule: entry.finding.rule,
      code: entry.code,
      ...asKnown(entry),
    })),
  );
  const isReplacing = existsSync(file) && statSync(file).size > 0;
  const rows = [...(isReplacing ? readRows(file).filter(isKept) : []), ...fresh]
    .map((row) => `    ${JSON.stringify(row)}`)
    .sort();
  try {
    mkdirSync(directory, { recursive: true });
    writeAtomically(
      existsSync(file) ? realpathSync(file) : file,
      `{\n  "version": ${VERSION},\n  "findings": [${rows.length > 0 ? `\n${rows.join(",\n")}\n  ` : ""}]\n}\n`,
    );
  } catch (error) {
    throw cannotWrite(`the baseline ${given}`, error);
  }
  return rows.length;
}

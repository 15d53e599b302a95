// A record of the files that hold unverified patches, from which a later run can restore them.

import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { cannotWrite, reasonOf, UsageError } from "../../engine/errors.js";
import { displayPath } from "../../engine/paths.js";
import { isRunning } from "../../engine/processes.js";
import { readTarget, replaceFile, writeAtomically } from "../../engine/workspace/files.js";
import { digest } from "../../engine/digest.js";

export interface Trial {
  path: string;
  /** The original, or the last content with which the command passed. */
  good: Uint8Array;
  /** What this run may have left in the file instead. */
  unverified: Uint8Array[];
}

interface Row {
  path: string;
  /** In base64. */
  good: string;
  /** Digests. */
  unverified: string[];
}

/** It is not in the cache, which anyone may delete. */
function journalAt(root: string): string {
  return join(root, ".alnoms-verify.json");
}

function save(root: string, files: readonly Row[], pid?: number): void {
  const path = journalAt(root);
  try {
    if (files.length === 0) rmSync(path, { force: true });
    else writeAtomically(path, JSON.stringify({ version: 1, pid, files }));
  } catch (error) {
    throw cannotWrite(displayPath(path), error);
  }
}

export function record(root: string, trials: readonly Trial[]): void {
  const rows = trials.map(({ path, good, unverified }) => ({
    path: relative(root, path),
    good: Buffer.from(good).toString("base64"),
    unverified: unverified.map((content) => digest(content)),
  }));
  save(root, rows, process.pid);
}

function isRow(row: Partial<Row> | null): boolean {
  return typeof row?.path === "string" && typeof row.good === "string" && Array.isArray(row.unverified);
}

function load(path: string): { pid?: number; files: Row[] } {
  try {
    const journal = JSON.parse(readFileSync(path, "utf8")) as {
      version: unknown;
      pid?: number;
      files: Row[];
    };
    if (journal.version !== 1 || !journal.files.every(isRow)) throw new Error("its format is not known");
    return journal;
  } catch (error) {
    throw new UsageError(`cannot read ${displayPath(path)}, which \`fix --verify\` left: ${reasonOf(error)}`);
  }
}

/**
 * Takes unverified patches back, and returns the files that it changed. It writes only to `targets`, so
 * that a journal in someone else's repository cannot reach further. It throws if a file is left.
 */
export function restore(root: string, targets: ReadonlySet<string>): string[] {
  const journal = journalAt(root);
  if (!existsSync(journal)) return [];
  const { pid, files } = load(journal);
  if (pid && pid !== process.pid && isRunning(pid))
    throw new UsageError(
      `\`fix --verify\` is still running here, as process ${pid} (see ${displayPath(journal)})`,
    );
  const restored: string[] = [];
  const left = new Map<Row, string>();
  for (const row of files) {
    const path = resolve(root, row.path);
    const good = Buffer.from(row.good, "base64");
    const content = targets.has(path) ? readTarget({ path }) : "it is not among the paths that were named";
    if (typeof content !== "string" && content.equals(good)) continue;
    const failure =
      typeof content === "string"
        ? content
        : row.unverified.includes(digest(content))
          ? replaceFile(path, content, good)
          : "it has been edited since";
    if (failure === undefined) restored.push(path);
    else left.set(row, `${displayPath(path)}: ${failure}`);
  }
  save(root, [...left.keys()]);
  if (left.size > 0)
    throw new UsageError(
      `patches that were not verified may still be in ${[...left.values()].join("; ")}. The earlier text is in ${displayPath(journal)}, in base64. Delete that to go on`,
    );
  return restored;
}

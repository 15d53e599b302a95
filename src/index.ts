// The library API. Whatever is exported here is kept working in later releases.

import { openDocument } from "./engine/check/check-bytes.js";
import { checkDocument } from "./engine/check/check-document.js";
import { patchDocument } from "./engine/check/fix-loop.js";
import { checkOptions, type Options, type SourceOptions } from "./engine/config/options.js";
import type { Entry, Finding } from "./engine/findings/finding.js";
import { placed } from "./engine/findings/item.js";
import { displayPath } from "./engine/paths.js";
import { fixFile, pathsToPatch } from "./engine/run/fix.js";
import { sharedParser } from "./engine/run/runner.js";
import { scanTargets } from "./engine/run/scan.js";
import { discover } from "./engine/workspace/discovery.js";
import { diffRoot, pathInDiff } from "./engine/workspace/repository.js";
import { fileSettings, SettingsResolver } from "./engine/workspace/settings-resolver.js";
import { unifiedDiff } from "./report/diff.js";

export { UsageError } from "./engine/errors.js";
export type { Finding, Options, SourceOptions };

export interface ScanResult {
  findings: Finding[];
  files: number;
  /** Some finding reaches the gate, or some file could not be analysed. */
  failed: boolean;
}

export interface FixResult {
  /** The findings that were patched. Each has its position in the original source. */
  applied: Finding[];
  /** The findings that are left. */
  remaining: Finding[];
}

export interface FileFixResult extends FixResult {
  path: string;
  /** A unified diff, empty if nothing was patched. */
  diff: string;
  /** Why the file was left alone although it has patches. */
  error: string | null;
}

interface Named {
  /** The name to report. One that ends in `.ipynb` marks a notebook. No file is read. */
  path?: string | undefined;
}

interface Unsafe {
  /** Also apply patches that rest on assumptions. */
  unsafe?: boolean | undefined;
}

const UNNAMED = "<source>";

function findingsOf(entries: readonly Entry[], path: string): Finding[] {
  return placed(entries, path).map(({ finding }) => finding);
}

/** Scans Python source. No config file is consulted. */
export async function scanSource(source: string, options: SourceOptions & Named = {}): Promise<Finding[]> {
  const { path = UNNAMED } = options;
  checkOptions(options);
  return findingsOf(
    checkDocument(
      await sharedParser(),
      openDocument(source, path.endsWith(".ipynb")),
      fileSettings(options),
    ).withPatches(),
    path,
  );
}

/** Patches Python source. No config file is consulted. */
export async function fixSource(
  source: string,
  options: SourceOptions & Named & Unsafe = {},
): Promise<FixResult & { source: string }> {
  const { path = UNNAMED, unsafe = false } = options;
  checkOptions(options);
  const { document, applied, after } = patchDocument(
    await sharedParser(),
    openDocument(source, path.endsWith(".ipynb")),
    fileSettings(options),
    unsafe,
    [],
  );
  return { source: document.text, applied: findingsOf(applied, path), remaining: findingsOf(after, path) };
}

/** Scans files and directories, as `alnoms scan` does. */
export async function scanPaths(paths: readonly string[], options: Options = {}): Promise<ScanResult> {
  const resolver = new SettingsResolver(options);
  const files = await scanTargets(resolver, discover(paths, resolver));
  const items = files.flatMap((file) => file.items);
  return {
    findings: items.map(({ finding }) => finding),
    files: files.length,
    failed: items.some(({ failsGate }) => failsGate),
  };
}

/** Patches files and directories, as `alnoms fix` does. It writes only with `apply`. Files without findings are left out. */
export async function fixPaths(
  paths: readonly string[],
  options: Options & Unsafe & { apply?: boolean | undefined } = {},
): Promise<FileFixResult[]> {
  const { unsafe = false, apply = false } = options;
  const resolver = new SettingsResolver(options);
  const results: FileFixResult[] = [];
  const files = await scanTargets(resolver, discover(paths, resolver));
  const root = diffRoot(pathsToPatch(files, unsafe));
  for (const scanned of files) {
    if (scanned.items.length === 0) continue;
    const {
      target,
      change,
      applied,
      items,
      failure = null,
    } = await fixFile(resolver, scanned, { unsafe, apply });
    const path = displayPath(target.path);
    const diff = change
      ? unifiedDiff(pathInDiff(root, target.path), change.before, change.after).toString()
      : "";
    results.push({
      path,
      diff,
      error: failure,
      applied: applied.map(({ finding }) => finding),
      remaining: items.map(({ finding }) => finding),
    });
  }
  return results;
}

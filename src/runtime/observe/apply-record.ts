// Gives each finding of a scan what a record says of it, and brings back the doubted ones that met large data.

import { basename } from "node:path";
import type { Entry } from "../../engine/findings/finding.js";
import { displayPath, relativePath } from "../../engine/paths.js";
import { itemsOf, type ScannedFile, scanTargets } from "../../engine/run/scan.js";
import type { Target } from "../../engine/workspace/discovery.js";
import { readTarget } from "../../engine/workspace/files.js";
import { SettingsResolver } from "../../engine/workspace/settings-resolver.js";
import { isLarge, type Observation } from "./observation.js";
import { digestOfSource, type RecordedFile, type RecordedFinding, type RunRecord } from "./record.js";
import type { Item } from "../../engine/findings/item.js";

/** Null for a finding that did not run. One that was not observed has no entry. */
export type Observations = ReadonlyMap<Item, Observation | null>;

export interface AppliedRecord {
  files: ScannedFile[];
  observations: Observations;
  warnings: string[];
}

interface Match {
  recorded: RecordedFile;
  hasChanged: boolean;
}

/** By its path from the record's root, or from this checkout's; else by its name and content. */
function matchFiles(record: RunRecord, root: string, files: readonly ScannedFile[]): Map<Target, Match> {
  const byPath = new Map(record.files.map((file) => [file.path, file]));
  const byContent = new Map(record.files.map((file) => [`${file.digest}/${basename(file.path)}`, file]));
  const matches = new Map<Target, Match>();
  for (const { target } of files) {
    const source = readTarget(target);
    const current = typeof source === "string" ? "" : digestOfSource(source);
    const recorded =
      byPath.get(relativePath(record.root, target.path)) ??
      byPath.get(relativePath(root, target.path)) ??
      byContent.get(`${current}/${basename(target.path)}`);
    if (recorded) matches.set(target, { recorded, hasChanged: recorded.digest !== current });
  }
  return matches;
}

/** In a file that has changed, a finding is still known if no other in its function has the same code. */
function observationIn(
  { recorded, hasChanged }: Match,
  { key, finding }: Entry,
): Observation | null | undefined {
  const alike = recorded.findings.filter((each) => each.key === key);
  const isHere = ({ line, column }: RecordedFinding): boolean =>
    line === finding.line && column === finding.column;
  return (hasChanged && alike.length === 1 ? alike[0] : alike.find(isHere))?.observed;
}

function placeKeyOf({ finding: { rule, line, column } }: Entry): string {
  return `${rule}:${line}:${column}`;
}

/** `thorough` is the same file, scanned with nothing held back. */
function withLargeFindings(
  resolver: SettingsResolver,
  file: ScannedFile,
  thorough: ScannedFile,
  match: Match,
): ScannedFile {
  const shown = new Set(file.entries.map(placeKeyOf));
  const added = thorough.items.filter((item) => {
    const observed = observationIn(match, item);
    return !shown.has(placeKeyOf(item)) && observed && isLarge(observed);
  });
  // They are numbered after the others, whose fingerprints thus stay as they are.
  const entries = [...file.entries, ...added];
  const items = itemsOf(resolver, file.target, entries).slice(file.entries.length);
  const counted = added.filter(({ finding }) => !finding.doubts.some(({ id }) => id === "test-code"));
  return {
    ...file,
    entries,
    items: [...file.items, ...items],
    heldBack: Math.max(0, file.heldBack - counted.length),
  };
}

export async function applyRecord(
  record: RunRecord,
  resolver: SettingsResolver,
  scanned: readonly ScannedFile[],
): Promise<AppliedRecord> {
  const matches = matchFiles(record, resolver.rootOf(process.cwd()), scanned);
  const mayGain = scanned.filter(({ target, entries }) => {
    const isShown = ({ key, line }: RecordedFinding): boolean =>
      entries.some((entry) => entry.key === key && entry.finding.line === line);
    return matches
      .get(target)
      ?.recorded.findings.some((each) => each.observed && isLarge(each.observed) && !isShown(each));
  });
  const rescanned = await scanTargets(
    new SettingsResolver({ ...resolver.options, minConfidence: "low", cache: false }),
    mayGain.map(({ target }) => target),
  );
  const thoroughOf = new Map(rescanned.map((file) => [file.target, file]));
  const files = scanned.map((file) => {
    const [match, thorough] = [matches.get(file.target), thoroughOf.get(file.target)];
    return match && thorough ? withLargeFindings(resolver, file, thorough, match) : file;
  });

  const observations = new Map<Item, Observation | null>();
  for (const { target, items } of files) {
    const match = matches.get(target);
    for (const item of items) {
      const observed = match && observationIn(match, item);
      if (observed !== undefined) observations.set(item, observed);
    }
  }
  return { files, observations, warnings: warningsAbout(files, matches) };
}

function warningsAbout(files: readonly ScannedFile[], matches: ReadonlyMap<Target, Match>): string[] {
  if (files.length > 0 && matches.size === 0)
    return ["the record names none of the scanned files, so nothing is ranked"];
  const listed = (some: readonly ScannedFile[]): string => {
    const paths = some.map(({ target }) => displayPath(target.path));
    return paths.slice(0, 3).join(", ") + (paths.length > 3 ? ` and ${paths.length - 3} more` : "");
  };
  const changed = files.filter(({ target }) => matches.get(target)?.hasChanged);
  const absent = files.filter(({ target, items }) => items.length > 0 && !matches.has(target));
  return [
    ...(changed.length > 0
      ? [
          `the record is older than the source: ${listed(changed)} ${changed.length > 1 ? "have" : "has"} changed since. Run \`alnoms observe\` again`,
        ]
      : []),
    ...(absent.length > 0 ? [`the record does not cover ${listed(absent)}`] : []),
  ];
}

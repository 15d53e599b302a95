// Scans files: finds them, analyses each, and sets aside what is known already.

import { dirname } from "node:path";
import type { Target } from "./discovery.js";
import { readTarget } from "./files.js";
import { type Entry, type Finding, unreadableEntry } from "./finding.js";
import { failsGate } from "./gate.js";
import { History } from "./history.js";
import { digest } from "./identity.js";
import type { Job, Outcome } from "./job.js";
import { type Known, withoutKnown } from "./known.js";
import { displayPath, relativePath } from "./paths.js";
import type { Project } from "./project.js";
import { runHere } from "./runner.js";

/** A finding in its file. */
export interface Item extends Entry {
  finding: Finding;
  failsGate: boolean;
}

export interface ScannedFile {
  target: Target;
  /** All its findings, the known ones too. */
  entries: Entry[];
  known: Known[];
  items: Item[];
  crashed: boolean;
}

export type Progress = (done: number, total: number) => void;

export function jobFor(project: Project, { path, excluded }: Target, bytes: Uint8Array): Job {
  return {
    bytes: excluded ? new Uint8Array() : bytes,
    isNotebook: path.endsWith(".ipynb"),
    settings: project.settingsFor(path),
  };
}

/** `name` is the path that fingerprints are made from. */
export function placed<T extends Entry>(
  entries: readonly T[],
  path: string,
  name: string = path,
): (T & { finding: Finding })[] {
  const seen = new Map<string, number>();
  return entries.map((entry) => {
    const occurrence = seen.get(entry.key) ?? 0;
    seen.set(entry.key, occurrence + 1);
    const { rule, ...rest } = entry.finding;
    return {
      ...entry,
      finding: { rule, path, ...rest, fingerprint: digest(name, entry.key, String(occurrence)).slice(0, 32) },
    };
  });
}

export function itemsOf(project: Project, { path }: Target, entries: readonly Entry[]): Item[] {
  if (entries.length === 0) return [];
  const gate = project.gateFor(path);
  const located = placed(entries, displayPath(path), relativePath(project.rootOf(dirname(path)), path));
  return located.map((entry) => ({ ...entry, failsGate: failsGate(entry.finding, gate) }));
}

export async function scanTargets(
  project: Project,
  targets: readonly Target[],
  progress?: Progress,
): Promise<ScannedFile[]> {
  const history = new History(project, targets);
  const files: ScannedFile[] = [];
  for (const target of targets) {
    const bytes = readTarget(target);
    const { entries, crashed = false }: Outcome =
      typeof bytes === "string"
        ? { entries: [unreadableEntry(bytes)] }
        : await runHere(jobFor(project, target, bytes));
    const known = crashed
      ? []
      : await history.knownAmong(
          target,
          entries,
          async (earlier) => (await runHere(jobFor(project, target, earlier))).entries,
        );
    files.push({
      target,
      entries,
      known,
      items: withoutKnown(itemsOf(project, target, entries), known),
      crashed,
    });
    progress?.(files.length, targets.length);
  }
  return files;
}

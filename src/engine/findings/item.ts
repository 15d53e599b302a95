// Places a file's findings: gives each its path, fingerprint and rank.

import type { Entry, Finding } from "./finding.js";
import { assignRanks, evidenceOf } from "./rank.js";
import { displayPath } from "../paths.js";
import { digest } from "../digest.js";

/** A finding in its file. */
export interface Item extends Entry {
  finding: Finding;
  failsGate: boolean;
}

/** `name` is the path that fingerprints are made from. The ranks count within the file. */
export function placed<T extends Entry>(
  entries: readonly T[],
  path: string,
  name: string = path,
): (T & { finding: Finding })[] {
  const seen = new Map<string, number>();
  const located = entries.map((entry) => {
    const occurrence = seen.get(entry.key) ?? 0;
    seen.set(entry.key, occurrence + 1);
    const { rule, ...rest } = entry.finding;
    rest.related = rest.related.map((note) => (note.path ? { ...note, path: displayPath(note.path) } : note));
    const fingerprint = digest(name, entry.key, String(occurrence)).slice(0, 32);
    return {
      ...entry,
      finding: { rule, path, ...rest, fingerprint, rank: 0, evidence: evidenceOf(entry, name) },
    };
  });
  assignRanks(located);
  return located;
}

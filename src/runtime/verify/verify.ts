// Applies the patches with which the user's command still passes, and bisects to find the others.

import { setTimeout as sleep } from "node:timers/promises";
import { patchId } from "../../engine/check/fix-loop.js";
import { UsageError } from "../../engine/errors.js";
import { displayPath } from "../../engine/paths.js";
import { type FixedFile, fixFile } from "../../engine/run/fix.js";
import type { ScannedFile } from "../../engine/run/scan.js";
import { replaceFile, whyUnwritable } from "../../engine/workspace/files.js";
import type { SettingsResolver } from "../../engine/workspace/settings-resolver.js";
import { runCommand, type Verdict } from "./command.js";
import { record, restore } from "./journal.js";
import type { Item } from "../../engine/findings/item.js";

export interface Verification {
  command: string;
  unsafe: boolean;
  interrupted: AbortSignal;
  /** After each run of the command, with how many patches it tried. */
  progress: (tried: number, verdict: Verdict) => void;
}

interface Candidate {
  file: ScannedFile;
  original: Buffer;
  onDisk: Uint8Array;
  /** With the patches that are verified so far. */
  verified: FixedFile;
}

interface Patch {
  candidate: Candidate;
  item: Item;
}

/** A patch may make a loop endless. */
const limitAfter = ({ milliseconds }: Verdict): number => Math.max(60_000, 10 * milliseconds);

/** Python takes a `.pyc` for current if its source has the same size and the same second of change. */
const nextSecond = (): Promise<void> => sleep(1020 - (Date.now() % 1000));

export async function applyVerified(
  resolver: SettingsResolver,
  files: readonly ScannedFile[],
  { command, unsafe, interrupted, progress }: Verification,
): Promise<{ results: FixedFile[]; rejected: Item[] }> {
  const root = resolver.rootOf(process.cwd());
  const outcomes: { verified: FixedFile }[] = [];
  const candidates: Candidate[] = [];
  const patches: Patch[] = [];
  for (const file of files) {
    const planned = await fixFile(resolver, file, { unsafe, apply: false });
    const failure = planned.change && whyUnwritable(file.target.path);
    if (!planned.change || failure) {
      outcomes.push({
        verified: failure ? { target: file.target, applied: [], items: file.items, failure } : planned,
      });
      continue;
    }
    const original = Buffer.from(planned.change.before);
    const candidate = {
      file,
      original,
      onDisk: original,
      verified: { ...planned, applied: [], change: undefined },
    };
    file.project.freeze(file.target.path, original);
    outcomes.push(candidate);
    candidates.push(candidate);
    patches.push(...planned.applied.map((item) => ({ candidate, item })));
  }
  const rejected: Item[] = [];
  const result = (): { results: FixedFile[]; rejected: Item[] } => ({
    results: outcomes.map(({ verified }) => verified),
    rejected,
  });
  if (patches.length === 0) return result();

  const first = await runCommand(command, interrupted);
  progress(0, first);
  if (!first.passed)
    throw new UsageError(`\`${command}\` ${first.ending} before any patch, so nothing was changed`);

  const contentOf = ({ original }: Candidate, { change }: FixedFile): Uint8Array => change?.after ?? original;

  /** Puts `trial` on disk, and the verified content into every other file. */
  async function write(trial: ReadonlyMap<Candidate, FixedFile>): Promise<void> {
    const writes = candidates.flatMap((candidate) => {
      const good = contentOf(candidate, candidate.verified);
      const wanted = contentOf(candidate, trial.get(candidate) ?? candidate.verified);
      if (wanted === good && candidate.onDisk === good) return [];
      return [
        { candidate, wanted, path: candidate.file.target.path, good, unverified: [candidate.onDisk, wanted] },
      ];
    });
    await nextSecond();
    record(root, writes);
    for (const { candidate, path, wanted } of writes) {
      const failure = replaceFile(path, candidate.onDisk, wanted);
      if (failure !== undefined) throw new UsageError(`cannot patch ${displayPath(path)}: ${failure}`);
      candidate.onDisk = wanted;
    }
  }

  async function bisect(group: readonly Patch[]): Promise<void> {
    const trial = new Map<Candidate, FixedFile>();
    for (const candidate of new Set(group.map((patch) => patch.candidate))) {
      const { file, original, verified } = candidate;
      const items = [
        ...verified.applied,
        ...group.filter((each) => each.candidate === candidate).map(({ item }) => item),
      ];
      const only = items.map(({ finding }) => patchId(finding));
      // A target that has its bytes is patched in memory.
      const target = { ...file.target, bytes: original };
      trial.set(candidate, await fixFile(resolver, { ...file, target }, { unsafe, apply: true, only }));
    }
    await write(trial);
    const verdict = await runCommand(command, interrupted, limitAfter(first));
    progress(group.length, verdict);
    if (verdict.passed) {
      for (const [candidate, fixed] of trial) candidate.verified = fixed;
      record(root, []);
    } else if (group.length === 1) rejected.push(...group.map(({ item }) => item));
    else
      for (const half of [group.slice(0, group.length >> 1), group.slice(group.length >> 1)])
        await bisect(half);
  }

  try {
    await bisect(patches);
  } finally {
    await nextSecond();
    restore(root, new Set(candidates.map(({ file }) => file.target.path)));
  }
  return result();
}

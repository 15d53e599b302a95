// Patches the files in which a scan found something to patch.

import type { Item } from "../findings/item.js";
import type { Target } from "../workspace/discovery.js";
import { readTarget, replaceFile } from "../workspace/files.js";
import type { SettingsResolver } from "../workspace/settings-resolver.js";
import { jobFor, runHere } from "./runner.js";
import { itemsOf, type ScannedFile, taskFor } from "./scan.js";

export interface FixRequest {
  unsafe: boolean;
  /** Write the files. Otherwise the patched content is only returned. */
  apply: boolean;
  /** The ids of the patches to take, if not all. */
  only?: string[];
}

export interface FixedFile {
  target: Target;
  change?: { before: Uint8Array; after: Uint8Array } | undefined;
  applied: Item[];
  /** The findings of the file as it now stands on disk. */
  items: Item[];
  /** Why it was left alone although it has patches. */
  failure?: string | undefined;
}

function hasPatch(items: readonly Item[], unsafe: boolean): boolean {
  return items.some(({ finding }) => finding.fix && (unsafe || finding.fix.safety === "safe"));
}

export function pathsToPatch(files: readonly ScannedFile[], unsafe: boolean): string[] {
  return files.filter(({ items }) => hasPatch(items, unsafe)).map(({ target }) => target.path);
}

export async function fixFile(
  resolver: SettingsResolver,
  { target, items, known, project }: ScannedFile,
  { unsafe, apply, only }: FixRequest,
): Promise<FixedFile> {
  const untouched: FixedFile = { target, applied: [], items };
  if (!hasPatch(items, unsafe)) return untouched;
  const before = readTarget(target);
  if (typeof before === "string") return { ...untouched, failure: before };
  const { patched, unpatchable, crashed, entries } = await runHere(
    {
      ...jobFor(taskFor(resolver, target), before),
      fix: { unsafe, known, only },
    },
    project,
  );
  if (!patched) return { ...untouched, failure: crashed ? entries[0]?.finding.message : unpatchable };
  if (apply) project.freeze(target.path, before);
  const failure = apply && !target.bytes ? replaceFile(target.path, before, patched.bytes) : undefined;
  if (failure !== undefined) return { ...untouched, failure };
  const change = { before, after: patched.bytes };
  return {
    target,
    change,
    applied: itemsOf(resolver, target, patched.applied),
    items: apply ? itemsOf(resolver, target, patched.remaining) : items,
  };
}

import { closest, distance } from "fastest-levenshtein";

/** The user's mistake, not ours: a bad flag, config file or path. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** "Did you mean …?". */
export function suggestion(word: string, names: readonly string[]): string {
  const lower = word.toLowerCase();
  const nearest = closest(lower, [...names]);
  const containing = lower.length > 2 ? names.find((name) => name.includes(lower)) : undefined;
  return `Did you mean \`${distance(lower, nearest) > 2 && containing ? containing : nearest}\`?`;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or directory",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "its symbolic links form a loop",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of the path is not a directory",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
  EFBIG: "the file would be too large",
};

export function reasonOf(error: unknown): string {
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? "";
  return CAUSES[code] ?? (error instanceof Error ? error.message : String(error));
}

export function cannotWrite(what: string, error: unknown): UsageError {
  return new UsageError(`cannot write ${what}: ${reasonOf(error)}`);
}

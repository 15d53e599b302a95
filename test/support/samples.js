// Plain JavaScript, so that the end-to-end scripts can use it too.

/** One finding of high confidence, with a safe patch. */
export const SLOW =
  "def keep(ids: list[int], known: list[int]):\n    return [i for i in ids if i in known]\n";
export const PATCHED =
  "def keep(ids: list[int], known: list[int]):\n    known_set = set(known)\n    return [i for i in ids if i in known_set]\n";

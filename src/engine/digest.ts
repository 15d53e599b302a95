// The hash behind fingerprints, cache keys and the checks that a file is unchanged.

import { createHash } from "node:crypto";

export function digest(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part).update("\0");
  return hash.digest("hex");
}

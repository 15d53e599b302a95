// Remembers each file's findings in .alnoms_cache, in one shard for each directory. A shard that is
// missing, damaged or from another build reads as empty, and a failure to write one is ignored.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { thisBuild } from "../build-info.js";
import type { Job, Outcome } from "../check/check-bytes.js";
import { writeAtomically } from "./files.js";
import { digest } from "../digest.js";

/** By file name. */
type Shard = Map<string, { key: string; outcome: Outcome }>;

export function cacheKey({ bytes, isNotebook, settings, location }: Job): string {
  return digest(JSON.stringify([isNotebook, settings, location]), bytes).slice(0, 32);
}

export class Cache {
  private readonly folder: string;
  private readonly build = thisBuild().id;
  private readonly shards = new Map<string, Shard>();
  private readonly changed = new Set<string>();

  constructor(root: string) {
    this.folder = join(root, ".alnoms_cache");
  }

  /** `currentKey` has to read the file, so it is called only if there is something to compare. */
  get(path: string, currentKey: () => string | undefined): Outcome | undefined {
    const stored = this.shardOf(dirname(path)).get(basename(path));
    return stored && stored.key === currentKey() ? stored.outcome : undefined;
  }

  set(path: string, key: string, outcome: Outcome): void {
    this.shardOf(dirname(path)).set(basename(path), { key, outcome });
    this.changed.add(dirname(path));
  }

  /** Of two runs at once, the later one's shard wins whole, and the other's work is only done again. */
  save(): void {
    try {
      if (this.changed.size > 0 && !existsSync(join(this.folder, ".gitignore"))) {
        mkdirSync(this.folder, { recursive: true });
        writeFileSync(join(this.folder, ".gitignore"), "*\n");
        writeFileSync(join(this.folder, "CACHEDIR.TAG"), "Signature: 8a477f597d28d172789f06886806bc55\n");
      }
      for (const directory of this.changed) {
        const body = JSON.stringify(
          [...this.shardOf(directory)].filter(([name]) => existsSync(join(directory, name))),
        );
        writeAtomically(this.fileOf(directory), `${digest(this.build, body)}\n${body}`);
      }
    } catch {
      // A read-only or full disk costs only time.
    }
  }

  private fileOf(directory: string): string {
    return join(this.folder, digest(directory).slice(0, 24));
  }

  private shardOf(directory: string): Shard {
    let shard = this.shards.get(directory);
    if (!shard) this.shards.set(directory, (shard = this.read(directory)));
    return shard;
  }

  private read(directory: string): Shard {
    try {
      const [checksum, body = ""] = readFileSync(this.fileOf(directory), "utf8").split("\n");
      if (checksum === digest(this.build, body)) return new Map(JSON.parse(body) as Shard);
    } catch {
      // As good as empty.
    }
    return new Map();
  }
}

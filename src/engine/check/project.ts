// The files of a project, as one run sees them. A check asks for those that its imports lead to, and
// comes back with a list of what it asked, which says when its findings are out of date.

import { sep } from "node:path";
import type { Modules } from "../../analysis/semantic/semantic-model.js";
import { StarImports } from "../../analysis/semantic/star-imports.js";
import { decode, UnreadableSource } from "../../source/encoding.js";
import type { ParsedFile, Parser } from "../../syntax/parser.js";
import { digest } from "../digest.js";

/** The working tree, or an earlier revision of it. */
export interface Files {
  exists(path: string): boolean;
  /** `undefined` if it cannot be read, or is too large. An editor's buffer is text already. */
  read(path: string): Uint8Array | string | undefined;
}

/** What a check learnt of other files. A file's hash is empty if it could not be read. */
export interface Dependencies {
  /** For each module that was looked for, the endings of its files. */
  found: Record<string, string>;
  /** The hash of each file that was analysed. */
  loaded: Record<string, string>;
  /** For each file whose star imports were searched, and each name, the modules that may give it. */
  starred: Record<string, Record<string, string>>;
  roots: readonly string[];
}

export interface ProjectView extends Modules {
  dependencies: Dependencies;
  /** Parses the file that is checked, unless an importer has had that done. */
  parseOwn(text: string): ParsedFile;
}

interface Source {
  text: string;
  tree?: ParsedFile;
}

/** The memory that a thread's texts and trees may take. */
const MAX_BYTES = 56_000_000;
const BYTES_PER_NODE = 250;

export class Project {
  private readonly modules = new Map<string, { files: string[]; endings: string }>();
  private readonly hashes = new Map<string, string>();
  /** By the roots that imports start from. */
  private readonly starImports = new Map<string, StarImports>();
  private readonly frozen = new Map<string, Uint8Array>();
  /** The one that was used last comes last. */
  private readonly sources = new Map<string, Source>();
  private weight = 0;

  constructor(private readonly files: Files) {}

  /** Keeps a file as it is for the rest of the run, so that no patch depends on the order of the files. */
  freeze(path: string, bytes: Uint8Array): void {
    this.frozen.set(path, bytes);
  }

  /** For a project that outlives a run: this file has changed, come or gone. */
  forget(path: string): void {
    this.drop(path);
    this.hashes.delete(path);
    this.starImports.clear();
    const stem = path.replace(/\.pyi?$/, "");
    for (const base of [stem, stem.replace(/[\\/]__init__$/, "")]) this.modules.delete(base);
  }

  /** Whether a check that learnt these things would learn the same now. */
  holds({ found, loaded, starred, roots }: Dependencies): boolean {
    return (
      Object.entries(found).every(([base, endings]) => this.moduleAt(base).endings === endings) &&
      Object.entries(loaded).every(([path, hash]) => this.hashOf(path) === hash) &&
      Object.entries(starred).every(([path, names]) =>
        Object.entries(names).every(
          ([name, sources]) => this.starImportsFrom(roots).sourcesOf(path, name.slice(1)).join() === sources,
        ),
      )
    );
  }

  /** The view of one check, which adds what it is asked to `dependencies`. */
  modulesFor(parser: Parser, path: string, roots: readonly string[]): ProjectView {
    const dependencies: Dependencies = { found: {}, loaded: {}, starred: {}, roots };
    return {
      path,
      roots,
      dependencies,
      parseOwn: (text) => this.parse(parser, path, text),
      filesOf: (base) => {
        const { files, endings } = this.moduleAt(base);
        dependencies.found[base] = endings;
        return files;
      },
      starSourcesOf: (importer, name) => {
        const sources = this.starImportsFrom(roots).sourcesOf(importer, name);
        // The star keeps a name such as `__proto__` a plain key.
        (dependencies.starred[importer] ??= {})[`*${name}`] = sources.join();
        return sources;
      },
      load: (other) => {
        const source = this.sourceOf(other);
        dependencies.loaded[other] = this.hashOf(other);
        const tree = source && this.parse(parser, other, source.text);
        return tree?.problem ? undefined : tree;
      },
    };
  }

  /** The tree is kept for the files that import this one. */
  private parse(parser: Parser, path: string, text: string): ParsedFile {
    const source = this.sourceOf(path);
    if (source?.text !== text) return parser.parse(text);
    const tree = source.tree ?? parser.parse(text);
    this.keep(path, { text, tree });
    return tree;
  }

  /** A package comes before a file of its name. */
  private moduleAt(base: string): { files: string[]; endings: string } {
    let module = this.modules.get(base);
    if (module) return module;
    const existing = (stem: string): string[] =>
      [`${stem}.py`, `${stem}.pyi`].filter((ending) => this.files.exists(base + ending));
    const own = existing(`${sep}__init__`);
    const endings = own.length > 0 ? own : existing("");
    this.modules.set(
      base,
      (module = { files: endings.map((ending) => base + ending), endings: endings.join() }),
    );
    return module;
  }

  private hashOf(path: string): string {
    if (!this.hashes.has(path)) this.read(path);
    return this.hashes.get(path) ?? "";
  }

  private read(path: string): Uint8Array | string | undefined {
    const bytes = this.frozen.get(path) ?? this.files.read(path);
    const hash = bytes === undefined ? "" : digest(bytes).slice(0, 16);
    // A file that is edited during the run matches nothing afterwards.
    this.hashes.set(path, (this.hashes.get(path) ?? hash) === hash ? hash : "edited");
    return bytes;
  }

  private starImportsFrom(roots: readonly string[]): StarImports {
    let known = this.starImports.get(roots.join());
    if (!known) {
      const layout = { roots, filesOf: (base: string): string[] => this.moduleAt(base).files };
      known = new StarImports(layout, (path) => this.sourceOf(path)?.text ?? "");
      this.starImports.set(roots.join(), known);
    }
    return known;
  }

  private sourceOf(path: string): Source | undefined {
    const known = this.sources.get(path);
    const bytes = known ? undefined : this.read(path);
    if (typeof bytes === "string") return this.keep(path, { text: bytes });
    try {
      return (
        known ??
        (bytes &&
          this.keep(path, { text: decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).text }))
      );
    } catch (error) {
      if (error instanceof UnreadableSource) return undefined;
      throw error;
    }
  }

  private keep(path: string, source: Source): Source {
    this.drop(path);
    this.sources.set(path, source);
    this.weight += weightOf(source);
    for (const oldest of this.sources.keys()) {
      if (this.weight <= MAX_BYTES || oldest === path) break;
      this.drop(oldest);
    }
    return source;
  }

  private drop(path: string): void {
    const source = this.sources.get(path);
    if (source && this.sources.delete(path)) this.weight -= weightOf(source);
  }
}

function weightOf({ text, tree }: Source): number {
  return text.length + (tree?.nodes.length ?? 0) * BYTES_PER_NODE;
}

// The work on one file's bytes. It does no I/O, and nothing that goes wrong in it stops other files.

import { type Document, plainDocument } from "../../source/document.js";
import { decode, UnreadableSource } from "../../source/encoding.js";
import { notebookDocument } from "../../source/notebook.js";
import type { Parser } from "../../syntax/parser.js";
import { crashEntry, type Entry, type FileSettings, unreadableEntry } from "../findings/finding.js";
import type { Known } from "../findings/known-findings.js";
import { checkDocument } from "./check-document.js";
import { BrokenPatch, patchDocument } from "./fix-loop.js";
import type { Dependencies, Project } from "./project.js";

export interface Job {
  bytes: Uint8Array;
  isNotebook: boolean;
  settings: FileSettings;
  /** Where the file lies, and where its imports start from. Without that, it stands alone. */
  location?: { path: string; roots: string[] } | undefined;
  /** Its findings are only compared with others, and so need no patches. */
  isUnshown?: boolean;
  /** Patch the file, and leave these known findings as they are. */
  fix?: { unsafe: boolean; known: Known[]; only?: string[] | undefined } | undefined;
}

export interface Outcome {
  entries: Entry[];
  heldBack?: number;
  dependencies?: Dependencies | undefined;
  /** alnoms itself failed on this file; the entries say how. */
  crashed?: boolean;
  patched?: { bytes: Uint8Array; applied: Entry[]; remaining: Entry[] };
  /** Why the patches were dropped. */
  unpatchable?: string;
}

export function openDocument(text: string, isNotebook: boolean): Document {
  return isNotebook ? notebookDocument(text) : plainDocument(text);
}

/** Drops the syntax nodes, so that the result is plain data. */
function plainEntries(entries: readonly Entry[]): Entry[] {
  return entries.map(({ finding, key, code, label, lines, probe, signals }) => ({
    signals,
    finding,
    key,
    code,
    label,
    lines,
    probe,
  }));
}

export function runJob(
  parser: Parser,
  { bytes, isNotebook, settings, location, isUnshown, fix }: Job,
  project: Project,
): Outcome {
  const modules = location && project.modulesFor(parser, location.path, location.roots);
  try {
    const decoded = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    const document = openDocument(decoded.text, isNotebook);
    if (!fix) {
      const { entries: bare, withPatches, heldBack } = checkDocument(parser, document, settings, modules);
      const entries = isUnshown ? bare : withPatches();
      return { entries: plainEntries(entries), heldBack, dependencies: modules?.dependencies };
    }
    const {
      document: result,
      applied,
      before,
      after,
    } = patchDocument(parser, document, settings, fix.unsafe, fix.known, modules, fix.only);
    const entries = plainEntries(before);
    if (applied.length === 0) return { entries };
    return {
      entries,
      patched: {
        bytes: decoded.encode(result.text),
        applied: plainEntries(applied),
        remaining: plainEntries(after),
      },
    };
  } catch (error) {
    if (error instanceof UnreadableSource) return { entries: [unreadableEntry(error.message, error.line)] };
    if (error instanceof BrokenPatch) return { entries: [], unpatchable: error.message };
    return {
      entries: [crashEntry(error)],
      crashed: true,
    };
  }
}

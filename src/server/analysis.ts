// One check of one open file, and what can be asked of it afterwards.

import { suppressionFor } from "../engine/check/add-suppression.js";
import { type Checked, checkDocument, type CheckedEntry, spanOf } from "../engine/check/check-document.js";
import { patchDocument } from "../engine/check/fix-loop.js";
import type { Project, ProjectView } from "../engine/check/project.js";
import { crashEntry, type Fix, unreadableEntry } from "../engine/findings/finding.js";
import { withoutKnown } from "../engine/findings/known-findings.js";
import { MAX_BYTES, TOO_LARGE } from "../engine/workspace/files.js";
import type { Document } from "../source/document.js";
import type { ParsedFile, Parser } from "../syntax/parser.js";
import type { FileConfiguration } from "./configuration.js";
import { documentOf, type OpenFile, textsIn } from "./open-files.js";

export class Analysis {
  /** The findings that are not in the baseline, without their patches. */
  readonly entries: CheckedEntry[];
  readonly modules: ProjectView | undefined;
  private readonly document: Document;
  private checked: Checked | undefined;
  private planned: CheckedEntry[] | undefined;
  private parsed: ParsedFile | undefined;
  private patched: Document | undefined;

  constructor(
    private readonly parser: Parser,
    project: Project,
    readonly file: OpenFile,
    readonly configuration: FileConfiguration,
  ) {
    const { path } = file;
    this.document = documentOf(file);
    this.modules = path === undefined ? undefined : project.modulesFor(parser, path, configuration.roots);
    this.entries = configuration.isLeftOut ? [] : this.guarded(() => this.check());
  }

  private check(): CheckedEntry[] {
    if (Buffer.byteLength(this.document.code) > MAX_BYTES) return [unreadableEntry(TOO_LARGE)];
    this.checked = checkDocument(this.parser, this.document, this.configuration.settings, this.modules);
    return this.checked.entries;
  }

  /** The same with their patches. Diagnostics need none, so planning waits for a hover or a request for actions. */
  get entriesWithPatches(): CheckedEntry[] {
    return (this.planned ??= this.checked ? this.guarded(this.checked.withPatches) : this.entries);
  }

  private guarded(find: () => CheckedEntry[]): CheckedEntry[] {
    try {
      return withoutKnown(find(), this.configuration.known);
    } catch (error) {
      return [crashEntry(error)];
    }
  }

  suppressionOf(entry: CheckedEntry): Fix["edits"][number] | undefined {
    if (!entry.node) return undefined;
    const { document, modules, parser } = this;
    this.parsed ??= modules?.parseOwn(document.code) ?? parser.parse(document.code);
    const edit = suppressionFor(document, this.parsed, entry);
    return edit && { ...spanOf(document, edit), text: edit.text };
  }

  /** Fix-all may run unseen on saving, so it waits while nobody knows what the config or the baseline spares. */
  get canFixAll(): boolean {
    return (
      !this.configuration.problem &&
      this.entriesWithPatches.some(({ finding }) => finding.fix?.safety === "safe")
    );
  }

  /** The text of each buffer as `alnoms fix` would leave it. */
  fixedTexts(): string[] {
    const { settings, known } = this.configuration;
    this.patched ??= patchDocument(this.parser, this.document, settings, false, known, this.modules).document;
    return textsIn(this.patched, this.file);
  }
}

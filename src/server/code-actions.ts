// The actions on offer: a finding's patch, its suppression, and all the safe patches of a file.

import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { Entry, Fix } from "../engine/findings/finding.js";
import type { Analysis } from "./analysis.js";
import { diagnosticOf } from "./diagnostics.js";
import { bufferOf } from "./positions.js";
import { editsIn, editsTo, workspaceEdit } from "./workspace-edits.js";
import type { Workspace } from "./workspace.js";

const FIX_ALL = `${CodeActionKind.SourceFixAll}.alnoms`;
/** On saving a notebook, an editor asks for this once. It would ask for the plain kind in every cell. */
const FIX_NOTEBOOK = `notebook.${FIX_ALL}`;
export const ACTION_KINDS = [CodeActionKind.QuickFix, FIX_ALL, FIX_NOTEBOOK];

function titleOf({ finding, code }: Entry, { safety, assumes }: Fix): string {
  const what = `\`${code}\`${finding.recommendation ? `: use ${finding.recommendation.title}` : ""}`;
  return safety === "safe"
    ? `Fix ${what}`
    : `Unsafe fix for ${what}. It assumes that ${assumes.join(", and that ")}`;
}

export class CodeActions {
  private readonly isVersioned: boolean;
  private readonly canResolve: boolean;

  constructor(
    private readonly workspace: Workspace,
    capabilities: ClientCapabilities,
  ) {
    const edits = capabilities.workspace?.workspaceEdit;
    // Neovim names only the operations on files, which come in the same versioned form.
    this.isVersioned = edits?.documentChanges ?? edits?.resourceOperations !== undefined;
    this.canResolve =
      capabilities.textDocument?.codeAction?.resolveSupport?.properties.includes("edit") ?? false;
  }

  at(analysis: Analysis, params: CodeActionParams): CodeAction[] {
    const { only } = params.context;
    const isWanted = (kind: string): boolean =>
      !only?.length || only.some((wanted) => `${kind}.`.startsWith(`${wanted}.`));
    const actions = isWanted(CodeActionKind.QuickFix) ? this.quickFixes(analysis, params) : [];
    const { uri, isNotebook } = analysis.file;
    const kind = isNotebook ? FIX_NOTEBOOK : FIX_ALL;
    if (!isWanted(kind) || !analysis.canFixAll) return actions;
    const fixAll = { title: "Apply all safe alnoms fixes", kind, data: { uri } };
    // It takes several checks, and an editor asks for actions whenever the cursor moves.
    return [...actions, this.canResolve && !only?.length ? fixAll : this.resolved(analysis, fixAll)];
  }

  /** The edit of a fix-all is for the text as it is now, whenever the action was offered. */
  resolved(analysis: Analysis, fixAll: CodeAction): CodeAction {
    const edits = analysis.canFixAll
      ? editsTo(analysis.file, analysis.fixedTexts())
      : editsIn(analysis.file, []);
    return { ...fixAll, edit: workspaceEdit(edits, this.isVersioned) };
  }

  /** For the findings on the lines of the range, as some editors send only where the cursor is. */
  private quickFixes(analysis: Analysis, { textDocument, range }: CodeActionParams): CodeAction[] {
    const { file } = analysis;
    const edit = (edits: Fix["edits"]): WorkspaceEdit =>
      workspaceEdit(editsIn(file, edits), this.isVersioned);
    const fixes: CodeAction[] = [];
    const suppressions = new Map<string, CodeAction>();
    for (const entry of analysis.entriesWithPatches) {
      const { finding } = entry;
      const isTouched = finding.line - 1 <= range.end.line && range.start.line <= finding.endLine - 1;
      if (!isTouched || bufferOf(file, finding).uri !== textDocument.uri) continue;
      const common = {
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnosticOf(this.workspace, analysis, entry)],
      };
      const { fix, rule } = finding;
      if (fix)
        fixes.push({
          ...common,
          title: titleOf(entry, fix),
          isPreferred: fix.safety === "safe",
          edit: edit(fix.edits),
        });
      const comment = analysis.suppressionOf(entry);
      if (!comment) continue;
      const title = `Suppress ${rule} on line ${comment.line}`;
      const diagnostics = [...(suppressions.get(title)?.diagnostics ?? []), ...common.diagnostics];
      suppressions.set(title, { ...common, title, diagnostics, edit: edit([comment]) });
    }
    return [...fixes, ...suppressions.values()];
  }
}

import { type Command, Option } from "commander";
import { dirname } from "node:path";
import picocolors from "picocolors";
import { UsageError } from "../engine/errors.js";
import { SYNTAX_ERROR } from "../engine/findings/finding.js";
import { displayPath } from "../engine/paths.js";
import { type FixedFile, fixFile, pathsToPatch } from "../engine/run/fix.js";
import type { ScannedFile } from "../engine/run/scan.js";
import { removeAbandoned } from "../engine/workspace/files.js";
import { diffRoot, pathInDiff, realPath } from "../engine/workspace/repository.js";
import type { SettingsResolver } from "../engine/workspace/settings-resolver.js";
import { count, placeOf, printable } from "../report/report.js";
import { type CommonFlags, scanFor, withCommonFlags } from "./common.js";
import { emit, onInterrupt, wantsColor, warn } from "./terminal.js";
import { fixAndVerify, restoreAfterKill } from "./verify.js";
import type { Item } from "../engine/findings/item.js";

interface Flags extends CommonFlags {
  apply?: boolean;
  unsafe?: boolean;
  check?: boolean;
  verify?: string;
}

const EXAMPLES = `
Examples:
  alnoms fix src/                  print the safe patches as a diff
  alnoms fix src/ --apply          write them
  alnoms fix src/ --unsafe         also those that rest on stated assumptions
  alnoms fix src/ --apply --unsafe --verify "pytest -q"
                                   keep those with which the tests pass

Exit status: 0; 1 with --check if a file would change; 2 if one could not be written,
or the command of --verify fails before any patch.`;

/** More would bury the summary; `scan` lists them all. */
const MAX_LISTED = 10;

export function addFix(program: Command): void {
  withCommonFlags(program.command("fix"))
    .description("print patches for the findings as a diff, or apply them")
    .option("--apply", "write the patches to the files; with standard input, print the patched source")
    .option("--unsafe", "include patches that rest on assumptions")
    .addOption(new Option("--check", "exit with 1 if a file would change").conflicts("apply"))
    .option(
      "--verify <command>",
      "with --apply, keep only the patches with which this shell command still passes",
    )
    .addHelpText("after", EXAMPLES)
    .action(async (paths: string[], flags: Flags) => {
      process.exitCode = await fix(paths, flags);
    });
}

async function fix(paths: readonly string[], flags: Flags): Promise<number> {
  const { apply = false, unsafe = false, verify } = flags;
  if (verify !== undefined && !apply)
    throw new UsageError("--verify runs a command on the patched files, so it needs --apply");
  if (verify?.trim() === "") throw new UsageError('--verify needs a command, such as "pytest -q"');
  const { resolver, files } = await scanFor(paths, flags);
  const isPiped = files.some(({ target }) => target.bytes);
  if (verify !== undefined && isPiped)
    throw new UsageError("--verify needs files, and cannot take standard input");
  if (apply && !isPiped && restoreAfterKill(resolver, files)) return fix(paths, flags);
  if (apply) for (const { target } of files) if (!target.bytes) removeAbandoned(dirname(target.path));
  const results = await (verify === undefined
    ? fixAll(resolver, files, flags)
    : fixAndVerify(resolver, files, verify, unsafe));
  for (const { target, items, failure } of results) {
    const skipped = items.find(({ finding }) => finding.rule === SYNTAX_ERROR)?.finding;
    if (skipped) warn(`${placeOf(skipped)}: left alone: ${skipped.message}`);
    if (failure !== undefined) warn(`${printable(displayPath(target.path))}: left alone: ${failure}`);
  }
  summarize(results, flags);
  if (results.some(({ failure }) => failure !== undefined) || files.some(({ crashed }) => crashed)) return 2;
  return flags.check && results.some(({ applied }) => applied.length > 0) ? 1 : 0;
}

async function fixAll(
  resolver: SettingsResolver,
  files: readonly ScannedFile[],
  { apply = false, unsafe = false }: Flags,
): Promise<FixedFile[]> {
  // A handler runs only between two writes, so an interrupt never finds one half done.
  if (apply) onInterrupt((status) => process.exit(status));
  const root = diffRoot(pathsToPatch(files, unsafe));
  const results: FixedFile[] = [];
  for (const file of files) {
    const result = await fixFile(resolver, file, { unsafe, apply });
    if (apply && file.target.bytes) emit(result.change?.after ?? file.target.bytes);
    else if (!apply) await printDiff(result, root);
    results.push({ ...result, change: undefined });
  }
  if (!apply && root !== realPath(process.cwd()))
    warn(`The paths in the diff count from ${root}: apply it there.`);
  return results;
}

async function printDiff({ target, change }: FixedFile, root: string): Promise<void> {
  if (!change) return;
  const { unifiedDiff } = await import("../report/diff.js");
  const diff = unifiedDiff(pathInDiff(root, target.path), change.before, change.after);
  if (!process.stdout.isTTY) return emit(diff);
  const { red, green, cyan, reset } = picocolors.createColors(wantsColor());
  const paints: Record<string, typeof red> = { "-": red, "+": green, "@": cyan };
  const paint = (line: string): string => (paints[line.charAt(0)] ?? reset)(line);
  emit(
    diff
      .toString()
      .split(/\r?\n/)
      .map((line) => paint(line.split("\t").map(printable).join("\t")))
      .join("\n"),
  );
}

function listAssumptions(items: readonly Item[]): void {
  for (const { finding } of items.slice(0, MAX_LISTED))
    warn(`  ${placeOf(finding)} assumes that ${finding.fix?.assumes.join("; ") ?? ""}`);
  if (items.length > MAX_LISTED)
    warn(`  … and ${items.length - MAX_LISTED} more; \`alnoms scan\` shows what each assumes`);
}

function summarize(results: readonly FixedFile[], { apply, unsafe }: Flags): void {
  const isUnsafe = ({ finding }: Item): boolean => finding.fix?.safety === "unsafe";
  const applied = results.flatMap((result) => result.applied);
  const changed = count(results.filter((result) => result.applied.length > 0).length, "file");
  const patches = count(applied.length, "patch", "patches");
  warn(
    applied.length === 0
      ? `No ${unsafe ? "" : "safe "}patches${apply ? " were applied" : ""}.`
      : apply
        ? `Applied ${patches} to ${changed}.`
        : `${patches} for ${changed}. Add --apply to write ${applied.length === 1 ? "it" : "them"}.`,
  );
  const risky = unsafe ? applied.filter(isUnsafe) : results.flatMap(({ items }) => items).filter(isUnsafe);
  if (risky.length === 0) return;
  const unsafePatches = count(risky.length, "unsafe patch is", "unsafe patches are");
  warn(
    unsafe
      ? `${unsafePatches} included:`
      : `${unsafePatches} held back. Add --unsafe if what ${risky.length === 1 ? "it assumes" : "they assume"} is true:`,
  );
  listAssumptions(risky);
}

// `fix --verify`: its progress, its interruption, and what a killed run left.

import { displayPath } from "../engine/paths.js";
import type { FixedFile } from "../engine/run/fix.js";
import type { ScannedFile } from "../engine/run/scan.js";
import type { SettingsResolver } from "../engine/workspace/settings-resolver.js";
import { count, placeOf, printable } from "../report/report.js";
import { restore } from "../runtime/verify/journal.js";
import { applyVerified } from "../runtime/verify/verify.js";
import { onInterrupt, warn } from "./terminal.js";

/** Whether any file changed. */
export function restoreAfterKill(resolver: SettingsResolver, files: readonly ScannedFile[]): boolean {
  const restored = restore(resolver.rootOf(process.cwd()), new Set(files.map(({ target }) => target.path)));
  for (const path of restored)
    warn(`${printable(displayPath(path))}: restored; a run that was killed left unverified patches in it`);
  return restored.length > 0;
}

export async function fixAndVerify(
  resolver: SettingsResolver,
  files: readonly ScannedFile[],
  command: string,
  unsafe: boolean,
): Promise<FixedFile[]> {
  const controller = new AbortController();
  const interrupted = controller.signal;
  onInterrupt((status) => controller.abort(status));
  warn(`Verifying with \`${command}\`.`);
  try {
    const { results, rejected } = await applyVerified(resolver, files, {
      command,
      unsafe,
      interrupted,
      progress(tried, { passed, ending, output, milliseconds }) {
        const what = tried === 0 ? "before any patch" : `trying ${count(tried, "patch", "patches")}`;
        warn(`  ${what}: ${passed ? "passed" : ending} in ${(milliseconds / 1000).toFixed(1)} s`);
        if (tried === 0 && !passed) warn(output.trimEnd().split(/\r?\n/).map(printable).join("\n"));
      },
    });
    for (const { finding } of results.flatMap(({ applied }) => applied))
      warn(`${placeOf(finding)}: kept the patch for ${finding.rule}`);
    for (const { finding } of rejected)
      warn(`${placeOf(finding)}: took back the patch for ${finding.rule}: the command fails with it`);
    return results;
  } catch (error) {
    if (!interrupted.aborted || error !== interrupted.reason) throw error;
    warn("Interrupted. Each file is as it was, or has only verified patches.");
    return process.exit(interrupted.reason as number);
  }
}

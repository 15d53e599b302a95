// Runs a command with probes in the scanned files, and writes down what they saw.

import {
  accessSync,
  constants,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cannotWrite, UsageError } from "../../engine/errors.js";
import { relativePath } from "../../engine/paths.js";
import { isRunning } from "../../engine/processes.js";
import type { ScannedFile } from "../../engine/run/scan.js";
import { writeAtomically } from "../../engine/workspace/files.js";
import { type Ending, runCommand } from "./command.js";
import { isForking, observationOf, processesIn, readCounters } from "./counters.js";
import { type Plan, writePlan } from "./plan.js";
import { digestOfSource, encodeRecord, type RecordedFile, type RunRecord } from "./record.js";

/** How long a Python that outlives the command is waited for. */
const GRACE_MILLISECONDS = 5000;

export interface Observed {
  ending: Ending;
  record: RunRecord;
}

/** Fails now, and not after a long run. */
export function checkWritable(output: string): void {
  try {
    mkdirSync(dirname(output), { recursive: true });
    accessSync(dirname(output), constants.W_OK);
    if (statSync(output, { throwIfNoEntry: false })?.isFile() === false)
      throw new Error("it is not a plain file");
  } catch (error) {
    throw cannotWrite(output, error);
  }
}

export async function observe(
  command: readonly string[],
  scanned: readonly ScannedFile[],
  { root, output, warn }: { root: string; output: string; warn: (message: string) => void },
): Promise<Observed> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "alnoms-observe-")));
  try {
    const plan = writePlan(folder, scanned);
    const PYTHONPATH = [folder, process.env.PYTHONPATH].filter(Boolean).join(delimiter);
    const record: RunRecord = { root, files: [] };
    const ending = await runCommand(command, { ...process.env, PYTHONPATH }, async () => {
      const left = await stragglersIn(folder);
      if (processesIn(folder).length === 0) throw new UsageError(whyNothingRan(command, folder));
      if (left.length > 0) warn(`Python is still running (process ${left.join(", ")}); the record ends here`);
      record.files = recordedFiles(plan, folder, root);
      save(output, record);
    });
    return { ending, record };
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Waits a little for the processes that the command has left behind, and returns those that go on. */
async function stragglersIn(folder: string): Promise<number[]> {
  for (const deadline = Date.now() + GRACE_MILLISECONDS; ; await sleep(20)) {
    const wasForking = isForking(folder);
    const known = processesIn(folder);
    const running = known.filter(isRunning);
    // One of them may have started another just before it ended.
    const isSettled = !wasForking && !isForking(folder) && processesIn(folder).length === known.length;
    if ((running.length === 0 && isSettled) || Date.now() > deadline) return running;
  }
}

function whyNothingRan([command]: readonly string[], folder: string): string {
  const old = readdirSync(folder).find((name) => name.endsWith(".too-old"));
  return old
    ? `nothing was recorded: ${command} ran Python ${old.replace(".too-old", "")}, and observe needs 3.9 or newer`
    : `nothing was recorded: ${command} started no Python that reads PYTHONPATH. The flags -I, -E and -S prevent that, as do containers and tools that replace the environment`;
}

function recordedFiles({ files, slots }: Plan, folder: string, root: string): RecordedFile[] {
  const counterAt = readCounters(folder, slots);
  return files.map(({ file, source, slotOf }) => ({
    path: relativePath(root, file.target.path),
    digest: digestOfSource(source),
    findings: file.entries.flatMap(({ finding: { rule, line, column }, key, probe }) => {
      const observed = probe && observationOf(probe, (watch) => counterAt(slotOf(watch)));
      return observed === undefined ? [] : { rule, key, line, column, observed };
    }),
  }));
}

function save(output: string, record: RunRecord): void {
  try {
    mkdirSync(dirname(output), { recursive: true });
    writeAtomically(output, encodeRecord(record));
  } catch (error) {
    throw cannotWrite(output, error);
  }
}

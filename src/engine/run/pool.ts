// Shares tasks among worker threads, where there is enough work to pay for starting them.

import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { firstIndex } from "../../source/text.js";
import type { Project } from "../check/project.js";
import { runTask, type Task, type TaskOutcome } from "./runner.js";

export interface Assignment {
  tasks: readonly Task[];
  /** For each task, 1 once a thread has taken it. */
  taken: Int32Array;
  /** Where this thread starts. Neighbouring files import the same modules, so it stays among them. */
  first: number;
}

/** A thread needs about this much source to make up for its start and its cold code. */
const BYTES_PER_THREAD = 400_000;
/** By default, so that memory stays bounded on a large machine. */
const MAX_THREADS = 8;
/** With a limit below 2 GB, V8 lets garbage grow to twice the live data, and not to four times. */
const HEAP_MEGABYTES = 1536;

function sizeOf({ target }: Task): number {
  try {
    return target.bytes ? 0 : statSync(target.path).size;
  } catch {
    return 0;
  }
}

/** Calls `done` once for each task, in no fixed order. */
export async function runTasks(
  tasks: readonly Task[],
  project: Project,
  { jobs, beforeLongRun }: { jobs: number | undefined; beforeLongRun?: () => void },
  done: (task: Task, outcome: TaskOutcome) => void,
): Promise<void> {
  let bytes = 0;
  const ends = tasks.map((task) => (bytes += sizeOf(task)));
  const threads = Math.min(
    jobs ?? Math.min(availableParallelism(), MAX_THREADS),
    tasks.length,
    Math.floor(bytes / BYTES_PER_THREAD),
  );
  if (bytes >= BYTES_PER_THREAD) beforeLongRun?.();
  const left = new Set(tasks);
  if (threads > 1) {
    const taken = new Int32Array(new SharedArrayBuffer(4 * tasks.length));
    const finish = (index: number, outcome: TaskOutcome): void => {
      const task = tasks[index] as Task;
      left.delete(task);
      done(task, outcome);
    };
    const start = (_: unknown, thread: number): Promise<void> =>
      runWorker({ tasks, taken, first: firstIndex(ends, (end) => end > (bytes * thread) / threads) }, finish);
    await Promise.all(Array.from({ length: threads }, start));
  }
  // This also takes up whatever a worker that could not start, or that died, has left.
  for (const task of left) done(task, await runTask(task, project));
}

async function runWorker(
  assignment: Assignment,
  finish: (index: number, outcome: TaskOutcome) => void,
): Promise<void> {
  const { Worker } = await import("node:worker_threads");
  // The worker's file has the same ending as this one, in the bundle and in the library.
  const file = new URL(`worker${extname(import.meta.url)}`, import.meta.url);
  await new Promise<void>((resolve) => {
    new Worker(file, {
      workerData: assignment,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
    })
      .on("message", ([index, outcome]: [number, TaskOutcome]) => finish(index, outcome))
      .on("error", () => undefined)
      .on("exit", () => resolve());
  });
}

// Scans files: finds them, analyses each, and sets aside what is known already.

import { basename, dirname } from "node:path";
import type { Outcome } from "../check/check-bytes.js";
import { Project } from "../check/project.js";
import { failsGate } from "../findings/fail-on.js";
import type { Entry } from "../findings/finding.js";
import { type Known, withoutKnown } from "../findings/known-findings.js";
import { assignRanks } from "../findings/rank.js";
import { displayPath, relativePath } from "../paths.js";
import { Cache, cacheKey } from "../workspace/cache.js";
import { STANDARD_INPUT, type Target } from "../workspace/discovery.js";
import { readTarget, WORKING_TREE } from "../workspace/files.js";
import { History } from "../workspace/history.js";
import type { SettingsResolver } from "../workspace/settings-resolver.js";
import { runTasks } from "./pool.js";
import { jobFor, runHere, type Task } from "./runner.js";
import { type Item, placed } from "../findings/item.js";

export interface ScannedFile {
  target: Target;
  /** All its findings, the known ones too. */
  entries: Entry[];
  known: Known[];
  items: Item[];
  /** How many fell below the least confidence that was asked for. */
  heldBack: number;
  crashed: boolean;
  /** The same for all files of a run. */
  project: Project;
}

export interface Watcher {
  progress?: ((done: number, total: number) => void) | undefined;
  /** Called before the work starts, if there is much of it. */
  beforeLongRun?: () => void;
}

export function taskFor(resolver: SettingsResolver, target: Target): Task {
  // Standard input and pipes can be read only once.
  const isCached = resolver.options.cache !== false && !target.bytes && target.problem === undefined;
  const { path } = target;
  const location =
    basename(path) === STANDARD_INPUT ? undefined : { path, roots: resolver.importRootsOf(path) };
  return { target, settings: resolver.settingsFor(path), location, isCached };
}

export function itemsOf(resolver: SettingsResolver, { path }: Target, entries: readonly Entry[]): Item[] {
  if (entries.length === 0) return [];
  const gate = resolver.gateFor(path);
  const located = placed(entries, displayPath(path), relativePath(resolver.rootOf(dirname(path)), path));
  return located.map((entry) => ({ ...entry, failsGate: failsGate(entry.finding, gate) }));
}

async function outcomesOf(
  resolver: SettingsResolver,
  tasks: readonly Task[],
  project: Project,
  watcher: Watcher,
): Promise<Map<Task, Outcome>> {
  const cache = resolver.options.cache === false ? undefined : new Cache(resolver.rootOf(process.cwd()));
  const outcomes = new Map<Task, Outcome>();
  for (const task of tasks.filter(({ isCached }) => isCached)) {
    const cached = cache?.get(task.target.path, () => {
      const bytes = readTarget(task.target);
      return typeof bytes === "string" ? undefined : cacheKey(jobFor(task, bytes));
    });
    if (cached && (!cached.dependencies || project.holds(cached.dependencies))) outcomes.set(task, cached);
  }
  await runTasks(
    tasks.filter((task) => !outcomes.has(task)),
    project,
    { ...watcher, jobs: resolver.options.jobs },
    (task, { key, ...outcome }) => {
      outcomes.set(task, outcome);
      if (key && !outcome.crashed) cache?.set(task.target.path, key, outcome);
      watcher.progress?.(outcomes.size, tasks.length);
    },
  );
  cache?.save();
  return outcomes;
}

export async function scanTargets(
  resolver: SettingsResolver,
  targets: readonly Target[],
  watcher: Watcher = {},
): Promise<ScannedFile[]> {
  const history = new History(resolver, targets);
  const tasks = targets.map((target) => taskFor(resolver, target));
  const project = new Project(WORKING_TREE);
  const outcomes = await outcomesOf(resolver, tasks, project, watcher);
  const files: ScannedFile[] = [];
  for (const task of tasks) {
    const { target } = task;
    const outcome = outcomes.get(task) as Outcome;
    const { entries, heldBack = 0, crashed = false } = outcome;
    const known = crashed
      ? []
      : await history.knownAmong(target, outcome, async (earlier, asItWas) => {
          const job = jobFor({ ...taskFor(resolver, earlier), settings: task.settings }, earlier.bytes);
          return (await runHere({ ...job, isUnshown: true }, asItWas)).entries;
        });
    files.push({
      target,
      entries,
      known,
      items: withoutKnown(itemsOf(resolver, target, entries), known),
      heldBack,
      crashed,
      project,
    });
  }
  assignRanks(files.flatMap(({ items }) => items));
  return files;
}

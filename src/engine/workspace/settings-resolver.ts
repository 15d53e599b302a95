// Works out the settings of each file: the nearest config, and the flags on top of it.

import ignore from "ignore";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Config, readConfig, settingsIn } from "../config/config-file.js";
import {
  checkOptions,
  confidenceFrom,
  DEFAULT_PYTHON,
  disabledHeuristics,
  gateFrom,
  type Options,
  pythonFrom,
  type SourceOptions,
} from "../config/options.js";
import { rulesNamed, selectedRules } from "../config/rule-selection.js";
import type { Gate } from "../findings/fail-on.js";
import type { FileSettings } from "../findings/finding.js";
import { isInside, relativePath } from "../paths.js";
import { ImportRoots } from "./import-roots.js";

export function fileSettings(
  flags: SourceOptions,
  config: SourceOptions = {},
  required: number = DEFAULT_PYTHON,
): FileSettings {
  const target = flags.targetVersion ?? config.targetVersion;
  return {
    rules: selectedRules(config, flags),
    minConfidence: confidenceFrom(flags.minConfidence ?? config.minConfidence ?? "medium"),
    python: target === undefined ? required : pythonFrom(target),
    reportUnusedSuppressions: flags.reportUnusedSuppressions ?? config.reportUnusedSuppressions ?? false,
    disabledHeuristics: disabledHeuristics(),
  };
}

type Matcher = (path: string, isDirectory: boolean) => boolean;

/** Patterns as in .gitignore. Outside `directory`, only those without a slash can match. */
function matcher(directory: string, patterns: readonly string[]): Matcher {
  if (patterns.length === 0) return () => false;
  const anchored = patterns.map((pattern) =>
    pattern.startsWith(`${directory}/`) ? pattern.slice(directory.length) : pattern.replace(/^\.\//, "/"),
  );
  // macOS may store an accent apart from its letter.
  const rules = ignore({ ignorecase: false }).add(anchored.map((pattern) => pattern.normalize()));
  return (path, isDirectory) => {
    const name = isInside(directory, path)
      ? relativePath(directory, path)
      : `_/${path.split(/[\\/]/).at(-1) ?? ""}`;
    return name !== "" && rules.ignores(`${name.normalize()}${isDirectory ? "/" : ""}`);
  };
}

/** What holds for all the files of one directory. */
interface Surroundings {
  config: Config | undefined;
  python: number | undefined;
  repository: string | undefined;
  settings: FileSettings;
  excludes: Matcher;
  ignores: [Matcher, string[]][];
}

export class SettingsResolver {
  private readonly known = new Map<string, Surroundings>();
  private readonly importRoots = new ImportRoots();
  private readonly explicit: Config | undefined;
  private readonly excludedByFlag: Matcher;

  constructor(readonly options: Options) {
    checkOptions(options);
    this.explicit = options.config === undefined ? undefined : readConfig(resolve(options.config));
    this.excludedByFlag = matcher(process.cwd(), options.exclude ?? []);
  }

  private around(directory: string): Surroundings {
    let found = this.known.get(directory);
    if (!found) this.known.set(directory, (found = this.survey(directory)));
    return found;
  }

  private survey(directory: string): Surroundings {
    const here = settingsIn(directory, this.explicit === undefined);
    const isRepository = existsSync(join(directory, ".git"));
    const isTop = dirname(directory) === directory;
    const above = isTop ? undefined : this.around(dirname(directory));
    if (above && !here.config && here.python === undefined && !isRepository) return above;
    const config = this.explicit ?? here.config ?? above?.config;
    const python = here.python ?? above?.python;
    const base = config?.directory ?? directory;
    const ignores = (config?.perFileIgnores ?? []).map(([pattern, names]): [Matcher, string[]] => {
      const matches = matcher(base, [pattern.replace(/^!/, "")]);
      return [(path) => matches(path, false) !== pattern.startsWith("!"), names.flatMap(rulesNamed)];
    });
    const repository = isRepository ? directory : above?.repository;
    return {
      config,
      python,
      repository,
      settings: fileSettings(this.options, config, python),
      excludes: matcher(base, config?.exclude ?? []),
      ignores,
    };
  }

  settingsFor(file: string): FileSettings {
    const { settings, ignores } = this.around(dirname(file));
    const ignored = ignores.flatMap(([matches, rules]) => (matches(file, false) ? rules : []));
    return ignored.length === 0
      ? settings
      : { ...settings, rules: settings.rules.filter((rule) => !ignored.includes(rule)) };
  }

  importRootsOf(file: string): string[] {
    return [...new Set([...(this.around(dirname(file)).config?.src ?? []), ...this.importRoots.of(file)])];
  }

  gateFor(file: string): Gate {
    return gateFrom(this.options.failOn ?? this.around(dirname(file)).config?.failOn ?? "quadratic");
  }

  baselineFor(file: string): string | undefined {
    const baseline = this.options.baseline ?? this.around(dirname(file)).config?.baseline;
    return baseline ? resolve(baseline) : undefined;
  }

  excludes(path: string, isDirectory: boolean): boolean {
    return this.excludedByFlag(path, isDirectory) || this.around(dirname(path)).excludes(path, isDirectory);
  }

  get forcesExcludes(): boolean {
    return (this.options.forceExclude ?? this.around(process.cwd()).config?.forceExclude) === true;
  }

  /** Whether a path that was named outright is left out all the same. */
  forcesOut(path: string, isDirectory: boolean): boolean {
    const steps = [path];
    for (
      let above = dirname(path);
      above !== steps[0] && isInside(process.cwd(), above) && above !== process.cwd();
      above = dirname(above)
    )
      steps.unshift(above);
    return this.forcesExcludes && steps.some((step) => this.excludes(step, step !== path || isDirectory));
  }

  /** Fingerprints count paths from here, so that they do not depend on the working directory. */
  rootOf(directory: string): string {
    const { repository, config } = this.around(directory);
    return repository ?? config?.directory ?? process.cwd();
  }
}

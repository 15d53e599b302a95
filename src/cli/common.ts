// The flags and the first steps that `scan` and `fix` share.

import { type Command, InvalidArgumentError, type Option } from "commander";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { confidenceFrom, type Options } from "../engine/config/options.js";
import { UsageError } from "../engine/errors.js";
import { type ScannedFile, scanTargets } from "../engine/run/scan.js";
import { discover, STANDARD_INPUT, type Target } from "../engine/workspace/discovery.js";
import { SettingsResolver } from "../engine/workspace/settings-resolver.js";
import { progressLine, warn } from "./terminal.js";
import { tuneEngine } from "./tuning.js";

export interface CommonFlags extends Options {
  stdinFilename?: string;
}

/** For a flag that may be repeated, or given a list with commas. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...value
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

export function wholeNumber(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError("Give a whole number above zero.");
  return Number(value);
}

export function withRuleFlags(command: Command): Command {
  return command
    .optionsGroup("Rules:")
    .option("--select <rules>", "the rules or groups to run, or all (default: scaling)", collect)
    .option("--extend-select <rules>", "rules or groups to run as well", collect)
    .option("--ignore <rules>", "rules or groups not to run", collect)
    .option("--min-confidence <level>", "high, medium or low (default: medium)", confidenceFrom)
    .option(
      "--target-version <version>",
      "the oldest Python that patches must run on (default: requires-python, or 3.9)",
    );
}

export function withCommonFlags(command: Command): Command {
  return withRuleFlags(command)
    .argument("[paths...]", "files and directories; . by default, and - for standard input")
    .optionsGroup("Files:")
    .option("--exclude <patterns>", "paths to leave out, as in .gitignore", collect)
    .option("--force-exclude", "apply the excludes to files that are named outright, too")
    .option("--stdin-filename <path>", "read standard input, and treat it as this file")
    .option("--config <file>", "use this config file in place of the nearest one")
    .option("--jobs <count>", "the most threads to use (default: one for each core, up to 8)", wholeNumber)
    .option("--no-cache", "neither read nor write .alnoms_cache")
    .optionsGroup("Only what is new:")
    .option("--baseline <file>", "leave out the findings in this baseline")
    .option("--no-baseline", "disregard the baseline that the config names")
    .option("--since <revision>", "leave out what this git revision already had")
    .optionsGroup("Options:");
}

/**
 * pre-commit puts file names straight after the user's flags, with no `--` between them. So for a command
 * that takes paths, a word such as `-x.py` is a path if that exists and the word is no flag or flag's value.
 */
export function withDashedPaths(program: Command, words: readonly string[]): string[] {
  const command = program.commands.find((each) => each.name() === words[0]);
  if (command?.registeredArguments[0]?.name() !== "paths") return [...words];
  const options = command.createHelp().visibleOptions(command);
  const flag = (word?: string): Option | undefined =>
    options.find(({ short, long }) => word !== undefined && (word === short || word === long));
  return words.map((word, at) =>
    /^-(?!-?$)/.test(word) && !flag(word) && !flag(words[at - 1])?.required && existsSync(word)
      ? `./${word}`
      : word,
  );
}

async function targetsOf(
  paths: readonly string[],
  flags: CommonFlags,
  resolver: SettingsResolver,
): Promise<Target[]> {
  if (!paths.includes("-") && flags.stdinFilename === undefined)
    return discover(paths.length > 0 ? paths : ["."], resolver);
  if (paths.some((path) => path !== "-"))
    throw new UsageError("give either paths or standard input, not both");
  const path = resolve(flags.stdinFilename ?? STANDARD_INPUT);
  const bytes = await buffer(process.stdin);
  return [{ path, bytes, excluded: resolver.forcesOut(path, false) }];
}

export async function scanFor(
  paths: readonly string[],
  flags: CommonFlags,
): Promise<{ resolver: SettingsResolver; files: ScannedFile[] }> {
  const resolver = new SettingsResolver(flags);
  const targets = await targetsOf(paths, flags, resolver);
  if (targets.length === 0 && !resolver.forcesExcludes) warn("alnoms: no Python files were found");
  return {
    resolver,
    files: await scanTargets(resolver, targets, { progress: progressLine(), beforeLongRun: tuneEngine }),
  };
}

// Runs the built command line in a scratch folder.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const BIN = fileURLToPath(new URL("../../bin/alnoms.cjs", import.meta.url));

export { PATCHED, SLOW } from "./samples.js";

const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(GIT_|NO_COLOR|FORCE_COLOR)/.test(name)),
);

export function project(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "alnoms-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  const spawn = (command, words, { cwd = ".", env, input } = {}) => {
    const { status, stdout, stderr } = spawnSync(command, words, {
      cwd: path(cwd),
      env: { ...ENVIRONMENT, ...env },
      input,
      maxBuffer: 1 << 28,
    });
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  };
  /** `words` is split at spaces, unless it is a list. */
  const run = (words, options) =>
    spawn(process.execPath, [BIN, ...(Array.isArray(words) ? words : words.split(" "))], options);
  const findings = (words = "", options = undefined) =>
    JSON.parse(run(`scan --format json ${words}`.trim(), options).stdout).findings;
  const git = (words, options) => {
    const result = spawn(
      "git",
      [
        "-c",
        "user.name=Test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "core.autocrlf=false",
        ...words.split(" "),
      ],
      options,
    );
    if (result.status !== 0) throw new Error(`git ${words}: ${result.stderr}`);
    return result.stdout;
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    root,
    path,
    write,
    spawn,
    run,
    findings,
    git,
    read: (name, encoding = "utf8") => readFileSync(path(name), encoding),
    paths: (words, options) => findings(words, options).map((finding) => finding.path),
  };
}

// npm runs this on a checkout, before packing, and when it installs from git. A global install from
// git, and pre-commit, run it without the development packages, so it fetches those itself. It prints
// nothing to standard output, which pre-commit takes for the name of the packed file.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const node = (...words) =>
  execFileSync(process.execPath, words, { stdio: ["ignore", process.stderr, process.stderr] });

if (
  !["typescript", "esbuild", "@types/node", "web-tree-sitter"].every((name) =>
    existsSync(`node_modules/${name}`),
  )
) {
  node(
    process.env.npm_execpath,
    "install",
    "--global=false",
    "--dry-run=false",
    "--prefix=.",
    "--include=dev",
    "--ignore-scripts",
    "--no-save",
    "--no-audit",
    "--no-fund",
  );
}
node("scripts/build.js");

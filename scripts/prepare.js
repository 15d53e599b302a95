// npm runs this on a checkout, before packing, and when it installs from git. A global install from
// git, and pre-commit, run it without the development packages, so it fetches those itself. It prints
// nothing to standard output, which pre-commit takes for the name of the packed file.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const node = (...words) =>
  execFileSync(process.execPath, words, { stdio: ["ignore", process.stderr, process.stderr] });

const INPUTS = [
  "bin",
  "detectors",
  "fixes",
  "scripts",
  "src",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
];
/** Every build empties dist/, so this never outlives the build that it describes. */
const STAMP = "dist/prepared";

const filesIn = (path) =>
  statSync(path).isDirectory()
    ? readdirSync(path)
        .sort()
        .flatMap((name) => filesIn(join(path, name)))
    : [path];

// One install from git, or by pre-commit, runs this script more than once on the same files.
const hash = createHash("sha256");
for (const file of INPUTS.filter(existsSync).flatMap(filesIn))
  hash.update(`${file}\0`).update(readFileSync(file));
const inputs = hash.digest("hex");
if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === inputs) process.exit();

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
writeFileSync(STAMP, inputs);

#!/usr/bin/env node
// Starts the bundled command line from V8's compiled form of it, which the build left beside it.
// V8 ignores that file if it came from another version of Node.

const { readFileSync, writeFileSync } = require("node:fs");
const { createRequire } = require("node:module");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/bundle/cli.cjs");
const compiled = `${filename}.v8`;

function readIfThere(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

const source = readIfThere(filename);
if (!source) {
  console.error("alnoms: it is not built yet. Run `npm run build` in its folder.");
  process.exit(2);
}
const script = new Script(`(function (module, require, __filename) {${source}\n})`, {
  filename,
  cachedData: readIfThere(compiled),
});
if (process.env.ALNOMS_WRITE_CODE_CACHE)
  process.on("exit", () => writeFileSync(compiled, script.createCachedData()));
const bundle = { exports: {} };
script.runInThisContext()(bundle, createRequire(filename), filename);
bundle.exports.main();

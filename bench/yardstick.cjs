// What the speed of a scan is compared with, each on one thread.
//
//   node bench/yardstick.cjs parse|ruff FOLDER

const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");

const TOOLS = {
  parse() {
    const parser = new (require("tree-sitter"))();
    parser.setLanguage(require("tree-sitter-python"));
    return (text) => parser.parse(text);
  },
  ruff() {
    const { PositionEncoding, Workspace } = require("@astral-sh/ruff-wasm-nodejs");
    const workspace = new Workspace({ lint: { select: ["PERF", "C4"] } }, PositionEncoding.Utf16);
    return (text) => workspace.check(text);
  },
};

const [tool, folder] = process.argv.slice(2);
const run = TOOLS[tool]();
for (const name of readdirSync(folder, { recursive: true })) {
  if (name.endsWith(".py")) run(readFileSync(join(folder, name), "utf8"));
}

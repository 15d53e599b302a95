import { createRequire } from "node:module";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { PATCHED, project, SLOW } from "./support/cli.js";

const require = createRequire(import.meta.url);
const FILES = {
  "src/a b.py": SLOW,
  "broken.py": "def (\n",
  "low.py": "def low(xs: list[int]):\n    return sorted(xs)[0]\n",
};

test("SARIF follows its schema, and its fix gives the patch", () => {
  const { run, read } = project({
    ...FILES,
    "n.ipynb": JSON.stringify({ cells: [{ cell_type: "code", source: SLOW }] }),
  });
  expect(run("scan --format sarif --output out/report.sarif")).toMatchObject({ status: 1, stdout: "" });
  const log = JSON.parse(read("out/report.sarif"));
  const ajv = new Ajv({ schemaId: "auto" }).addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"));
  const validate = ajv.compile(require("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"));
  expect([validate(log), validate.errors]).toEqual([true, null]);
  expect(validate({ ...log, version: "2" })).toBe(false);

  const [{ results, tool }] = log.runs;
  const result = results.at(-1);
  expect(results.map(({ level }) => level)).toEqual(["error", "warning", "error", "error"]);
  expect(tool.driver.rules[result.ruleIndex]).toMatchObject({
    id: result.ruleId,
    help: { markdown: expect.stringContaining("## Before") },
  });
  expect(result).toMatchObject({
    locations: [{ physicalLocation: { artifactLocation: { uri: "src/a%20b.py" } } }],
    relatedLocations: [{ id: 0 }],
  });
  const lines = SLOW.split(/(?<=\n)/);
  for (const {
    deletedRegion: at,
    insertedContent,
  } of result.fixes[0].artifactChanges[0].replacements.toReversed()) {
    const line = lines[at.startLine - 1];
    lines[at.startLine - 1] =
      line.slice(0, at.startColumn - 1) + insertedContent.text + line.slice(at.endColumn - 1);
  }
  expect(lines.join("")).toBe(PATCHED);
});

test("GitHub gets an annotation for each finding", () => {
  expect(project(FILES).run("scan --format github").stdout.split("\n")).toEqual([
    "::error file=broken.py,line=1,endLine=1,col=5,endColumn=6,title=alnoms syntax-error::`(` is never closed",
    expect.stringMatching(/^::warning file=low\.py,line=2,/),
    expect.stringMatching(
      /^::error file=src\/a b\.py,line=2,endLine=2,col=31,endColumn=41,title=alnoms inefficient-membership O\(n²\)::`known` is a list/,
    ),
    expect.stringMatching(/^3 findings/),
    "",
  ]);
});

test("GitLab gets a Code Quality report", () => {
  expect(JSON.parse(project(FILES).run("scan --format gitlab").stdout).at(-1)).toEqual({
    description: expect.stringContaining("Use a set built once"),
    check_name: "inefficient-membership",
    fingerprint: expect.stringMatching(/^[\da-f]{32}$/),
    severity: "major",
    location: { path: "src/a b.py", lines: { begin: 2, end: 2 } },
  });
});

test.each(
  ["text", "concise", "json", "sarif", "github", "gitlab"]
    .map((format) => `scan --format ${format}`)
    .concat("fix --apply"),
)("`%s` lets no escape or workflow command through", (words) => {
  const hostile = "\x1b[2J\x9b\u202E##[error]%0A";
  const source = `def f(xs, t: dict[str, list[int]]):\n    return [x for x in xs if x in t["""${hostile}\n::stop-commands::x"""]]  # ${hostile}\n`;
  const { stdout, stderr } = project({ [`::error::a${hostile}\n::warning::,b=.py`]: source }).run(words);
  const output = stdout + stderr;
  expect(output).toMatch(/b(=|%3D)\.py/);
  expect(output).not.toMatch(/[^\P{Cc}\n]|\u202E|^\s*::(?!error file=%3A%3Aerror)/mu);
  if (!words.includes("github")) expect(output).not.toContain("##[");
});

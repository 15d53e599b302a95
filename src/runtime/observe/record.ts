// The file that `alnoms observe` writes and `scan --profile` reads. It holds counts and places, and no values.

import { digest } from "../../engine/digest.js";
import { BadProfile, isAmount } from "../profile/profile.js";
import type { Observation } from "./observation.js";

const FORMAT = "alnoms-observe";
const VERSION = 1;

export interface RecordedFinding {
  rule: string;
  /** As in a baseline. */
  key: string;
  line: number;
  column: number;
  /** Null if it did not run. */
  observed: Observation | null;
}

export interface RecordedFile {
  /** From the record's root, with forward slashes. */
  path: string;
  digest: string;
  findings: RecordedFinding[];
}

export interface RunRecord {
  root: string;
  files: RecordedFile[];
}

export function digestOfSource(source: Uint8Array): string {
  return digest(source).slice(0, 16);
}

export function encodeRecord({ root, files }: RunRecord): string {
  const head = JSON.stringify({ format: FORMAT, version: VERSION, root }).slice(0, -1);
  return `${head},"files":[\n${files.map((file) => JSON.stringify(file)).join(",\n")}\n]}\n`;
}

/** True of a damaged record too, so that the error can say what is wrong with it. */
export function isRecordText(text: string): boolean {
  return new RegExp(`"format"\\s*:\\s*"${FORMAT}"`).test(text);
}

export function decodeRecord(text: string): RunRecord {
  const damaged = (why: string): BadProfile =>
    new BadProfile(`it is a damaged record of \`alnoms observe\`: ${why}. Record the run again`);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch {
    throw damaged("it is cut short, or not valid JSON");
  }
  const { version, root, files } = fieldsOf(data);
  if (typeof version === "number" && version !== VERSION)
    throw new BadProfile(`it is a record of version ${version}, and this alnoms reads version ${VERSION}`);
  if (version !== VERSION || typeof root !== "string" || !Array.isArray(files))
    throw damaged("it lacks its version, root or files");
  const bad = files.findIndex((file) => !isFile(file));
  if (bad >= 0) throw damaged(`entry ${bad + 1} of its files is malformed`);
  return { root, files: files as RecordedFile[] };
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

function isFile(value: unknown): boolean {
  const { path, digest: hash, findings } = fieldsOf(value);
  return (
    typeof path === "string" &&
    typeof hash === "string" &&
    Array.isArray(findings) &&
    findings.every(isFinding)
  );
}

function isFinding(value: unknown): boolean {
  const { key, line, column, observed } = fieldsOf(value);
  const { runs, iterations, executions, scanned } = fieldsOf(observed);
  const { largest, total } = fieldsOf(scanned);
  const numbers = [
    line,
    column,
    ...(observed === null ? [] : [runs, iterations, executions]),
    ...(scanned === null || scanned === undefined ? [] : [largest, total]),
  ];
  return typeof key === "string" && numbers.every(isAmount);
}

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const PYTHON = process.env.PYTHON ?? "python3";

export function runPython(args, input = "") {
  const env = { ...process.env, PYTHONHASHSEED: "0", PYTHONDONTWRITEBYTECODE: "1" };
  const { status, stdout, stderr, error } = spawnSync(PYTHON, args, {
    input,
    env,
    encoding: "utf8",
    maxBuffer: 1 << 30,
  });
  if (status !== 0) throw new Error(`${PYTHON} failed: ${error?.message ?? stderr}`);
  return stdout;
}

/** See compare.py. */
export function compareRuns(pairs) {
  return JSON.parse(
    runPython([fileURLToPath(new URL("compare.py", import.meta.url))], JSON.stringify(pairs)),
  );
}

// Runs jobs, each when its turn comes.

import { setImmediate as nextTurn } from "node:timers/promises";
import { Parser } from "../syntax/parser.js";
import { type Job, type Outcome, runJob } from "./job.js";

let loading: Promise<Parser> | undefined;

/** `ALNOMS_PARSER=native` or `wasm` picks a binding, to compare them. */
export function sharedParser(): Promise<Parser> {
  const wanted = process.env.ALNOMS_PARSER;
  return (loading ??= Parser.load(wanted === "native" || wanted === "wasm" ? wanted : undefined));
}

export async function runHere(job: Job): Promise<Outcome> {
  const outcome = runJob(await sharedParser(), job);
  // The native binding frees its trees only between turns of the event loop.
  await nextTurn();
  return outcome;
}

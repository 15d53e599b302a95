// cProfile's statistics: {(file, line, name): (calls, all calls, own time, cumulative time, callers)}.

import { unmarshal, type Value } from "./marshal.js";
import {
  BadProfile,
  type Frame,
  isAmount,
  isAnonymous,
  isSpecialMethod,
  type Profile,
  profileOf,
  type Sample,
} from "./profile.js";

const NOT_STATISTICS = "it does not hold cProfile's statistics";

function frameOf(key: Value): Frame {
  const [file, line, name] = Array.isArray(key) ? key : [];
  if (typeof file !== "string" || typeof line !== "number" || typeof name !== "string")
    throw new BadProfile(NOT_STATISTICS);
  // As in "<built-in method builtins.sum>" and "<method 'index' of 'list' objects>".
  return file === "~" ? { file: "", name, line: undefined } : { file, name, line };
}

function timesOf(row: Value): { own: number; cumulative: number; callers: Value | undefined } {
  const [, , own, cumulative, callers] = Array.isArray(row) ? row : [];
  if (typeof own !== "number" || typeof cumulative !== "number") throw new BadProfile(NOT_STATISTICS);
  // A calibrated profiler can overcorrect to below zero.
  return { own: isAmount(own) ? own : 0, cumulative: isAmount(cumulative) ? cumulative : 0, callers };
}

function shortName({ name }: Frame): string {
  return /^<method '(\w+)'/.exec(name)?.[1] ?? /(\w+)>$/.exec(name)?.[1] ?? name;
}

export function readCProfile(bytes: Buffer): Profile {
  const statistics = unmarshal(bytes);
  if (!(statistics instanceof Map)) throw new BadProfile(NOT_STATISTICS);
  const functions = Array.from(statistics, ([key, row]) => ({ frame: frameOf(key), ...timesOf(row) }));
  const calls = functions.flatMap(({ frame: callee, callers }) =>
    // The pure-Python `profile` module records only how often each caller called.
    Array.from(callers instanceof Map ? callers : [])
      .filter(([, row]) => Array.isArray(row))
      .map(([key, row]) => ({ caller: frameOf(key), callee, ...timesOf(row) })),
  );
  // What `sum` spends in a generator expression is that expression's time, and must not count twice.
  const callingBack = new Set(
    calls
      .filter(({ caller, callee }) => !caller.file && callee.file && !isSpecialMethod(callee))
      .map(({ caller }) => caller.name),
  );
  const edges = calls
    .filter(({ callee }) => !isAnonymous(callee))
    .map(({ caller, callee, own, cumulative }): Sample => ({
      stack: [caller],
      callee: callee.file ? callee : { ...callee, name: shortName(callee) },
      weight: !callee.file && callingBack.has(callee.name) ? own : cumulative,
    }));
  const profile = profileOf(
    "cProfile",
    "seconds",
    functions.map(({ frame, own }) => ({ stack: [frame], weight: own })),
  );
  return { ...profile, samples: [...profile.samples, ...edges] };
}

// Signs that a slow input will not occur. They never apply to exponential time, which shows on a few dozen characters.

import { type Confidence, doubt, weakest } from "../heuristics/confidence.js";
import type { Model } from "../semantic/semantic-model.js";
import { sizeOf } from "../sizes/infer-size.js";
import type { Backtracking } from "./backtracking.js";
import { NEWLINE } from "./characters.js";
import { isLine } from "./subjects.js";

export function regexConfidence(model: Model, found: Backtracking): Confidence {
  const { use, input } = found;
  // A few dozen characters are enough for exponential time, so the size of the subject is no excuse.
  if (input.degree === Infinity) return use ? "high" : "medium";
  const subject = use?.subject;
  // A look-ahead reads the rest again also where the match succeeds, which ordinary text brings about.
  const isMild = input.degree === 2 && !input.isInLookAhead;
  // `.*$` fails on nothing but a line break, so its author expects none.
  const expectsLine = isMild && input.suffix.includes(NEWLINE);
  const spansLines = [...input.pump, ...input.prefix, ...input.suffix].includes(NEWLINE);
  const isShort = (isMild || spansLines) && subject && isLine(model, subject);
  return weakest(
    "medium",
    subject && sizeOf(model, subject)?.confidence,
    doubt(model, "one-line", expectsLine || isShort),
  );
}

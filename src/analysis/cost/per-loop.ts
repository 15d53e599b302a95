// Remembers what a loop does to a place. Each of many statements may ask, and each answer reads them all.

import type { Expr } from "../../syntax/ast.js";
import type { Loop } from "../semantic/loops.js";
import { placeKey, placeOf, writtenPlace } from "../semantic/places.js";
import { memoized } from "../semantic/query.js";
import type { Model } from "../semantic/semantic-model.js";

type Question = (model: Model, expr: Expr, loop: Loop) => boolean;

/** `ask` must give the same answer for each expression that names the same place. */
export function perLoopAndPlace(ask: Question): Question {
  const answersIn = memoized((_: Model, __: Loop) => new Map<string, boolean>());
  return (model, expr, loop) => {
    const written = writtenPlace(model, expr);
    if (!written) return ask(model, expr, loop);
    const key = `${placeKey(written)} ${placeKey(placeOf(model, expr) ?? written)}`;
    const answers = answersIn(model, loop);
    let answer = answers.get(key);
    if (answer === undefined) answers.set(key, (answer = ask(model, expr, loop)));
    return answer;
  };
}

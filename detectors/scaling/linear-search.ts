import { perCallSearch, repeatedOperation } from "../../src/analysis/cost/repeated-operations.js";
import { isCutFromTheFront } from "../../src/analysis/loops/collection-growth.js";
import { collectionFacts } from "../../src/analysis/patterns/collection-facts.js";
import { taskOfSearch } from "../../src/analysis/patterns/tasks.js";
import { assignedValue } from "../../src/analysis/semantic/binder.js";
import { mutationOf } from "../../src/analysis/semantic/direct-mutations.js";
import { loopOf } from "../../src/analysis/semantic/loops.js";
import { samePlace } from "../../src/analysis/semantic/places.js";
import { callOf, mentions, methodCall } from "../../src/analysis/semantic/qualified-names.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import { underlyingCollection } from "../../src/analysis/sizes/underlying-collection.js";
import type { Clause, Expr, For, Node } from "../../src/syntax/ast.js";
import { enclosing } from "../../src/syntax/walk.js";
import type { Detector, Report } from "../detector.js";
import { causeOf, eachIteration, multiplied } from "../reporting.js";

export const linearSearch: Detector = {
  id: "linear-search",
  group: "scaling",
  summary: "`index`, `count` or `remove`, or a change in the middle of a list, in a loop",
  explanation: `\`index\`, \`count\` and \`remove\` compare items one by one, and \`del items[i]\`, \`pop(i)\` and
\`insert(i, x)\` move all that follow. A loop that does this to the same sequence pays that in each
iteration. Build a dict of positions or a \`Counter\` once, or build the list of what stays.

The same methods on a set or on a part of the current item are not reported. On a string, only
\`text.count(c)\` for each of its own characters is.`,
  example: {
    before: `def repeated(labels: list[str]):
    return [label for label in labels if labels.count(label) > 1]`,
    after: `from collections import Counter


def repeated(labels: list[str]):
    label_counts = Counter(labels)
    return [label for label in labels if label_counts[label] > 1]`,
  },
  cost: { time: "O(n·m) becomes O(n + m).", memory: "O(m) for the dict or the Counter." },
  perCall: { Call: check, Subscript: check },
  inLoops: { For: lookup, Clause: lookup, Call: check, Subscript: check, Attribute: check },
};

function check(node: Node, model: Model): Report | undefined {
  const found =
    repeatedOperation(model, node, "search", "middle", "index") ?? countOfOwnCharacter(node, model);
  if (!found) return undefined;
  const { operation, repetition } = found;
  const { subject, needle, name, action } = operation;
  const { loop } = repetition;
  if (action === "index")
    return {
      node,
      message: `${model.quote(subject)} is a deque, which walks to the position from one end, ${eachIteration(model, loop)}; iterate it, or use a list`,
      label: `passes up to ${repetition.label} items`,
      ...multiplied(repetition, operation.confidence),
      evidence: { kind: "none", reason: "whether it has to be a deque depends on its other uses" },
      cause: causeOf(model, loop, subject),
    };
  // Where the loop then cuts off what was searched, the searches add up to one. The cutting is `repeated-copy`.
  if (name === "index" && isCutFromTheFront(model, subject, loop)) return undefined;
  if (name === "index" && onlyRaises(model, node, subject)) return undefined;
  return {
    node,
    message: `\`${name}\` ${action === "middle" ? "shifts the rest of" : "scans"} ${model.quote(subject)} once ${eachIteration(model, loop)}`,
    label: `${action === "middle" ? "moves" : "scans"} up to ${repetition.label} items`,
    ...multiplied(repetition, operation.confidence),
    facts: { task: taskOfSearch(model, operation), ...collectionFacts(model, subject, needle, loop) },
    evidence: { kind: "operation", operation, loop },
    cause: causeOf(model, loop, subject) + (name === "count" ? ":count" : ""),
  };
}

/** A method that goes through an attribute to find or drop one item. */
function lookup(node: For | Clause, model: Model): Report | undefined {
  const inner = loopOf(model, node);
  const repetition = perCallSearch(model, inner);
  if (!repetition) return undefined;
  return {
    node: inner.header,
    message: `${model.quote(inner.header)} keeps growing, and is gone through ${eachIteration(model, repetition.loop)}`,
    label: `goes through ${repetition.label} items`,
    ...multiplied(repetition),
    facts: { task: "lookup", changes: true },
    evidence: {
      kind: "none",
      reason: "a dict has to take the place of the list in every method that uses it",
    },
    cause: causeOf(model, repetition.loop, underlyingCollection(model, inner.header) ?? inner.header),
  };
}

/** `text.count(c) for c in text`. */
function countOfOwnCharacter(node: Node, model: Model): ReturnType<typeof repeatedOperation> {
  const found =
    methodCall(node)?.name === "count" ? repeatedOperation(model, node, "text-search") : undefined;
  if (!found) return undefined;
  const { subject, needle } = found.operation;
  const { loop } = found.repetition;
  return needle?.kind === "Name" &&
    mentions(model, needle, loop.variables) &&
    samePlace(model, loop.header, subject)
    ? found
    : undefined;
}

/** In `positions[x] if x in positions else items.index(x)`, with the positions of `items`, the search fails and so ends the loop. */
function onlyRaises(model: Model, search: Node, items: Expr): boolean {
  const choice = search.parent;
  if (choice?.kind !== "Conditional" || choice.whenFalse !== search || choice.whenTrue.kind !== "Subscript")
    return false;
  const { object: table, index } = choice.whenTrue;
  const variable = table.kind === "Name" ? model.variableOf(table) : undefined;
  const fillers = [
    ...(variable?.reads ?? []).map((use) => mutationOf(model, use) && enclosing(use, "For")),
    ...(variable?.bindings ?? []).map(({ name }) => {
      const value = assignedValue(name);
      return value?.kind === "Comprehension" ? value.clauses[0] : undefined;
    }),
  ];
  return (
    model.text(choice.test) === `${model.text(index)} in ${model.text(table)}` &&
    fillers.some((loop) => {
      const source = callOf(model, loop?.iterable, "enumerate")?.args[0];
      return source !== undefined && model.text(source).startsWith(model.text(items));
    })
  );
}

import { describeType } from "../../src/analysis/base/type.js";
import {
  accumulationAt,
  onlyAccumulates,
  startOfAccumulator,
  workOfAccumulating,
} from "../../src/analysis/cost/accumulation.js";
import { perCallAccumulation } from "../../src/analysis/cost/per-call.js";
import { repetitionOf } from "../../src/analysis/cost/repetition.js";
import { accumulatorConfidence } from "../../src/analysis/relevance/accumulators.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import type { Node } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { causeOf, eachIteration, multiplied } from "../reporting.js";

export const inplaceConcat: Detector = {
  id: "inplace-concat",
  group: "scaling",
  summary: "An accumulator that is copied in every iteration",
  explanation: `Strings, bytes and tuples cannot grow, so adding to one copies all that it holds. The same
goes for \`items = items + [x]\`, \`{**table, **more}\`, \`pd.concat\` and \`np.append\`, which make a new
object by design. Collect the pieces and join them once, or grow the container in place.

CPython usually extends a local string in place, so \`text += part\` is reported as linear and does not
trip the quadratic gate. It is quadratic on an attribute, a dict value or a global, and when
prepending. \`list +=\` is not reported.

A buffer that is started again only when a message ends is reported, also where a method such as
\`data_received\` adds one piece in each call. One that is started again at a fixed length or count is not.`,
  example: {
    before: `def gather(chunks: list[bytes]):
    body = b""
    for chunk in chunks:
        body += chunk
    return body`,
    after: `def gather(chunks: list[bytes]):
    return b"".join(chunks)`,
  },
  cost: { time: "O(n²) becomes O(n).", memory: "The pieces and the result are held together for a moment." },
  perCall: { Assign: check, AugAssign: check },
  inLoops: { Assign: check, AugAssign: check },
};

function check(node: Node, model: Model): Report | undefined {
  const accumulation = accumulationAt(model, node);
  const repetition =
    accumulation &&
    (repetitionOf(model, workOfAccumulating(model, accumulation)) ??
      perCallAccumulation(model, accumulation));
  if (!repetition) return undefined;
  const { target, type, extendsInPlace } = accumulation;
  const { loop, multipliers } = repetition;
  const passes = multipliers[0]?.label ?? "n";
  const subject = `${model.quote(target)} is ${describeType(type)}`;
  return {
    node,
    message: extendsInPlace
      ? `${subject} built with \`+\`: CPython usually extends it in place, but elsewhere this is O(n²)`
      : `${subject}, copied whole ${eachIteration(model, loop)}`,
    label: extendsInPlace ? "may copy all of it" : "copies all of it",
    ...multiplied(repetition, accumulation.confidence, accumulatorConfidence(accumulation)),
    complexity: extendsInPlace
      ? { class: "linear", now: `O(${passes})`, after: `O(${passes})` }
      : { class: "quadratic", now: `O(${passes}²)`, after: `O(${passes})` },
    facts: { task: "build" },
    evidence: onlyAccumulates(model, accumulation.previous, loop)
      ? { kind: "accumulation", accumulation, loop }
      : {
          kind: "buffer",
          node,
          buffer: target,
          loop,
          reason: `the loop also gives ${model.quote(target)} a new value`,
        },
    // However many statements and loops add to it, the cure is one change.
    cause:
      loop.node.kind === "FunctionDef"
        ? causeOf(model, loop, target)
        : `${startOfAccumulator(model, accumulation).start}:${model.text(target)}`,
  };
}

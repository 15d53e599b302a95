import type { Detector } from "../detector.js";
import { fillingCheck } from "../overhead.js";

export const useDictComprehension: Detector = {
  id: "use-dict-comprehension",
  group: "micro",
  aliases: ["W8403"],
  summary: "A loop that only stores into a new dict",
  explanation: `A comprehension stores each entry with one instruction. Mind the order: \`table[key] = value\` works out
the value first, and a comprehension the key.

A loop that reads the dict that it builds is not reported, nor is one with more than three \`for\` and \`if\`
headers, which is easier to read as it is.`,
  example: {
    before: `def squares(values: list[int]):
    result = {}
    for value in values:
        result[value] = value * value
    return result`,
    after: `def squares(values: list[int]):
    result = {value: value * value for value in values}
    return result`,
  },
  cost: {
    time: "Next to none: on 10,000 items the example is 1.05 times as fast on Python 3.8 and on 3.13, which is within the noise.",
    memory: "No change.",
  },
  checks: { For: fillingCheck("dict", () => "a dict comprehension") },
};

import type { Detector } from "../detector.js";
import { fillingCheck } from "../overhead.js";

export const useListComprehension: Detector = {
  id: "use-list-comprehension",
  group: "micro",
  aliases: ["W8401"],
  summary: "A loop that only appends to a new list",
  explanation: `A comprehension appends without looking up and calling \`append\` for each item.

A loop that reads the list that it builds is not reported, nor is one with more than three \`for\` and \`if\`
headers, which is easier to read as it is.`,
  example: {
    before: `def doubled(values: list[int]):
    result = []
    for value in values:
        if value > 0:
            result.append(value * 2)
    return result`,
    after: `def doubled(values: list[int]):
    result = [value * 2 for value in values if value > 0]
    return result`,
  },
  cost: {
    time: "On 10,000 items the example is 1.5 times as fast on Python 3.8, and 1.2 times on 3.13.",
    memory: "No change.",
  },
  checks: { For: fillingCheck("list", () => "a list comprehension") },
};

import type { Detector } from "../detector.js";
import { fillingCheck } from "../overhead.js";

export const useListCopy: Detector = {
  id: "use-list-copy",
  group: "micro",
  aliases: ["W8402"],
  summary: "A loop that appends every item as it is",
  explanation: `\`list(items)\` and \`extend\` copy in C, and make room for all the items at once where they can.`,
  example: {
    before: `def snapshot(values: tuple[int, ...]):
    result = []
    for value in values:
        result.append(value)
    return result`,
    after: `def snapshot(values: tuple[int, ...]):
    result = list(values)
    return result`,
  },
  cost: {
    time: "On 10,000 items the example is 24 times as fast on Python 3.8, and 9 times on 3.13.",
    memory: "No change, or a little less.",
  },
  checks: { For: fillingCheck("copy", ({ start }) => (start ? "`list()`" : "`extend`")) },
};

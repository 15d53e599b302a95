// The answer of `alnoms recommend`.

import picocolors from "picocolors";
import type { Ranking, Recommendation } from "../advice/choose.js";
import type { Description } from "../advice/features/description.js";
import { toJson } from "./report.js";

export interface Answer {
  recommendation: Recommendation;
  ranking: Ranking;
  features: Description["features"];
}

export function recommendationJson({ recommendation, ranking, features }: Answer): string {
  const ranked = ranking.candidates.map(({ algorithm, nanoseconds }) => ({
    id: algorithm.id,
    estimatedSeconds: Number((nanoseconds / 1e9).toPrecision(2)),
  }));
  return toJson({
    version: 1,
    ...recommendation,
    features,
    ranked,
    recipe: ranking.candidates[0]?.algorithm.recipe,
  });
}

function duration(nanoseconds: number): string {
  const units = [
    ["s", 1e9],
    ["ms", 1e6],
    ["µs", 1e3],
    ["ns", 0],
  ] as const;
  const [unit, scale] = units.find(([, least]) => nanoseconds >= least) ?? units[3];
  return `${Number((nanoseconds / (scale || 1)).toPrecision(2)).toLocaleString("en")} ${unit}`;
}

export function recommendationText(
  { recommendation, ranking: { candidates, ruledOut }, features }: Answer,
  colored: boolean,
): string {
  const { bold } = picocolors.createColors(colored);
  const width = Math.max(...[...candidates, ...ruledOut].map(({ algorithm }) => algorithm.id.length));
  const sections: [string, string[]][] = [
    [`Use ${recommendation.title} (${recommendation.id})`, [recommendation.why]],
    [
      "The data",
      [
        Object.entries(features)
          .map(([name, value]) => `${name} ${String(value)}`)
          .join(", "),
      ],
    ],
    [
      "Estimated time",
      candidates.map(
        ({ algorithm, nanoseconds }) =>
          `${algorithm.id.padEnd(width)}  ${duration(nanoseconds).padStart(8)}  ${algorithm.time.average}`,
      ),
    ],
    ["Ruled out", ruledOut.map(({ algorithm, why }) => `${algorithm.id.padEnd(width)}  ${why}`)],
    ["Recipe", candidates[0]?.algorithm.recipe.split("\n") ?? []],
  ];
  return sections
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => `${bold(title)}\n${lines.map((line) => `  ${line}`.trimEnd()).join("\n")}\n`)
    .join("\n");
}

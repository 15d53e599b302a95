import picocolors from "picocolors";
import { bigO, type Format, inert, placeOf, printable, summary } from "./report.js";

/** One line for each finding, in the form that editors jump from. */
export const concise: Format = (report, colored) => {
  const { bold, red, yellow } = picocolors.createColors(colored);
  const lines = report.items.map(({ finding, failsGate }) =>
    [
      `${bold(placeOf(finding))}:`,
      (failsGate ? red : yellow)(finding.rule),
      bigO(finding),
      printable(finding.message),
      finding.fix ? `[${finding.fix.safety} fix]` : "",
    ]
      .filter(Boolean)
      .join(" "),
  );
  return inert(`${[...lines, summary(report)].join("\n")}\n`);
};

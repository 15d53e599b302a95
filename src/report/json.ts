import { type Format, toJson } from "./report.js";

export const json: Format = ({ items, files, known }) =>
  toJson({
    version: 1,
    findings: items.map(({ finding }) => finding),
    summary: {
      files,
      findings: items.length,
      failing: items.filter(({ failsGate }) => failsGate).length,
      known,
    },
  });

// Measured amounts, to three digits.

export type Unit = "seconds" | "bytes" | "samples";

const STEPS: Readonly<Record<"seconds" | "bytes", readonly [number, string][]>> = {
  seconds: [
    [1e-9, "ns"],
    [1e-6, "µs"],
    [1e-3, "ms"],
    [1, "s"],
  ],
  bytes: [
    [1, "B"],
    [1e3, "kB"],
    [1e6, "MB"],
    [1e9, "GB"],
  ],
};

export function digits(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function amount(value: number, unit: Unit): string {
  if (unit === "samples") return `${value.toLocaleString("en")} ${value === 1 ? "sample" : "samples"}`;
  const steps = STEPS[unit];
  const [size, name] = steps.findLast(([step]) => value >= step * 0.9995) ?? steps[0] ?? [1, ""];
  return `${digits(value / size)} ${name}`;
}

export function percent(share: number): string {
  return share > 0 && share < 0.001 ? "<0.1%" : `${(share * 100).toFixed(1)}%`;
}

// The doubling test: measures a function and, on request, its patched twin.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { CLASSES, type ComplexityClass } from "../../../detectors/detector.js";
import { displayPath } from "../../engine/paths.js";
import type { Metric, Point } from "./growth.js";
import { type Inputs, type Series, Session, type Settings } from "./session.js";
import type { Subject } from "./subject.js";
import type { Item } from "../../engine/findings/item.js";

export interface Agreement {
  /** Null where it cannot be told. */
  same: boolean | null;
  detail: string;
}

export interface PatchedSeries extends Series {
  /** The original's cost over the patched one's, at the largest size that the original reached. */
  gain: { n: number; factor: number };
  results: Agreement;
}

export interface Measurement {
  path: string;
  function: string;
  python: string;
  metric: Metric;
  inputs: Inputs;
  /** The findings in the function, and the worst class among them. */
  items: Item[];
  claim: ComplexityClass | null;
  original: Series;
  patched: PatchedSeries | null;
  /** Why no patched version was measured, although one was asked for. */
  noFixReason: string | null;
}

/** Made-up inputs are compared in other styles too, since one alone may leave a branch untried. */
const STYLES = ["shared", "apart", "repeats"];

export async function measure(
  subject: Subject,
  settings: Settings,
  fix?: { unsafe: boolean },
): Promise<Measurement> {
  const patch = fix && (await subject.patched(fix.unsafe));
  const scratch = mkdtempSync(join(tmpdir(), "alnoms-"));
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  const workFolder = (): string => mkdtempSync(join(scratch, "work-"));
  const before = new Session(`\`${subject.name}\``, settings);
  let after: Session | undefined;
  process.on("exit", removeScratch);
  try {
    const { python, ...inputs } = await before.load(subject, subject.path, workFolder(), null);
    const original = await before.series();
    let patched: PatchedSeries | null = null;
    if (patch instanceof Uint8Array) {
      const copy = join(scratch, basename(subject.path));
      writeFileSync(copy, patch);
      after = new Session(`the patched \`${subject.name}\``, settings);
      await after.load(subject, copy, workFolder(), inputs.style);
      patched = await measurePatched(before, after, original, inputs);
    }
    const classes = subject.items.map(({ finding }) => finding.complexity?.class);
    return {
      path: displayPath(subject.path),
      function: subject.name,
      python,
      metric: settings.metric,
      inputs,
      items: subject.items,
      claim: CLASSES.findLast((name) => classes.includes(name)) ?? null,
      original,
      patched,
      noFixReason: typeof patch === "string" ? patch : null,
    };
  } finally {
    await Promise.all([before.close(), after?.close()]);
    process.off("exit", removeScratch);
    removeScratch();
  }
}

async function measurePatched(
  before: Session,
  after: Session,
  original: Series,
  inputs: Inputs,
): Promise<PatchedSeries> {
  const series = await after.series();
  for (const session of [before, after]) session.restartClock();
  const last = original.points.at(-1) as Point;
  const twin = series.points.find(({ n }) => n === last.n) ?? (await after.pointAt(last.n));
  const sizes = original.points.map(({ n }) => n);
  const trials = [
    ...(inputs.origin === "types"
      ? sizes.slice(0, 5).flatMap((n) => STYLES.map((style) => ({ n, style })))
      : []),
    ...sizes.filter((n, index) => index < 5 || n === last.n).map((n) => ({ n, style: null })),
  ];
  return {
    ...series,
    points: [...new Set([...series.points, twin])].sort((a, b) => a.n - b.n),
    gain: { n: last.n, factor: twin.value > 0 ? last.value / twin.value : Math.max(1, last.value) },
    results: await agreement(before, after, trials),
  };
}

async function agreement(
  before: Session,
  after: Session,
  trials: readonly { n: number; style: string | null }[],
): Promise<Agreement> {
  let compared = 0;
  for (const { n, style } of trials) {
    const expected = await before.observe(n, style);
    // A patch promises nothing for an input on which the original raises.
    if (expected.raised) continue;
    const found = await after.observe(n, style);
    compared++;
    if (found.digest === expected.digest) continue;
    if ((await before.observe(n, style)).digest !== expected.digest)
      return { same: null, detail: `the original gives a different result each time at n = ${n}` };
    const difference =
      found.shown === expected.shown
        ? "they differ far into the result, or in what they leave in their arguments"
        : `the original ${expected.shown}, and the patched function ${found.shown}`;
    return { same: false, detail: `at n = ${n} ${difference}` };
  }
  return compared > 0
    ? { same: true, detail: `on ${compared} inputs` }
    : { same: null, detail: "no result could be taken" };
}

// One version of a function, loaded in its own Python and measured at growing sizes.

import { UsageError } from "../../engine/errors.js";
import { displayPath } from "../../engine/paths.js";
import { Driver, type Reply } from "./driver.js";
import { FEWEST_POINTS, fitGrowth, type Growth, type Metric, type Point } from "./growth.js";
import { FIRST_SIZE, nextSize, type Sample, usualSizeAfter } from "./ladder.js";
import type { Subject } from "./subject.js";

export interface Settings {
  python: string;
  /** A Python expression in `n` that gives the arguments. */
  args: string | undefined;
  metric: Metric;
  /** The seconds that one version of the function may take in all. */
  timeout: number;
  progress?: ((label: string, n: number) => void) | undefined;
}

export interface Inputs {
  origin: "args" | "data_gen" | "types";
  /** For inputs made from types: how they relate (see alnoms_inputs.py), and what they are. */
  style: string | null;
  parameters: string[];
}

export interface Series extends Growth {
  points: Point[];
  /** The exception that kept it from larger sizes. */
  stoppedBy: string | null;
}

export interface Observation {
  raised: boolean;
  digest: string;
  shown: string;
}

/** These say that the size is too large, not that the function or its arguments are wrong. */
const TOO_LARGE = ["RecursionError", "MemoryError", "OverflowError"];
/** A function may need a few items to work at all. */
const SMALL = 16;

export class Session {
  private readonly driver: Driver;
  private deadline = 0;
  private inputs: Inputs | undefined;

  constructor(
    private readonly label: string,
    private readonly settings: Settings,
  ) {
    this.driver = new Driver(settings.python);
    this.restartClock();
  }

  restartClock(): void {
    this.deadline = performance.now() + this.settings.timeout * 1000;
  }

  private get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  /** `source` is the file whose code stands in for the subject's. */
  async load(
    { path, name, shapes }: Subject,
    source: string,
    scratch: string,
    style: string | null,
  ): Promise<Inputs & { python: string }> {
    const request = {
      action: "load",
      path,
      source,
      function: name,
      expression: this.settings.args ?? null,
      shapes,
      style,
      scratch,
    };
    const reply = await this.driver.ask<Inputs & { python: string }>(request, this.secondsLeft);
    return (this.inputs = this.resultOf(reply, "loading and its first calls"));
  }

  async series(): Promise<Series> {
    const { metric } = this.settings;
    const samples: Sample[] = [];
    let stoppedBy: string | null = null;
    for (let n: number | undefined = FIRST_SIZE; n !== undefined;) {
      const reply: Reply<Omit<Sample, "n">> = await this.sample(n);
      if ("failure" in reply && samples.length === 0 && n < SMALL) {
        n = usualSizeAfter(n);
        continue;
      }
      if ("failure" in reply && TOO_LARGE.includes(reply.failure.type) && samples.length >= FEWEST_POINTS) {
        stoppedBy = `${reply.failure.type} at n = ${n}`;
        break;
      }
      samples.push({ n, ...this.resultOf(reply, `at n = ${n}`) });
      n = nextSize(samples, metric, this.secondsLeft);
    }
    return {
      ...fitGrowth(samples, metric),
      points: samples.map(({ n, value }) => ({ n, value })),
      stoppedBy,
    };
  }

  async pointAt(n: number): Promise<Point> {
    return { n, value: this.resultOf(await this.sample(n), `at n = ${n}`).value };
  }

  async observe(n: number, style: string | null): Promise<Observation> {
    const reply = await this.driver.ask<Observation>({ action: "observe", n, style }, this.secondsLeft);
    return this.resultOf(reply, `while its result was taken at n = ${n}`);
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  private sample(n: number): Promise<Reply<Omit<Sample, "n">>> {
    this.settings.progress?.(this.label, n);
    return this.driver.ask(
      { action: "sample", n, memory: this.settings.metric === "memory" },
      this.secondsLeft,
    );
  }

  private resultOf<Result>(reply: Reply<Result>, when: string): Result {
    if ("result" in reply) return reply.result;
    if ("ended" in reply) throw new UsageError(`${this.label} did not finish ${when}: ${reply.ended}`);
    const { type, stage, message, frames } = reply.failure;
    if (type === "Problem") throw new UsageError(message);
    const lines = [
      `${this.label} failed ${this.inputs ? `${when}, ` : ""}while ${stage}: ${message}`,
      ...frames.map((frame) => `  ${displayPath(frame.path)}:${frame.line} in ${frame.function}`),
    ];
    if (this.inputs?.origin === "types")
      lines.push(
        `Its arguments were made up (${this.inputs.parameters.join(", ")}). Give your own with --args, or a data_gen(n) in the module.`,
      );
    throw new UsageError(lines.join("\n"));
  }
}

import { type Command, InvalidArgumentError, Option } from "commander";
import { gateFrom } from "../engine/config/options.js";
import { UsageError } from "../engine/errors.js";
import { type Gate, reaches } from "../engine/findings/fail-on.js";
import { printable } from "../report/report.js";
import type { Measurement } from "../runtime/measure/measure.js";
import { emit, onInterrupt, wantsColor, warn } from "./terminal.js";

interface Flags {
  args?: string;
  python?: string;
  memory?: boolean;
  fix?: boolean;
  unsafe?: boolean;
  timeout: number;
  failOn: Gate;
  format: "text" | "json" | "html";
  output?: string;
}

const EXAMPLES = `
This runs your code: it imports the module and calls the function many times,
with your permissions. Use it only on code that you trust.

The arguments come from --args, else from a data_gen(n) in the module, else they
are made from the annotations and from how the parameters are used.

Examples:
  alnoms measure shop/orders.py::keep_known --fix
  alnoms measure shop/cart.py::Cart.total --fail-on quadratic
  alnoms measure text.py::wrap --args '"word " * n, 72' --memory

Exit status: 0; 1 if the growth reaches the gate or is too unclear to pass it, or
the patched function gives another result; 2 if it could not be measured.`;

const CLEAR_LINE = "\r\x1b[K";

function seconds(value: string): number {
  if (!(Number(value) > 0 && Number(value) <= 86_400))
    throw new InvalidArgumentError("Give a number of seconds above zero, and no more than a day.");
  return Number(value);
}

export function addMeasure(program: Command): void {
  program
    .command("measure")
    .description("run a function on growing inputs and name its growth; this runs your code")
    .argument("<file.py::function>", "the function; a method is Class.method")
    .option("--args <expression>", "Python, in terms of n, that gives the arguments")
    .option("--python <path>", "the interpreter (default: the active environment's, or python3)")
    .option("--memory", "measure peak memory in place of time")
    .option("--fix", "also measure a patched copy, and compare the results")
    .addOption(
      new Option("--unsafe", "as --fix, with the patches that rest on assumptions").implies({ fix: true }),
    )
    .option("--timeout <seconds>", "the time limit for each version of the function", seconds, 30)
    .option(
      "--fail-on <class>",
      "quadratic, cubic, exponential or never; also O(n^2) and the like",
      gateFrom,
      "never",
    )
    .addOption(
      new Option("--format <format>", "how to report").choices(["text", "json", "html"]).default("text"),
    )
    .option("-o, --output <file>", "write the report to a file")
    .addHelpText("after", EXAMPLES)
    .action(async (target: string, flags: Flags) => {
      process.exitCode = await run(target, flags, program.version() ?? "");
    });
}

async function run(target: string, flags: Flags, version: string): Promise<number> {
  if (flags.failOn === "any") throw new UsageError("every function has some growth: give --fail-on a class");
  const { findSubject } = await import("../runtime/measure/subject.js");
  const { activePython } = await import("../runtime/measure/driver.js");
  const { measure } = await import("../runtime/measure/measure.js");
  const subject = await findSubject(target);
  // Python is in a process group of its own, which Ctrl-C does not reach. A normal exit ends it.
  onInterrupt((status) => process.exit(status));
  const status = (text: string): void =>
    void (process.stderr.isTTY && process.stderr.write(CLEAR_LINE + text));
  const measurement = await measure(
    subject,
    {
      python: flags.python ?? activePython(),
      args: flags.args,
      metric: flags.memory ? "memory" : "time",
      timeout: flags.timeout,
      progress: (label, n) => status(`Measuring ${printable(label)} at n = ${n}`),
    },
    flags.fix ? { unsafe: flags.unsafe ?? false } : undefined,
  ).finally(() => status(""));

  const { growthJson, growthText } = await import("../report/growth.js");
  if (flags.format === "html") {
    const { measurePage } = await import("../report/html/measure.js");
    emit(measurePage(measurement, subject.document, version), flags.output);
  } else if (flags.format === "json") emit(growthJson(measurement), flags.output);
  else emit(growthText(measurement, flags.output === undefined && wantsColor()), flags.output);
  const failure = failureOf(measurement, flags.failOn);
  if (failure !== undefined) warn(`alnoms: ${failure}`);
  return failure === undefined ? 0 : 1;
}

function failureOf({ original, patched }: Measurement, gate: Gate): string | undefined {
  if (patched?.results.same === false) return "the patched function gives another result";
  if (gate === "never") return undefined;
  if (original.class === "inconclusive") return "the growth is inconclusive, so it cannot pass the gate";
  return reaches({ class: original.class }, gate) ? `${original.class} growth fails the gate` : undefined;
}

// Standard output and standard error.

import { constants } from "node:os";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { cannotWrite } from "../engine/errors.js";
import type { Watcher } from "../engine/run/scan.js";
import { inert, printable } from "../report/report.js";

/** See no-color.org. */
export function wantsColor(): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR
    ? !/^(?:0|false|no|off|never)$/i.test(FORCE_COLOR)
    : process.stdout.isTTY === true && TERM !== "dumb";
}

export function warn(message: string): void {
  process.stderr.write(inert(`${message.split("\n").map(printable).join("\n")}\n`));
}

export function emit(content: string | Uint8Array, file?: string): void {
  if (file === undefined) {
    process.stdout.write(content);
    return;
  }
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

/** Shows nothing unless a person is watching and the run takes a while. */
export function progressLine(): Watcher["progress"] {
  if (!process.stderr.isTTY) return undefined;
  let next = Date.now() + 500;
  let isShown = false;
  return (done, total) => {
    if (done === total && isShown) process.stderr.write("\r\x1b[K");
    if (done === total || Date.now() < next) return;
    process.stderr.write(`\r\x1b[KScanning: ${done} of ${total} files`);
    next = Date.now() + 100;
    isShown = true;
  };
}

/** `handle` gets the exit status that the signal calls for. */
export function onInterrupt(handle: (status: number) => void): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(signal, () => handle(128 + constants.signals[signal]));
}

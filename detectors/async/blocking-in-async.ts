import { doubt } from "../../src/analysis/heuristics/confidence.js";
import {
  blockingCallBehind,
  blockingWaitAt,
  isInCoroutine,
  type Wait,
} from "../../src/analysis/patterns/async-waits.js";
import { noteAt } from "../../src/analysis/semantic/notes.js";
import type { Model } from "../../src/analysis/semantic/semantic-model.js";
import type { Call } from "../../src/syntax/ast.js";
import type { Detector, Report } from "../detector.js";
import { fixedCost } from "../overhead.js";

export const blockingInAsync: Detector = {
  id: "blocking-in-async",
  group: "async",
  summary: "A call in a coroutine that holds up the event loop",
  explanation: `While a coroutine sleeps, or waits for the network or another program without \`await\`, no other task
runs. Use the asynchronous form of the call, or hand it to \`asyncio.to_thread\`.

A plain function of the project that makes such a call is reported where a coroutine calls it. Opening
a file is usually brief, and is reported at low confidence.`,
  example: {
    before: `import asyncio
import time

async def pause():
    time.sleep(0.01)`,
    after: `import asyncio

async def pause():
    await asyncio.sleep(0.01)`,
  },
  cost: {
    time: "Ten of the example at once finish 9.5 times as soon, on Python 3.8 and on 3.13. One alone gains nothing.",
    memory: "No change.",
  },
  checks: { Call: check },
};

const REMEDIES: Readonly<Record<Wait, string>> = {
  sleep: "`await asyncio.sleep()`",
  request: "an asynchronous client",
  connect: "an asynchronous driver",
  process: "`asyncio.create_subprocess_exec`",
  input: "`asyncio.to_thread`",
  open: "`asyncio.to_thread`",
};

function check(node: Call, model: Model): Report | undefined {
  if (!isInCoroutine(node)) return undefined;
  const wait = blockingWaitAt(model, node);
  const inner = wait ? undefined : blockingCallBehind(model, node);
  if (!wait && !inner) return undefined;
  return {
    node,
    message: `${model.quote(node.callee)} holds up every other task while it waits; use ${wait ? REMEDIES[wait] : "`asyncio.to_thread`"}`,
    label: "blocks the event loop",
    ...fixedCost(doubt(model, "negligible-overhead", wait === "open") ?? (inner ? "medium" : "high")),
    related: inner ? [noteAt(inner, "waits here")] : [],
    evidence:
      wait === "sleep"
        ? { kind: "sleep", call: node }
        : { kind: "none", reason: "it takes another library or a thread, which is the author's choice" },
  };
}

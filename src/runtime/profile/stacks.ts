// Sampled stacks: py-spy's collapsed text, and speedscope's JSON.

import { BadProfile, type Frame, isAmount, type Profile, profileOf, type Sample } from "./profile.js";

/** `name (file:line)`, or `name (file)` under --nolineno. A thread or a process has no file. */
function collapsedFrame(text: string): Frame {
  const [, name = text, file = "", line] = /^(\S+) \((.*?)(?::(\d+))?\)$/.exec(text) ?? [];
  return { name, file, line: line === undefined ? undefined : Number(line) };
}

export function readCollapsed(text: string): Profile {
  const frames = new Map<string, Frame>();
  const frameOf = (label: string): Frame =>
    frames.get(label) ?? (frames.set(label, collapsedFrame(label)).get(label) as Frame);
  const samples = text.split(/\r?\n/).flatMap((row, index): Sample[] => {
    if (row.trim() === "") return [];
    const [, stack, count] = /^(.*) (\d+)$/.exec(row.trimEnd()) ?? [];
    if (stack === undefined) throw new BadProfile(`line ${index + 1} is not a stack and a count`);
    return [{ stack: stack.split(";").filter(Boolean).map(frameOf), weight: Number(count) }];
  });
  return profileOf("py-spy", "samples", samples);
}

const UNITS = new Map<unknown, [Profile["unit"], number]>([
  ["seconds", ["seconds", 1]],
  ["milliseconds", ["seconds", 1e-3]],
  ["microseconds", ["seconds", 1e-6]],
  ["nanoseconds", ["seconds", 1e-9]],
  ["bytes", ["bytes", 1]],
  ["none", ["samples", 1]],
]);

type Fields = Partial<Record<string, unknown>>;

function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null ? value : {};
}

function listOf(value: unknown, name: string): unknown[] {
  if (!Array.isArray(value)) throw new BadProfile(`speedscope's \`${name}\` is missing or not a list`);
  return value;
}

function weightOf(value: unknown): number {
  if (!isAmount(value)) throw new BadProfile("a weight or a time is missing, negative or out of order");
  return value;
}

function sampled({ samples, weights }: Fields, frameAt: (index: unknown) => Frame): Sample[] {
  return listOf(samples, "samples").map((stack, index) => ({
    stack: listOf(stack, "samples").map(frameAt),
    weight: weightOf(listOf(weights, "weights")[index]),
  }));
}

/** The time between two events belongs to the frames that are open. */
function evented({ events }: Fields, frameAt: (index: unknown) => Frame): Sample[] {
  const samples: Sample[] = [];
  const open: Frame[] = [];
  let since = 0;
  for (const { type, at, frame } of listOf(events, "events").map(fieldsOf)) {
    const now = weightOf(at);
    if (open.length > 0 && now !== since) samples.push({ stack: [...open], weight: weightOf(now - since) });
    since = now;
    if (type === "O") open.push(frameAt(frame));
    else if (open.pop() !== frameAt(frame))
      throw new BadProfile("a frame is closed that is not the last one opened");
  }
  return samples;
}

export function readSpeedscope(text: string): Profile {
  let root: Fields;
  try {
    root = fieldsOf(JSON.parse(text));
  } catch (error) {
    throw new BadProfile(`it is not valid JSON: ${(error as Error).message}`);
  }
  const frames = listOf(fieldsOf(root.shared).frames, "shared.frames")
    .map(fieldsOf)
    .map(({ name, file, line }): Frame => ({
      name: typeof name === "string" ? name : "",
      file: typeof file === "string" ? file : "",
      line: typeof line === "number" ? line : undefined,
    }));
  const frameAt = (index: unknown): Frame => {
    const frame = typeof index === "number" ? frames[index] : undefined;
    if (!frame) throw new BadProfile("a stack names a frame that is not in `shared.frames`");
    return frame;
  };
  const threads = listOf(root.profiles, "profiles").map(fieldsOf);
  const [unit = "samples"] = UNITS.get(threads[0]?.unit) ?? [];
  const samples = threads.flatMap((thread) => {
    const [own, scale = 1] = UNITS.get(thread.unit) ?? [];
    if (own !== unit)
      throw new BadProfile("its profiles have an unknown unit, or units that cannot be added up");
    return (thread.type === "evented" ? evented : sampled)(thread, frameAt).map(({ stack, weight }) => ({
      stack,
      weight: weight * scale,
    }));
  });
  return profileOf("speedscope", unit, samples);
}

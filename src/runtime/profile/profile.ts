// The one form that every profiler's output is read into.

export interface Frame {
  /** As recorded, perhaps on another machine. Empty for a builtin. */
  file: string;
  name: string;
  /** The line that was running; or, from a tool that knows only functions, the first one or none. */
  line: number | undefined;
}

export interface Sample {
  /** Outermost first. */
  stack: Frame[];
  /** Set where the weight is all that calls from the stack's last frame to this function took. */
  callee?: Frame;
  weight: number;
}

export interface Profile {
  tool: string;
  unit: "seconds" | "samples" | "bytes";
  total: number;
  samples: Sample[];
}

/** The content is not what its format promises. */
export class BadProfile extends Error {}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** For samples that do not overlap. */
export function profileOf(tool: string, unit: Profile["unit"], samples: Sample[]): Profile {
  return { tool, unit, total: sum(samples.map(({ weight }) => weight)), samples };
}

export function isAmount(value: unknown): value is number {
  return typeof value === "number" && Number.isFinite(value) && value >= 0;
}

/** A comprehension or a lambda: a frame of its own, but part of the function around it. */
export function isAnonymous({ name }: Frame): boolean {
  return /<(?:listcomp|setcomp|dictcomp|genexpr|lambda)>$/.test(name);
}

/** Called by an operator or a builtin, so the calling code does not show its name. */
export function isSpecialMethod({ name }: Frame): boolean {
  return /(?:^|\.)__\w+__$/.test(name);
}

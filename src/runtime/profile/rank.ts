// Gives each finding its share of a profile, and finds the hot functions that have no finding.

import { addTo } from "../../analysis/base/multimap.js";
import type { Item } from "../../engine/findings/item.js";
import { displayPath } from "../../engine/paths.js";
import { sharedParser } from "../../engine/run/runner.js";
import type { ScannedFile } from "../../engine/run/scan.js";
import { documentOf } from "../sources.js";
import { covers, Outline, type Place, type Region, type Scope } from "./outline.js";
import { matchPaths, mayBeLibrary } from "./paths.js";
import { type Frame, isAnonymous, isSpecialMethod, type Profile, type Sample } from "./profile.js";

export interface Share {
  /** Of the whole profile, from 0 to 1. */
  share: number;
  /** In the profile's unit. */
  value: number;
  /** `function` where the profile does not tell the lines of a function apart. */
  precision: "line" | "function";
}

export interface HotFunction extends Omit<Share, "precision"> {
  path: string;
  line: number;
  function: string;
}

export interface Ranking extends Omit<Profile, "samples"> {
  /** Only for the findings that the profile saw run. */
  shares: ReadonlyMap<Item, Share>;
  hot: HotFunction[];
  warnings: string[];
}

const HOT_SHARE = 0.02;
const MOST_HOT = 10;

interface Source {
  file: ScannedFile;
  outline: Outline;
  regions: Map<Scope | undefined, (Region & { item: Item })[]>;
}

type Located = Place & { source: Source };
type Locate = (frame: Frame) => Located | undefined;

async function sourceOf(file: ScannedFile): Promise<Source | undefined> {
  const document = documentOf(file.target);
  if (typeof document === "string") return undefined;
  const outline = new Outline((await sharedParser()).parse(document.code));
  const regions: Source["regions"] = new Map();
  for (const item of file.items.filter(({ finding }) => finding.complexity)) {
    const region = { ...outline.regionOf(item.finding), item };
    addTo(regions, region.scope, region);
  }
  return { file, outline, regions };
}

/** Without a line, a finding gets its function's own time and that of the calls which its code makes. */
function isWithin(region: Region, { line }: Place, callee: Frame | undefined): boolean {
  if (line !== undefined) return covers(region, line);
  if (!callee) return true;
  return (
    !isAnonymous(callee) && (isSpecialMethod(callee) || region.words.has(callee.name.replace(/^.*\./, "")))
  );
}

function sharesOf({ samples, total }: Profile, locate: Locate): Map<Item, Share> {
  const shares = new Map<Item, Share>();
  for (const { stack, callee, weight } of samples) {
    // A recursion is on the stack many times, and counts once.
    const counted = new Set<Item>();
    stack.forEach((frame, depth) => {
      const place = locate(frame);
      // A function's own time already holds that of its calls to itself.
      if (!place || (callee && place.scope && locate(callee)?.scope === place.scope)) return;
      for (const region of place.source.regions.get(place.scope) ?? []) {
        if (counted.has(region.item) || !isWithin(region, place, stack[depth + 1] ?? callee)) continue;
        counted.add(region.item);
        const earlier = shares.get(region.item);
        const value = Math.min(total, (earlier?.value ?? 0) + weight);
        const precision = place.line === undefined || earlier?.precision === "function" ? "function" : "line";
        shares.set(region.item, { share: value / total, value, precision });
      }
    });
  }
  return shares;
}

/** Time in a builtin or a library belongs to the scanned function that called it. */
function ownerOf({ stack, callee }: Sample, locate: Locate): Located | undefined {
  if (callee && locate(callee)) return undefined;
  const frame = stack.findLast(locate);
  return frame && locate(frame);
}

function hotFunctions({ samples, total }: Profile, locate: Locate): HotFunction[] {
  const found = new Map<Scope, HotFunction | null>();
  for (const sample of samples) {
    const { scope, source } = ownerOf(sample, locate) ?? {};
    if (!scope || !source || found.get(scope) === null) continue;
    const earlier = found.get(scope);
    // A finding that a baseline hides is still a finding.
    if (!earlier && source.file.entries.some(({ finding }) => finding.function === scope.name)) {
      found.set(scope, null);
      continue;
    }
    const value = Math.min(total, (earlier?.value ?? 0) + sample.weight);
    const path = earlier?.path ?? displayPath(source.file.target.path);
    found.set(scope, { path, line: scope.line, function: scope.name, share: value / total, value });
  }
  return [...found.values()]
    .flatMap((hot) => (hot && hot.share >= HOT_SHARE ? hot : []))
    .sort((a, b) => b.value - a.value)
    .slice(0, MOST_HOT);
}

export async function rankBy(profile: Profile, files: readonly ScannedFile[]): Promise<Ranking> {
  const frames = new Set(
    profile.samples.flatMap(({ stack, callee }) => (callee ? [...stack, callee] : stack)),
  );
  const { matched, ambiguous } = matchPaths(
    new Set(Array.from(frames, ({ file }) => file)),
    files.map(({ target }) => target.path),
  );
  const wanted = new Set(matched.values());
  const sources = new Map<string | undefined, Source | undefined>();
  for (const file of files)
    if (wanted.has(file.target.path)) sources.set(file.target.path, await sourceOf(file));

  const byFile = new Map<string, Frame[]>();
  for (const frame of frames) addTo(byFile, frame.file, frame);
  for (const [recorded, path] of matched)
    if (mayBeLibrary(recorded, path) && !sources.get(path)?.outline.fits(byFile.get(recorded) ?? []))
      matched.delete(recorded);

  const places = new Map<Frame, Located>();
  const changed = new Set<string>();
  for (const frame of frames) {
    const source = sources.get(matched.get(frame.file));
    const place = source?.outline.placeOf(frame);
    if (source && place) places.set(frame, { ...place, source });
    if (source && place?.hasMoved) changed.add(displayPath(source.file.target.path));
  }
  const locate: Locate = (frame) => places.get(frame);
  return {
    tool: profile.tool,
    unit: profile.unit,
    total: profile.total,
    shares: sharesOf(profile, locate),
    hot: hotFunctions(profile, locate),
    warnings: [
      ...(places.size === 0 ? ["the profile names none of the scanned code, so nothing is ranked"] : []),
      ...ambiguous.map(
        (path) => `the profile's ${path} fits several scanned files equally well, and is left out`,
      ),
      ...Array.from(
        changed,
        (path) => `${path} has changed since the profile was taken, so its shares are rough`,
      ),
    ],
  };
}

/** The costliest first. Those that the profile did not see keep their order, after the rest. */
export function byShare({ shares }: Ranking): (a: Item, b: Item) => number {
  const valueOf = (item: Item): number => shares.get(item)?.value ?? -1;
  return (a, b) => valueOf(b) - valueOf(a);
}

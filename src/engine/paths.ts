import { dirname, isAbsolute, relative, sep } from "node:path";

/** With forward slashes on every system. */
export function relativePath(from: string, path: string): string {
  return relative(from, path).split(sep).join("/");
}

export function isInside(directory: string, path: string): boolean {
  const rest = relative(directory, path);
  return rest !== ".." && !rest.startsWith(`..${sep}`) && !isAbsolute(rest);
}

/** Relative to the working directory if it is inside that, and else as it is. */
export function displayPath(path: string): string {
  return isInside(process.cwd(), path) ? relativePath(process.cwd(), path) || "." : path.split(sep).join("/");
}

/** The directory and those above it, nearest first. */
export function upwardsFrom(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [directory] : [directory, ...upwardsFrom(parent)];
}

// Reads source files, and replaces them without ever leaving one half written.

import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { Files } from "../check/project.js";
import { reasonOf } from "../errors.js";
import { isRunning } from "../processes.js";
import type { Target } from "./discovery.js";

export const MAX_BYTES = 10 * 1024 * 1024;
export const TOO_LARGE = "the file is larger than 10 MB, the most that alnoms reads: exclude it";

/** The content, or why there is none. */
export function readTarget({ path, bytes, problem }: Target): Buffer | string {
  try {
    if (problem !== undefined) return problem;
    if (!bytes && fs.statSync(path).size > MAX_BYTES) return TOO_LARGE;
    const content = bytes ?? fs.readFileSync(path);
    return content.length > MAX_BYTES ? TOO_LARGE : content;
  } catch (error) {
    return `the file cannot be read: ${reasonOf(error)}`;
  }
}

/** It holds the id of the process that writes it; earlier releases left that out. */
const TEMPORARY = /^\.alnoms-(?:(\d+)-)?[\da-f]{12}\.tmp$/;
/** No write takes this long, so an older file is abandoned even if its process id is in use again. */
const ABANDONED_MS = 10 * 60 * 1000;
const swept = new Set<string>();

/** Removes the temporary files that a killed run left in a directory. It looks once in each. */
export function removeAbandoned(directory: string): void {
  if (swept.has(directory)) return;
  swept.add(directory);
  try {
    for (const name of fs.readdirSync(directory)) {
      const match = TEMPORARY.exec(name);
      if (!match) continue;
      const path = join(directory, name);
      const hasEnded = match[1] !== undefined && !isRunning(Number(match[1]));
      if (hasEnded || Date.now() - fs.lstatSync(path).mtimeMs > ABANDONED_MS)
        fs.rmSync(path, { force: true });
    }
  } catch {
    // Tidying up must not stop the work.
  }
}

/** Writes beside `path` and renames, so that a reader sees the old content or the new. It never yields. */
export function writeAtomically(
  path: string,
  content: Uint8Array | string,
  beforeRename?: (descriptor: number) => void,
): void {
  removeAbandoned(dirname(path));
  const temporary = join(dirname(path), `.alnoms-${process.pid}-${randomBytes(6).toString("hex")}.tmp`);
  const descriptor = fs.openSync(temporary, "wx");
  try {
    try {
      fs.writeFileSync(descriptor, content);
      beforeRename?.(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, path);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

export function whyUnwritable(path: string): string | undefined {
  try {
    // Root may write to anything, but the missing bit is still the owner's wish.
    if ((fs.statSync(path).mode & 0o200) === 0) return "it is read-only";
    fs.accessSync(path, fs.constants.W_OK);
    return undefined;
  } catch (error) {
    return reasonOf(error);
  }
}

/** Returns why the file was left alone, if it was. Through a symbolic link, it replaces the file linked to. */
export function replaceFile(path: string, original: Uint8Array, content: Uint8Array): string | undefined {
  const obstacle = whyUnwritable(path);
  if (obstacle !== undefined) return obstacle;
  try {
    const real = fs.realpathSync(path);
    const { mode, uid, gid } = fs.statSync(real);
    writeAtomically(real, content, (descriptor) => {
      const made = fs.fstatSync(descriptor);
      if (made.uid !== uid || made.gid !== gid) keepOwner(descriptor, uid, gid);
      fs.fchmodSync(descriptor, mode & 0o7777);
      fs.fsyncSync(descriptor);
      if (!fs.readFileSync(real).equals(original)) throw new Error("it changed after it was read");
    });
    return undefined;
  } catch (error) {
    return reasonOf(error);
  }
}

function keepOwner(descriptor: number, uid: number, gid: number): void {
  try {
    fs.fchownSync(descriptor, uid, gid);
  } catch {
    // Only root may give a file away. It then belongs to whoever patched it, as after any editor.
  }
}

export const WORKING_TREE = {
  exists(path: string): boolean {
    try {
      return fs.statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
    } catch {
      // A part of the path is a file, or may not be read.
      return false;
    }
  },
  read(path: string): Buffer | undefined {
    const content = readTarget({ path });
    return typeof content === "string" ? undefined : content;
  },
} satisfies Files;

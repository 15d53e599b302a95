// Bytes to text and back, as Python reads a source file (PEP 263).

import type Iconv from "iconv-lite";
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";

/** The content is not something that alnoms can read. */
export class UnreadableSource extends Error {
  constructor(
    message: string,
    readonly line: number = 1,
  ) {
    super(message);
  }
}

export interface Decoded {
  text: string;
  encode(text: string): Buffer;
}

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
const CODING = /^(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)/;

/** Names that Python knows and iconv-lite does not. */
const ALIASES: Readonly<Record<string, string>> = {
  latin: "latin1",
  l1: "latin1",
  "8859": "latin1",
  ujis: "eucjp",
  mskanji: "cp932",
  uhc: "cp949",
  maclatin2: "maccenteuro",
};

/** Loaded on demand: its tables are large, and nearly all source is UTF-8. */
function iconv(): typeof Iconv {
  return createRequire(import.meta.url)("iconv-lite") as typeof Iconv;
}

export function decode(bytes: Buffer): Decoded {
  rejectNonText(bytes);
  const marked = bytes.subarray(0, 3).equals(UTF8_MARK);
  const body = marked ? bytes.subarray(3) : bytes;
  const declared = CODING.exec(body.toString("latin1", 0, 4096))?.[1];
  if (declared && !/^(?:utf[-_]?8|u8)(?:$|[-_])/i.test(declared)) {
    if (marked)
      throw new UnreadableSource(
        `it starts with a UTF-8 byte-order mark but declares the encoding ${declared}`,
      );
    return decodeLegacy(bytes, declared);
  }
  if (!isUtf8(body)) {
    const isNotebook = /^\s*\{/.test(body.toString("latin1", 0, 80));
    const advice = declared
      ? "though it declares UTF-8"
      : isNotebook
        ? "as a notebook must be: save it as UTF-8"
        : "and declares no other encoding: save it as UTF-8, or add a line such as `# coding: latin-1`";
    throw new UnreadableSource(`the file is not valid UTF-8, ${advice}`, firstBadLine(body.toString()));
  }
  return { text: body.toString(), encode: (text) => Buffer.from(marked ? `\uFEFF${text}` : text) };
}

function rejectNonText(bytes: Buffer): void {
  const start = bytes.toString("hex", 0, 4);
  const wide = /^(?:fffe0000|0000feff)/.test(start)
    ? "UTF-32"
    : /^(?:fffe|feff|(?!00)..00(?!00)..00|00(?!00)..00(?!00)..)/.test(start)
      ? "UTF-16"
      : undefined;
  if (wide) throw new UnreadableSource(`the file is in ${wide}, which Python cannot read: save it as UTF-8`);
  if (bytes.includes(0))
    throw new UnreadableSource("the file holds binary data (a NUL byte), not source code");
}

function firstBadLine(text: string): number {
  return text.slice(0, text.indexOf("\uFFFD")).split(/\r\n?|\n/).length;
}

function decodeLegacy(bytes: Buffer, declared: string): Decoded {
  const plain = declared
    .toLowerCase()
    .replace(/-(?:unix|dos|mac)$/, "")
    .replace(/[^a-z\d]/g, "");
  const name: string = ALIASES[plain] ?? plain;
  if (/^(?:utf|ucs|base64|hex|binary)/.test(name) || !iconv().encodingExists(name)) {
    throw new UnreadableSource(`the file declares the encoding ${declared}, which alnoms cannot read`);
  }
  const text = iconv().decode(bytes, name);
  if (text.includes("\uFFFD"))
    throw new UnreadableSource(
      `the file is not valid ${declared}, though it declares that encoding`,
      firstBadLine(text),
    );
  return { text, encode: (changed) => encodeKeepingLines(changed, bytes, name) };
}

/** Some encodings have two spellings for one character, so lines that did not change keep their own bytes. */
function encodeKeepingLines(text: string, original: Buffer, encoding: string): Buffer {
  const lines = (whole: string): string[] => whole.split(/(?<=[\r\n])/);
  const known = new Map(
    lines(original.toString("latin1"))
      .map((line) => Buffer.from(line, "latin1"))
      .map((line) => [iconv().decode(line, encoding), line]),
  );
  return Buffer.concat(lines(text).map((line) => known.get(line) ?? iconv().encode(line, encoding)));
}

/** For config, baseline and data files: UTF-8, with or without a byte-order mark. */
export function decodePlainText(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString("utf16le", 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff && bytes.length % 2 === 0)
    return Buffer.from(bytes).swap16().toString("utf16le", 2);
  if (!isUtf8(bytes) || bytes.includes(0)) {
    const line = firstBadLine(bytes.toString().replace("\0", "\uFFFD"));
    throw new UnreadableSource(`line ${line} is not UTF-8 text: save the file as UTF-8`, line);
  }
  return bytes.toString().replace(/^\uFEFF/, "");
}

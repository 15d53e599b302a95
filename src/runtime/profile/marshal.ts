// Decodes the part of Python's `marshal` format that holds plain data. A code object is refused.

import { BadProfile } from "./profile.js";

export type Value = null | boolean | number | string | Value[] | Map<Value, Value>;

/** Set on a type code when later values may refer back to this one. */
const REFERRED = 0x80;
const END_OF_DICT = 0x30;
/** Profile statistics nest five deep. */
const MAX_DEPTH = 16;

export function unmarshal(bytes: Buffer): Value {
  const referred: Value[] = [];
  let offset = 0;

  function take(length: number): Buffer {
    if (length < 0 || offset + length > bytes.length) throw new BadProfile("it is cut short");
    return bytes.subarray(offset, (offset += length));
  }
  const byte = (): number => take(1).readUInt8();
  const int = (): number => take(4).readInt32LE();

  /** Digits of 15 bits, least first; their count carries the sign. */
  function long(): number {
    const count = int();
    const digits = take(2 * Math.abs(count));
    let value = 0;
    for (let at = digits.length - 2; at >= 0; at -= 2) value = value * 2 ** 15 + digits.readUInt16LE(at);
    return Math.sign(count) * value;
  }

  function sequence(length: number, depth: number): Value[] {
    const items: Value[] = [];
    while (items.length < length) items.push(value(depth + 1));
    return items;
  }

  function dict(depth: number): Map<Value, Value> {
    const entries = new Map<Value, Value>();
    while (bytes[offset] !== END_OF_DICT) entries.set(value(depth + 1), value(depth + 1));
    offset++;
    return entries;
  }

  function content(type: string, depth: number): Value {
    switch (type) {
      case "N":
        return null;
      case "T":
      case "F":
        return type === "T";
      case "i":
        return int();
      case "l":
        return long();
      case "g":
        return take(8).readDoubleLE();
      case "z":
      case "Z":
        return take(byte()).toString();
      case "a":
      case "A":
      case "s":
      case "t":
      case "u":
        return take(int()).toString();
      case ")":
        return sequence(byte(), depth);
      case "(":
      case "[":
        return sequence(int(), depth);
      case "{":
        return dict(depth);
      case "r": {
        const earlier = referred[int()];
        if (earlier === undefined) throw new BadProfile("it refers to a value that it does not hold");
        return earlier;
      }
      default:
        throw new BadProfile(`it holds something other than plain data at byte ${offset - 1}`);
    }
  }

  function value(depth: number): Value {
    if (depth > MAX_DEPTH) throw new BadProfile("it is nested too deeply");
    const code = byte();
    // A container takes its number before its contents do.
    const slot = code & REFERRED ? referred.push(null) - 1 : undefined;
    const result = content(String.fromCharCode(code & ~REFERRED), depth);
    if (slot !== undefined) referred[slot] = result;
    return result;
  }

  return value(0);
}

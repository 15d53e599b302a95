import { type Description, InvalidData, isObject, type Wishes } from "./description.js";
import { describeItems } from "./sequences.js";

const FORMS =
  'a text, a list of words, {"text": "…", "patterns": ["…"]} or {"words": ["…"], "prefixes": ["…"]}';

function strings(value: unknown, what: string): string[] {
  const list: unknown[] = [value].flat();
  if (!list.every((item) => typeof item === "string"))
    throw new InvalidData(`${what} must be strings. Give ${FORMS}`);
  if (list.length === 0) throw new InvalidData(`the list of ${what} is empty`);
  return list;
}

export function describeStrings(data: unknown, wishes: Wishes): Description {
  const given = isObject(data) ? data : Array.isArray(data) ? { words: data } : { text: data };
  const asked = given.patterns ?? given.pattern ?? given.prefixes ?? given.prefix;
  const patterns = asked === undefined ? [] : strings(asked, "patterns");
  const queries = wishes.queries ?? Math.max(1, patterns.length);
  if (given.words !== undefined) {
    const { facts, features } = describeItems(strings(given.words, "words"), "prefix", { queries });
    return { facts, features: { ...features, prefixes: queries } };
  }
  if (typeof given.text !== "string") throw new InvalidData(`expected ${FORMS}`);
  if (given.text === "") throw new InvalidData("the text is empty");
  const length = patterns.length > 0 ? patterns.join("").length / patterns.length : undefined;
  return {
    facts: {
      task: "substring",
      manyPatterns: queries > 1,
      measures: { size: given.text.length, queries, length },
    },
    features: { size: given.text.length, patterns: queries },
  };
}

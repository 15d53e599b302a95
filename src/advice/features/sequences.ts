import { compare, type Description, InvalidData, requireItems, share, type Wishes } from "./description.js";

/** JSON's large integers lose digits here, so two that look equal may be out of order. */
function isBlurred(item: unknown): boolean {
  return typeof item === "number" && Math.abs(item) > Number.MAX_SAFE_INTEGER;
}

/** How even the gaps between sorted numbers are. */
function spacingOf(numbers: readonly number[]): string {
  const ordered = numbers.toSorted((a, b) => a - b);
  const gaps = ordered.slice(1).map((number, index) => number - (ordered[index] as number));
  const mean = gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length;
  const deviation = Math.sqrt(gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 0) / gaps.length);
  // Numbers drawn evenly at random have gaps that deviate by about their mean.
  return deviation > 1.5 * mean ? "clustered" : "even";
}

export function describeItems(
  items: readonly unknown[],
  task: "sort" | "top-k" | "membership" | "prefix",
  wishes: Wishes,
): Description {
  const orders = items.slice(1).map((item, index) => compare(items[index], item));
  const comparable = !orders.some(Number.isNaN) && !Number.isNaN(compare(items[0], items[0]));
  const descents = orders.filter(
    (order, index) => order > 0 || (order === 0 && isBlurred(items[index])),
  ).length;
  const hashable = items.every((item) => typeof item !== "object" || item === null);
  const sorted = comparable && descents === 0;
  const length =
    items.reduce<number>((sum, item) => sum + (typeof item === "string" ? item.length : 0), 0) / items.length;
  const measures = {
    size: items.length,
    queries: wishes.queries ?? 1,
    top: Math.min(wishes.top ?? 1, items.length),
    disorder: share(descents, orders.length),
    length,
  };
  return {
    facts: {
      task,
      hashable,
      comparable,
      sorted,
      changes: false,
      orderMatters: false,
      countsMatter: false,
      fitsInMemory: !wishes.largerThanMemory,
      manyPatterns: measures.queries > 1,
      measures,
    },
    features: {
      size: items.length,
      sorted,
      ...(comparable && { sortedness: share(orders.length - descents, orders.length) || Number(sorted) }),
      duplicates: share(items.length - new Set(items.map((item) => JSON.stringify(item))).size, items.length),
      hashable,
      ...(items.length > 2 &&
        items.every((item) => typeof item === "number") && { spacing: spacingOf(items) }),
    },
  };
}

export function describeSort(data: unknown, wishes: Wishes): Description {
  const description = describeItems(
    requireItems(data, "[3, 1, 2]"),
    wishes.top === undefined ? "sort" : "top-k",
    wishes,
  );
  if (!description.facts.comparable)
    throw new InvalidData(
      "the items cannot be put in order: give all numbers, all strings, or lists of those",
    );
  return description;
}

export function describeSearch(data: unknown, wishes: Wishes): Description {
  return describeItems(requireItems(data, "[3, 1, 2]"), "membership", wishes);
}

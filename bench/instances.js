// Seeded problem instances, for fitting and testing the cost estimates of `alnoms recommend`.

export function instanceMaker(seed) {
  let state = seed;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const below = (limit) => Math.floor(random() * limit);
  const pick = (...choices) => choices[below(choices.length)];
  /** Evenly spread over the orders of magnitude. */
  const between = (low, high) => Math.round(low * (high / low) ** random());
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const word = (length) => many(length, () => String.fromCharCode(97 + below(26))).join("");
  const ascending = (items) => items.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0));

  function arranged(items) {
    const order = pick("random", "random", "sorted", "nearly");
    const result = order === "random" ? items : ascending(items);
    for (let swaps = order === "nearly" ? items.length / 50 : 0; swaps > 0; swaps--) {
      const [i, j] = [below(items.length), below(items.length)];
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }

  function middleFirst(keys) {
    const middle = keys.length >> 1;
    return keys.length < 2
      ? keys
      : [keys[middle], ...middleFirst(keys.slice(0, middle)), ...middleFirst(keys.slice(middle + 1))];
  }

  const makers = {
    sort() {
      const size = between(20, 30_000);
      const data = arranged(many(size, () => below(size * 4)));
      return { data, wishes: pick({}, { top: between(1, size / 2) }) };
    },
    search() {
      const size = between(20, 30_000);
      const item = pick(
        () => below(size * 2),
        () => below(size * 2),
        () => `id${below(size * 2)}`,
        () => [below(size), below(2)],
      );
      const items = many(size, item);
      const queries = many(between(1, 10_000), item);
      const data = Array.isArray(items[0])
        ? pick(
            items,
            items.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]),
          )
        : pick(items, ascending(items));
      return { data, queries, wishes: { queries: queries.length } };
    },
    graph() {
      const side = between(8, 90);
      const size = side * side;
      const kind = pick("plain", "weighted", "negative", "map");
      const weight = (from, to) =>
        ({
          plain: 1,
          weighted: 1 + below(20),
          map: 1 + random() / 5,
          negative: 1 + below(20) + ((from * 7) % 13) - ((to * 7) % 13),
        })[kind];
      const degree = between(2, 12);
      const beside = (node) =>
        [
          node - side,
          node + side,
          ...(node % side ? [node - 1] : []),
          ...((node + 1) % side ? [node + 1] : []),
        ].filter((other) => other >= 0 && other < size);
      const neighbours = (node) =>
        kind === "map" ? beside(node) : [(node + 1) % size, ...many(degree - 1, () => below(size))];
      const data = Object.fromEntries(
        many(size, (node) => [node, neighbours(node).map((other) => [other, weight(node, other)])]),
      );
      return {
        data,
        goal: { side, node: below(size) },
        wishes: {
          heuristic: kind === "map",
          find: pick("shortest-path", "shortest-path", "shortest-path", "reachability"),
        },
      };
    },
    string() {
      const queries = many(between(1, 5000), () => word(3 + below(4)));
      const words = many(between(50, 20_000), () => word(4 + below(8)));
      return {
        data: pick(words, ascending(words), words.join(" ")),
        queries,
        wishes: { queries: queries.length },
      };
    },
    tree() {
      const shape = pick("random", "balanced", "path");
      const size = between(20, shape === "path" ? 1500 : 20_000);
      const keys = [...new Set(many(size, () => below(size * 3)))];
      const queries = many(between(1, 10_000), () => below(size * 3));
      return {
        data: shape === "random" ? keys : shape === "path" ? ascending(keys) : middleFirst(ascending(keys)),
        queries,
        wishes: { queries: queries.length },
      };
    },
  };
  return (task) => makers[task]();
}

import { type Description, InvalidData, isObject, share, type Wishes } from "./description.js";

const FORMS = '{"a": ["b"]}, or with weights {"a": [["b", 4]]}';

interface Edge {
  from: string;
  to: string;
  weight: number;
}

function edgesOf(graph: Record<string, unknown>): Edge[] {
  return Object.entries(graph).flatMap(([from, neighbours]) => {
    const entries: unknown = isObject(neighbours) ? Object.entries(neighbours) : neighbours;
    if (!Array.isArray(entries))
      throw new InvalidData(`the neighbours of ${JSON.stringify(from)} are not a list. A graph is ${FORMS}`);
    return entries.map((entry: unknown): Edge => {
      const [to, weight, more] = Array.isArray(entry) ? (entry as unknown[]) : [entry, 1];
      if (
        (typeof to === "string" || typeof to === "number") &&
        typeof weight === "number" &&
        more === undefined
      )
        return { from, to: String(to), weight };
      throw new InvalidData(
        `${JSON.stringify(entry).slice(0, 60)} among the neighbours of ${JSON.stringify(from)} is not an edge. A graph is ${FORMS}`,
      );
    });
  });
}

/** Takes away nodes that no edge leads to, until none is left or a cycle is. */
function isAcyclic(nodes: ReadonlySet<string>, edges: readonly Edge[]): boolean {
  const waiting = new Map([...nodes].map((node) => [node, { count: 0, next: [] as string[] }]));
  for (const { from, to } of edges) {
    waiting.get(from)?.next.push(to);
    (waiting.get(to) as { count: number }).count++;
  }
  const free = [...waiting.values()].filter(({ count }) => count === 0);
  for (const { next } of free) {
    for (const node of next.flatMap((name) => waiting.get(name) ?? []))
      if (--node.count === 0) free.push(node);
  }
  return free.length === nodes.size;
}

export function describeGraph(
  data: unknown,
  { find = "shortest-path", heuristic = false }: Wishes,
): Description {
  if (!isObject(data)) throw new InvalidData(`expected a graph: ${FORMS}`);
  const edges = edgesOf(data);
  const nodes = new Set([...Object.keys(data), ...edges.map(({ to }) => to)]);
  if (nodes.size === 0) throw new InvalidData("the graph is empty");
  const negativeWeights = edges.some(({ weight }) => weight < 0);
  const weighted = edges.some(({ weight }) => weight !== 1);
  const acyclic = isAcyclic(nodes, edges);
  return {
    facts: {
      task: find,
      weighted,
      negativeWeights,
      acyclic,
      heuristic,
      measures: { size: nodes.size, queries: 1, edges: edges.length },
    },
    features: {
      nodes: nodes.size,
      edges: edges.length,
      density: share(edges.length, nodes.size * (nodes.size - 1)),
      weighted,
      negativeWeights,
      acyclic,
    },
  };
}

// The query engine, on questions about small graphs.

import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import {
  memoized,
  memoizedPerTree,
  perFile,
  perTree,
  query,
  QueryStore,
  sameLength,
} from "../src/analysis/semantic/query.js";

function newModel() {
  const model = { queries: new QueryStore(), singles: [], of: () => model };
  return model;
}

/** Nodes by name, from the names that each leads to. */
function graph(edges) {
  const nodes = Object.fromEntries(Object.keys(edges).map((name) => [name, { name }]));
  for (const [name, next] of Object.entries(edges)) nodes[name].next = [...next].map((each) => nodes[each]);
  return nodes;
}

/** The names that a node leads to, with its own. `computed` lists each node that was worked on. */
function reachability() {
  const computed = [];
  const reach = query({ seed: "", cautious: "?" }, (model, { name, next }) => {
    computed.push(name);
    return [...new Set([name, ...next.flatMap((node) => [...reach(model, node)])])].sort().join("");
  });
  return { reach, computed, model: newModel() };
}

describe.each([
  ["query", (compute) => query({ seed: "seed" }, compute)],
  ["memoized", memoized],
])("%s", (_, define) => {
  test.each([1, 0, false, null, undefined])("works out the answer %s once", (value) => {
    const compute = vi.fn(() => value);
    const [ask, model, key] = [define(compute), newModel(), {}];
    expect([ask(model, key), ask(model, key)]).toEqual([value, value]);
    expect(compute.mock.calls).toEqual([[model, key]]);
  });

  test("keeps apart keys that look alike, questions, and files", () => {
    let count = 0;
    const [first, second] = [define(() => ++count), define(() => ++count)];
    const [model, other, key, twin] = [newModel(), newModel(), {}, {}];
    const answers = () => [first(model, key), first(model, twin), second(model, key), first(other, key)];
    expect([...answers(), ...answers()]).toEqual([1, 2, 3, 4, 1, 2, 3, 4]);
  });

  test("may be defined after the file's model", () => {
    const model = newModel();
    expect(define(() => "answer")(model, {})).toBe("answer");
  });
});

test("perFile works out each fact once for each file, also a false one", () => {
  const compute = vi.fn(() => false);
  const [fact, other] = [perFile(compute), perFile(() => "other")];
  const [a, b] = [newModel(), newModel()];
  expect([fact(a), other(a), fact(a), fact(b)]).toEqual([false, "other", false, false]);
  expect(compute).toHaveBeenCalledTimes(2);
});

describe("cycles", () => {
  test("without one, a shared question is worked on once", () => {
    const { reach, computed, model } = reachability();
    expect(reach(model, graph({ a: "bc", b: "d", c: "d", d: "" }).a)).toBe("abcd");
    expect(computed).toEqual(["a", "b", "d", "c"]);
  });

  test("a question that asks itself gets the seed, and then its last answer", () => {
    const guesses = [];
    const ask = query({ seed: 0 }, (model, key) => {
      guesses.push(ask(model, key));
      return Math.min(guesses.at(-1) + 1, 2);
    });
    expect([ask(newModel(), {}), guesses]).toEqual([2, [0, 1, 2]]);
  });

  test.each([
    ["a ring", { a: "b", b: "c", c: "a" }, ["abc", "abc", "abc"]],
    ["a way in and a way out", { a: "b", b: "c", c: "bd", d: "" }, ["abcd", "bcd", "bcd", "d"]],
    ["one ring after another", { a: "bc", b: "a", c: "d", d: "c" }, ["abcd", "abcd", "cd", "cd"]],
    ["a ring within a ring", { a: "b", b: "c", c: "bd", d: "a" }, ["abcd", "abcd", "abcd", "abcd"]],
    ["two ways to a guess", { a: "bc", b: "a", c: "b" }, ["abc", "abc", "abc"]],
  ])("%s settles, whichever question comes first", (_, edges, expected) => {
    const nodes = Object.values(graph(edges));
    for (const first of nodes) {
      const { reach, model } = reachability();
      reach(model, first);
      expect(nodes.map((node) => reach(model, node))).toEqual(expected);
    }
  });

  test("only its members are worked on again, and none once it has settled", () => {
    const { reach, computed, model } = reachability();
    for (const node of Object.values(graph({ a: "b", b: "c", c: "bd", d: "" }))) reach(model, node);
    expect(computed.join("")).toBe("abcdbc");
  });

  test("it may run through different questions", () => {
    const low = query({ seed: 0 }, (model, key) => Math.min(high(model, key), 2));
    const high = query({ seed: 0 }, (model, key) => low(model, key) + 1);
    const [model, key] = [newModel(), {}];
    expect([low(model, key), high(model, key)]).toEqual([2, 3]);
  });

  test("it goes on while any member changes, though the first question's guess was right", () => {
    const outside = query({ seed: 0 }, () => 0);
    const first = query({ seed: 0 }, (model, key) => member(model, key) * outside(model, key));
    const member = query({ seed: 0 }, (model, key) =>
      Math.min(first(model, key) + member(model, key) + 1, 3),
    );
    const [model, key] = [newModel(), {}];
    expect([first(model, key), member(model, key)]).toEqual([0, 3]);
  });

  test("`same` decides whether an answer has changed", () => {
    const answer = (options) => {
      const ask = query({ seed: [], cautious: "unsettled", ...options }, (model, key) => [
        ...new Set([...ask(model, key), "item"]),
      ]);
      return ask(newModel(), {});
    };
    expect([answer({ same: sameLength }), answer({})]).toEqual([["item"], "unsettled"]);
  });

  test("on any graph, an answer is exact or admits that it is not", () => {
    const NAMES = [..."abcdef"];
    const edges = fc.record(
      Object.fromEntries(NAMES.map((name) => [name, fc.shuffledSubarray(NAMES, { maxLength: 3 })])),
    );
    let [exact, cautious] = [0, 0];
    const property = fc.property(edges, (each) => {
      const { reach, model } = reachability();
      for (const node of Object.values(graph(each))) {
        const seen = new Set([node]);
        for (const { next } of seen) next.forEach((other) => seen.add(other));
        const answer = reach(model, node);
        if (answer.includes("?")) cautious++;
        else {
          expect([...answer]).toEqual([...seen].map(({ name }) => name).sort());
          exact++;
        }
      }
    });
    fc.assert(property, { numRuns: 2000, seed: 1 });
    expect(cautious).toBeLessThan(exact / 100);
  });
});

describe("guesses that do not settle", () => {
  function countUpTo(limit, options) {
    const compute = vi.fn((model, key) => Math.min(ask(model, key) + 1, limit));
    const ask = query({ seed: 0, ...options }, compute);
    const [model, key] = [newModel(), {}];
    return { answers: [ask(model, key), ask(model, key)], rounds: compute.mock.calls.length };
  }

  test.each([
    [4, { cautious: -1 }, 4],
    [5, { cautious: -1 }, -1],
    [Infinity, {}, 0],
    [Infinity, { cautious: undefined }, undefined],
  ])("counting to %d with %o gives %s after five rounds", (limit, options, answer) => {
    expect(countUpTo(limit, options)).toEqual({ answers: [answer, answer], rounds: 5 });
  });

  test("each member gets its own cautious answer, and questions outside keep theirs", () => {
    const step = query({ seed: 0, cautious: "no step" }, () => 1);
    const even = query({ seed: 0, cautious: "no even" }, (model, key) => odd(model, key) + step(model, key));
    const odd = query({ seed: 0, cautious: "no odd" }, (model, key) => even(model, key) + 1);
    const outer = query({ seed: "", cautious: "no outer" }, (model, key) => `saw ${even(model, key)}`);
    const [model, key] = [newModel(), {}];
    expect([outer, even, odd, step].map((ask) => ask(model, key))).toEqual([
      "saw no even",
      "no even",
      "no odd",
      1,
    ]);
  });
});

describe("long chains", () => {
  function chain(length) {
    const links = [];
    for (let index = 0; index < length; index++) links.push({ before: links.at(-1) });
    const ask = query({ seed: "seed", cautious: "too deep" }, (model, { before }) =>
      before ? ask(model, before) : "start",
    );
    const model = newModel();
    return { links, ask: (link) => ask(model, link) };
  }

  test.each([
    [120, "start"],
    [121, "start"],
    [100_000, "start"],
  ])("the end of %d links gives %j", (length, answer) => {
    const { links, ask } = chain(length);
    expect(ask(links.at(-1))).toBe(answer);
  });

  test("a cycle that is longer than the stack is deep gets the cautious answer", () => {
    const { links, ask } = chain(1000);
    links[0].before = links.at(-1);
    expect(ask(links.at(-1))).toBe("too deep");
  });

  test("answers that are known already add no depth", () => {
    const { links, ask } = chain(1000);
    expect(new Set(links.map(ask))).toEqual(new Set(["start"]));
  });
});

test("memoized does not keep an answer that rests on a guess", () => {
  const [model, key] = [newModel(), {}];
  const next = memoized((model, key) => Math.min(count(model, key) + 1, 3));
  const count = query({ seed: 0 }, (model, key) => next(model, key));
  expect([count(model, key), next(model, key)]).toEqual([3, 3]);
});

test("the facts of a tree serve each check that reads it", () => {
  const [compute, key, treeFacts] = [vi.fn(() => true), {}, []];
  const [fact, ask] = [perTree(compute), memoizedPerTree(compute)];
  const models = [treeFacts, treeFacts, []].map((facts) => Object.assign(newModel(), { treeFacts: facts }));
  const callsAfter = (model) => (fact(model), ask(model, key), compute.mock.calls.length);
  expect(models.map(callsAfter)).toEqual([2, 2, 4]);
});

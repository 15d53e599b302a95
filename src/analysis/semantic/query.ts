// Remembers the answers to questions about a file, and settles those that depend on themselves
// (`total = total + x`, recursive functions) by asking again until no answer changes.

import type { Model } from "./semantic-model.js";

export interface QueryOptions<Value> {
  /** The first guess for a question that is still being answered. */
  seed: Value;
  /** The answer that claims nothing, for when the guesses do not settle. The seed by default. */
  cautious?: Value;
  same?: (a: Value, b: Value) => boolean;
}

interface Question<Key, Value> {
  number: number;
  seed: Value;
  cautious: Value;
  same(a: Value, b: Value): boolean;
  compute(model: Model, key: Key): Value;
}

interface Entry<Key = object, Value = unknown> {
  question: Question<Key, Value>;
  model: Model;
  key: Key;
  value: Value;
  /** A provisional answer rests on a guess; a stale one is from the round before; a postponed one waits for a deeper one. */
  state: "running" | "provisional" | "stale" | "postponed" | "done";
  /** The order in which questions were opened. For a provisional one, the earliest that it rests on. */
  order: number;
  consulted: boolean;
}

const MAX_ROUNDS = 5;
/** Keeps a chain of thousands of assignments or calls from overflowing the stack. */
const MAX_DEPTH = 120;
/** Later than any question, and still a small integer to V8. */
const NO_GUESS = 2 ** 30 - 1;

/** Stands for the answer `undefined`, so that one look-up tells it from no answer. */
const NOTHING = Symbol();

/** Unwinds the stack, so that a question that lies too deep is answered first. */
class TooDeep extends Error {
  constructor(readonly entry: Entry) {
    super();
  }
}

let questionCount = 0;

export class QueryStore {
  /** By the number of the question. */
  private readonly tables = new Array<Map<object, unknown> | undefined>(questionCount).fill(undefined);
  private readonly provisional: Entry[] = [];
  private opened = 0;
  private readonly running: Entry[] = [];
  private earliest = NO_GUESS;
  private guessChanged = false;

  private tableOf<Value>(question: number): Map<object, Value> {
    return (this.tables[question] ??= new Map()) as Map<object, Value>;
  }

  answer<Key extends object, Value>(question: Question<Key, Value>, model: Model, key: Key): Value {
    const table = this.tableOf<Entry<Key, Value>>(question.number);
    let entry = table.get(key);
    if (entry === undefined) {
      const { seed: value } = question;
      entry = { question, model: model.of(key), key, value, state: "stale", order: 0, consulted: false };
      table.set(key, entry);
    }
    if (entry.state === "done") return entry.value;
    if (entry.state === "stale") {
      if (this.running.length >= MAX_DEPTH) throw new TooDeep(entry as Entry);
      if (this.running.length > 0) this.solve(entry as Entry);
      else this.solveDeepestFirst(entry as Entry);
    } else if (entry.state === "postponed") {
      // A cycle that is longer than the stack is deep.
      return question.cautious;
    } else {
      entry.consulted = true;
      this.earliest = Math.min(this.earliest, entry.order);
    }
    return entry.value;
  }

  /** An answer that rests on a guess is not kept. */
  recall<Key extends object, Value>(
    number: number,
    compute: Query<Key, Value>,
    model: Model,
    key: Key,
  ): Value {
    const table = this.tableOf<Value | typeof NOTHING>(number);
    const known = table.get(key);
    if (known !== undefined) return (known === NOTHING ? undefined : known) as Value;
    const { earliest } = this;
    this.earliest = NO_GUESS;
    const value = compute(model.of(key), key);
    if (this.earliest === NO_GUESS) table.set(key, value === undefined ? NOTHING : value);
    if (earliest < this.earliest) this.earliest = earliest;
    return value;
  }

  private solveDeepestFirst(entry: Entry): void {
    let waiting: Entry[] | undefined;
    for (let next: Entry | undefined = entry; next; next = waiting?.pop()) {
      try {
        this.solve(next);
      } catch (error) {
        for (const open of [...this.running.splice(0), ...this.provisional.splice(0)]) open.state = "stale";
        this.earliest = NO_GUESS;
        if (!(error instanceof TooDeep)) throw error;
        next.state = "postponed";
        (waiting ??= []).push(next, error.entry);
      }
    }
  }

  private solve(entry: Entry): void {
    const { earliest, guessChanged } = this;
    const mark = this.provisional.length;
    entry.order = this.opened++;
    for (let round = 1; entry.state !== "done"; round++) {
      const settled = this.attempt(entry);
      if (this.earliest < entry.order) {
        entry.state = "provisional";
        entry.order = this.earliest;
        this.provisional.push(entry);
        this.earliest = Math.min(earliest, this.earliest);
        this.guessChanged ||= guessChanged;
        return;
      }
      if (settled && this.provisional.length === mark) {
        entry.state = "done";
        break;
      }
      for (const member of [entry, ...this.provisional.splice(mark)]) {
        member.state = settled || round === MAX_ROUNDS ? "done" : "stale";
        if (!settled && round === MAX_ROUNDS) member.value = member.question.cautious;
      }
    }
    this.earliest = earliest;
    this.guessChanged = guessChanged;
  }

  /** Whether every guess that this attempt used turned out right. */
  private attempt(entry: Entry): boolean {
    const { question } = entry;
    this.earliest = NO_GUESS;
    this.guessChanged = false;
    entry.state = "running";
    entry.consulted = false;
    this.running.push(entry);
    const value = question.compute(entry.model, entry.key);
    this.running.pop();
    if (entry.consulted && !question.same(value, entry.value)) this.guessChanged = true;
    entry.value = value;
    return !this.guessChanged;
  }
}

export type Query<Key, Value> = (model: Model, key: Key) => Value;

/** A remembered question that may depend on itself. */
export function query<Key extends object, Value>(
  options: QueryOptions<Value>,
  compute: Query<Key, Value>,
): Query<Key, Value> {
  const { seed, same = Object.is } = options;
  const cautious = "cautious" in options ? (options.cautious as Value) : seed;
  const question = { number: questionCount++, seed, cautious, same, compute };
  return (model, key) => model.queries.answer(question, model, key);
}

/** A cheaper form, for a question that depends on itself only through a `query`, if at all. */
export function memoized<Key extends object, Value>(compute: Query<Key, Value>): Query<Key, Value> {
  const number = questionCount++;
  return (model, key) => model.queries.recall(number, compute, model, key);
}

/** A remembered fact about the whole file. It is never `undefined`. */
export function perFile<Value>(compute: (model: Model) => Value): (model: Model) => Value {
  const number = questionCount++;
  return (model) => (model.singles[number] ??= compute(model)) as Value;
}

let treeFactCount = 0;

/** The same, for a fact that needs no other file. It serves every check that reads this tree. */
export function perTree<Value>(compute: (model: Model) => Value): (model: Model) => Value {
  const number = treeFactCount++;
  return (model) => (model.treeFacts[number] ??= compute(model)) as Value;
}

/** Likewise `memoized`, for a question that needs no other file. */
export function memoizedPerTree<Key extends object, Value extends object | boolean>(
  compute: Query<Key, Value>,
): Query<Key, Value> {
  const answers = perTree(() => new Map<Key, Value>());
  return memoized((model: Model, key: Key): Value => {
    let value = answers(model).get(key);
    if (value === undefined) answers(model).set(key, (value = compute(model, key)));
    return value;
  });
}

export function sameLength(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length;
}

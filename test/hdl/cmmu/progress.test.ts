/** Each forward-progress mechanism beats an adversary that wins for ever without it. */

import { expect, test } from "vitest";
import { type Mechanism, play } from "./play.js";
import * as steps from "./steps.js";

const { block, flush, from, HOLDING, home, interrupt, load, prefetch, range, store, wait } = steps;

const ROUNDS = 20;

interface Contest {
  readonly threat: string;
  readonly mechanism: Mechanism;
  /** Off in both runs, since it would hide the lack of the other. */
  readonly masking?: Mechanism[];
  readonly opening?: steps.Step[];
  /** It leaves everything as it found it, unless `goal` happens. */
  readonly round: (number: number) => steps.Step[];
  readonly goal: string;
}

const crowd = range(5).map((i) => `C${i}`);
const dirty = (line: string) => [store(line, 1, HOLDING), home("writeData", line)];

const CONTESTS: Contest[] = [
  {
    threat: "an invalidation takes the line before its context returns",
    mechanism: "thrashWait",
    round: () => [load("A"), home("readData", "A", 7), home("invalidateRead", "A")],
    goal: "got 7",
  },
  {
    threat: "other contexts' lines push the line out",
    mechanism: "protection",
    masking: ["thrashWait"],
    round: () => [
      load("A"),
      home("readData", "A", 7),
      ...crowd.slice(1).map(prefetch),
      ...crowd.slice(1).flatMap((line) => [home("readData", line), flush(line)]),
    ],
    goal: "got 7",
  },
  {
    threat: "an invalidation takes the line during an interrupt",
    mechanism: "lock",
    round: () => [
      load("A", HOLDING),
      interrupt(),
      home("readData", "A", 7),
      home("invalidateRead", "A"),
    ],
    goal: "got 7",
  },
  {
    threat: "an interrupted access is never retried",
    mechanism: "timer",
    opening: [load("A", HOLDING), interrupt(), home("readData", "A"), home("invalidateRead", "A")],
    round: () => [wait(1000)],
    goal: "ack A",
  },
  {
    threat: "a stalled access needs a handler to run",
    mechanism: "abort",
    opening: [steps.wudir("keep", { mode: "trapAlways" }), load("H")],
    round: () => [steps.interruptible()],
    goal: "accessAborted",
  },
  {
    threat: "a private miss meets a dirty line, with the buffers and the network full",
    mechanism: "uncachedFill",
    opening: [
      store("P", 7),
      ...["C0", "C1", "C2", "C3", "A"].flatMap(dirty),
      block("request", "return"),
      ...range(12, 4).map((i) => prefetch(`C${i}`)),
      ...range(3, 13).map((i) => home("invalidateRead", `C${i}`)),
    ],
    round: () => [load("P")],
    goal: "got 7",
  },
  {
    threat: "unused prefetches fill the buffers",
    mechanism: "collection",
    opening: crowd.flatMap((line) => [prefetch(line), home("readData", line)]),
    round: () => [load("A")],
    goal: "read A",
  },
  {
    threat: "unanswered requests fill the buffers, and their home waits for an answer",
    mechanism: "lastBuffer",
    opening: [
      ...dirty("A"),
      ...range(16).map((i) => prefetch(`C${i}`)),
      home("invalidateWrite", "A"),
    ],
    round: () => [wait(100)],
    goal: "update A = 1",
  },
  {
    threat: "two writers keep a line in transit whenever a third asks",
    mechanism: "reservation",
    opening: [from(2, "write")],
    round: (age) => [
      from(3 - (age % 2), "write"),
      from(1, "write", "H", { age }),
      from(2 + (age % 2), "update"),
    ],
    goal: "writeData to 1 = 0",
  },
];

test.for(CONTESTS)("$mechanism: $threat", async (contest) => {
  const { mechanism, masking = [], opening = [], round, goal } = contest;
  const script = [...opening, ...range(ROUNDS).flatMap(round)];
  // Once it has lost, the adversary's packets make no sense, so assertions may fail after the goal.
  expect((await play(script, masking)).events.flat()).toContain(goal);

  const { events, failedAssertions } = await play(script, [...masking, mechanism]);
  expect(failedAssertions).toEqual([]);
  expect(events.flat()).not.toContain(goal);
});

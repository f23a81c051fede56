/** Directed tests of a cache, with the script as its homes. */

import { expect, test } from "vitest";
import { RESERVING_AGE } from "../../../hdl/cmmu/protocol/packets.js";
import { ASI, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import { expectScript, type Line, play } from "./play.js";
import * as steps from "./steps.js";

const { block, flush, from, HOLDING, home, interrupt, interruptible, load, message } = steps;
const { prefetch, prefetchWrite, range, store } = steps;
const { modify, trap } = SYNCHRONISING;

/** The script that leaves a line in the cache, read-only or dirty. */
const reading = (line: string, data: number): Line[] => [
  [load(line, HOLDING), `read ${line}`],
  [home("readData", line, data), `got ${data}`],
];
const writing = (line: string, data: number): Line[] => [
  [store(line, data, HOLDING), `write ${line}`],
  [home("writeData", line), "done"],
];
/** A held access is given up for an interrupt, and keeps its lock. */
const locking = (access: steps.Step, request: string): Line[] => [
  [access, request],
  [interrupt(), "accessAborted"],
];

const PEEK = { asi: ASI.synchronising, ...HOLDING };

// prettier-ignore
const FLAVOURS = [
  { name: "ld", stores: false, asi: ASI.supervisorData },
  { name: "st", stores: true, asi: ASI.supervisorData, leaves: "full" },
  { name: "ldn", stores: false, asi: ASI.synchronising },
  { name: "stn", stores: true, asi: ASI.synchronising },
  { name: "lden", stores: false, asi: ASI.synchronising + modify, leaves: "empty" },
  { name: "stfn", stores: true, asi: ASI.synchronising + modify, leaves: "full" },
  { name: "ldt", stores: false, asi: ASI.synchronising + trap, trapsIf: "empty" },
  { name: "stt", stores: true, asi: ASI.synchronising + trap, trapsIf: "full" },
  { name: "ldet", stores: false, asi: ASI.synchronising + modify + trap, trapsIf: "empty", leaves: "empty" },
  { name: "stft", stores: true, asi: ASI.synchronising + modify + trap, trapsIf: "full", leaves: "full" },
];

test.for(FLAVOURS)("$name, full or empty, wherever its line is", async (flavour) => {
  const { stores, asi, trapsIf, leaves } = flavour;
  for (const bit of ["full", "empty"]) {
    const empty = Number(bit === "empty");
    const options = { asi, ...HOLDING };
    const access = (line: string) => (stores ? store(line, 9, options) : load(line, options));
    const traps = trapsIf === bit;
    const result = traps ? "fullEmpty" : asi === ASI.supervisorData ? "got 7" : `got 7 ${bit}`;
    const after = traps ? `got 7 ${bit}` : `got ${stores ? 9 : 7} ${leaves ?? bit}`;
    const request = stores || leaves ? "write" : "read";
    const buffered = (line: string): Line[] => [
      [prefetchWrite(line), "done", `write ${line}`],
      [home("writeData", line, 7, empty)],
    ];
    await expectScript(
      // A remote miss
      [access("A"), `${request} A`],
      [home(`${request}Data`, "A", 7, empty), result],
      [load("A", PEEK), after],
      // A buffer hit
      ...buffered("B"),
      [access("B"), result],
      [load("B", PEEK), after],
      // A hit
      ...buffered("C0"),
      [load("C0"), "got 7"],
      [access("C0"), result],
      [load("C0", PEEK), after],
      // A local miss
      [from(3, "write"), "writeData to 3 = 0"],
      [from(3, "update", "H", { data: 7, empty })],
      [access("H"), result],
      [load("H", PEEK), after],
    );
  }
});

test.for([
  ["read", "invalidateRead", load("A")],
  ["write", "invalidateWrite", store("A", 9)],
] as const)("an invalidation overtakes the data of a %s", async ([request, invalidation, access]) =>
  expectScript(
    [access, `${request} A`, "remoteMiss"],
    [home(invalidation, "A")],
    [home(`${request}Data`, "A", 7), "ack A"],
  ),
);

test("a stalled access uses the data that an invalidation overtook", () =>
  expectScript(
    [load("A", HOLDING), "read A"],
    [home("invalidateRead", "A")],
    [home("readData", "A", 7), "got 7", "ack A"],
    [store("A", 9, HOLDING), "write A"],
    [home("invalidateWrite", "A")],
    [home("writeData", "A", 7), "done", "update A = 9"],
  ));

test("a refusal settles the invalidation of a copy dropped earlier, once", () =>
  expectScript(
    ...reading("A", 7),
    [flush("A"), "done"],
    [load("A", HOLDING), "read A"],
    [home("invalidateRead", "A")],
    [home("busy", "A"), "ack A", "read A"],
    [home("busy", "A"), "read A"],
    [home("readData", "A", 8), "got 8"],
  ));

test("a request that keeps being refused is retried on a beat of 32 cycles", async () => {
  const phases = async (age: number) => {
    const flits = from(1, "busy", "A", { age }).slice(0, -1);
    const round = [...flits.map((row) => [row]), ...range(50).map(() => steps.wait(1))];
    const { events } = await play([load("A"), ...round, ...round, ...round]);
    const retries = events
      .flatMap((each, cycle) => (each.includes("read A") ? [cycle] : []))
      .slice(1);
    expect(retries).toHaveLength(3);
    return new Set(retries.map((cycle) => cycle % 32)).size;
  };
  expect(await phases(RESERVING_AGE - 1)).toBe(3);
  expect(await phases(RESERVING_AGE)).toBe(1);
});

test("an invalidation that crossed an update is not answered", () =>
  expectScript(
    ...writing("A", 7),
    [flush("A"), "done", "update A = 7"],
    [home("invalidateWrite", "A")],
    [store("A", 8, HOLDING), "write A"],
    [home("invalidateWrite", "A")],
    [home("busy", "A"), "write A"],
    [home("writeData", "A", 7), "done"],
    // One that is later still takes the new copy, which loses nothing.
    [home("invalidateWrite", "A"), "update A = 8"],
  ));

test("an upgrade first answers the invalidation that its lock put off", () =>
  expectScript(
    ...locking(load("A", HOLDING), "read A"),
    [home("readData", "A", 7)],
    [home("invalidateRead", "A")],
    [store("A", 9, { ...HOLDING, context: 1 }), "ack A", "write A"],
    [home("writeData", "A", 8), "got 8"],
    [load("A"), "got 9"],
  ));

test("a write prefetch leaves no read-only copy behind when it is collected", () =>
  expectScript(
    ...reading("A", 7),
    [prefetchWrite("A"), "done", "write A"],
    [home("writeData", "A", 7)],
    ...range(3).map((i): Line => [prefetch(`C${i}`), "done", `read C${i}`]),
    [prefetch("C3"), "done", "read C3", "ack A"],
    ...reading("A", 8),
  ));

test("a stalled node answers for the line that another stalled node wants", () =>
  expectScript(
    ...writing("A", 7),
    [store("B", 8, HOLDING), "write B"],
    [home("invalidateWrite", "A"), "update A = 7"],
    [home("writeData", "B"), "done"],
  ));

test("a refusal is not thrashing, but a line that another context had to ask for again is", () =>
  expectScript(
    [load("A"), "read A", "remoteMiss"],
    [home("busy", "A"), "read A"],
    [load("A"), "remoteMiss"],
    [home("readData", "A", 7)],
    [home("invalidateRead", "A"), "ack A"],
    [load("A", { context: 1 }), "read A", "remoteMiss"],
    [load("A")],
    [home("readData", "A", 8), "got 8"],
  ));

test("a reply passes a jammed message, whose interrupt gives up the held access", () =>
  expectScript(
    [steps.set("interruptsEnabled", 0xff), "done"],
    [load("A", { ...HOLDING, operation: "swap", data: 9 }), "write A"],
    [interruptible()],
    [message(100)],
    [interruptible(), "accessAborted"],
    [home("writeData", "A", 7)],
    [load("A", { ...HOLDING, operation: "swap", data: 9 }), "got 7"],
    [load("A"), "got 9"],
  ));

test("a directory trap gives up a held access, which then completes once", () =>
  expectScript(
    [steps.wudir("keep", { mode: "trapAlways" }), "done"],
    [load("A", { ...HOLDING, operation: "swap", data: 9 }), "write A"],
    [interruptible()],
    [from(3, "read")],
    [interruptible(), "accessAborted"],
    [home("writeData", "A", 7)],
    [home("invalidateWrite", "A")],
    [steps.wudir("resumeRead", { node: 3, mode: "normal" }), "done", "readData to 3 = 0"],
    [load("A", { ...HOLDING, operation: "swap", data: 9 }), "got 7", "update A = 9"],
  ));

test("four contexts share one request, and a flush sends its data straight home", () =>
  expectScript(
    [store("A", 9), "write A", "remoteMiss"],
    ...range(3, 1).map((context): Line => [load("A", { context }), "remoteMiss"]),
    [flush("A"), "done"],
    [home("writeData", "A", 7), "ack A"],
  ));

test("two lines that want one place take turns without the network", () =>
  expectScript(
    ...writing("A", 7),
    ...reading("B", 8),
    ...range(4).flatMap((): Line[] => [
      [load("A"), "got 7"],
      [load("B"), "got 8"],
    ]),
  ));

test("an invalidation is answered while requests cannot leave", () =>
  expectScript(
    ...writing("A", 7),
    [block("request")],
    [load("B"), "remoteMiss"],
    [home("invalidateWrite", "A"), "update A = 7"],
    [block(), "read B"],
  ));

test.for([
  ["data that nobody asked for", "cache", [home("readData", "A")]],
  ["a refusal that nobody asked for", "cache", [home("busy", "A")]],
  ["the wrong data", "cache", [load("A"), home("writeData", "A")]],
  [
    "INVR for an owner",
    "cache",
    [...writing("A", 7).map(([step]) => step), home("invalidateRead", "A")],
  ],
  ["a second INVR", "cache", [load("A"), home("invalidateRead", "A"), home("invalidateRead", "A")]],
  ["a return for an uncached line", "home", [from(3, "ack")]],
  ["a return from a stranger", "home", [from(3, "write"), from(4, "update")]],
] as const)("%s fails an assertion", async ([, table, script]) => {
  const { failedAssertions } = await play([...script]);
  expect(failedAssertions.join()).toContain(`the ${table} table has no row`);
});

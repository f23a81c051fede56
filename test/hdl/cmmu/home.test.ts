/** Directed tests of a home, with the script as the other caches and as the LimitLESS handler. */

import { test } from "vitest";
import { ASI, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import { DIRECTORY_TRAP_KINDS } from "../../../hdl/defs/directory.js";
import { expectScript, type Line } from "./play.js";
import * as steps from "./steps.js";

const { block, flush, from, get, interruptible, LINES, load, range, rldir, set, store, wudir } =
  steps;

const readers = (nodes: number[]) =>
  nodes.map((node): Line => [from(node, "read"), `readData to ${node} = 0`]);
const invalidations = (nodes: number[]) => nodes.map((node) => `invalidateRead to ${node}`);
/** Only the last answer brings the grant. */
const answers = (nodes: number[], grant: string) =>
  nodes.map((node): Line =>
    node === nodes.at(-1) ? [from(node, "ack"), grant] : [from(node, "ack")],
  );

const NO_TRAP: Line = [get("directoryTrap"), "got 0"];
const takes = (kind: (typeof DIRECTORY_TRAP_KINDS)[number], node: number): Line[] => [
  [get("directoryTrap"), `got ${LINES.H + DIRECTORY_TRAP_KINDS.indexOf(kind)}`],
  [get("directoryTrapNode"), `got ${node}`],
];

test("an emptying load invalidates the sharers, and its bit survives the way home", () =>
  expectScript(
    ...readers([1, 2]),
    [load("H", { asi: ASI.synchronising + SYNCHRONISING.modify }), ...invalidations([1, 2])],
    ...answers([1, 2], "got 0 full"),
    [flush("H"), "done"],
    [from(3, "read"), "readData to 3 = 0 empty"],
  ));

test("an owner's request that overtakes its update is refused", () =>
  expectScript(
    [from(1, "write"), "writeData to 1 = 0"],
    [from(1, "read"), "busy to 1"],
    [from(2, "read"), "invalidateWrite to 1"],
    [from(1, "update", "H", { data: 7 }), "readData to 2 = 7"],
    [from(1, "read"), "readData to 1 = 7"],
  ));

test("two sharers upgrade together, and both complete", () =>
  expectScript(
    ...readers([1, 2]),
    [from(1, "write"), "invalidateRead to 2"],
    [from(2, "write"), "busy to 2"],
    [from(2, "ack"), "writeData to 1 = 0"],
    [from(2, "write"), "invalidateWrite to 1"],
    [from(1, "update", "H", { data: 7 }), "writeData to 2 = 7"],
  ));

test("five readers and the home fit, and the sixth has its data before the handler runs", () =>
  expectScript(
    [load("H"), "got 0"],
    ...readers(range(5, 1)),
    NO_TRAP,
    ...readers([6]),
    ...takes("firstOverflow", 6),
    NO_TRAP,
  ));

test.for([
  ["remote", 1, [[from(1, "write")]], ["writeData to 1 = 0"]],
  ["local", 0, [[store("H", 9)], [interruptible(), "accessAborted"]], []],
] as [string, number, Line[], string[]][])(
  "a %s write waits behind the overflows that name its other readers",
  ([, writer, write, grant]) => {
    const others = range(7, 1).filter((node) => node !== writer);
    return expectScript(
      ...readers(range(7, 1)),
      ...write,
      ...takes("firstOverflow", 6),
      [rldir(), "done"],
      ...range(5).map((i): Line => [get("directoryPointer", i), `got ${5 - i}`]),
      [wudir("forget"), "done"],
      // The line is still in Write-In-Progress.
      [from(2, "read"), "busy to 2"],
      ...takes("overflow", 7),
      ...takes("write", writer),
      [wudir("collect", { mode: "normal", node: writer, acks: others.length }), "done"],
      ...others.map((node): Line => [
        set("directoryLaunch", node),
        "done",
        ...invalidations([node]),
      ]),
      ...others.slice(1).map((node): Line => [from(node, "ack")]),
      [from(others[0], "ack"), ...grant],
      writer === 0 ? [store("H", 9), "done"] : [from(2, "read"), "invalidateWrite to 1"],
    );
  },
);

test("between rldir and wudir requests are refused, and an update is not lost", () =>
  expectScript(
    [from(1, "write"), "writeData to 1 = 0"],
    [rldir(), "done"],
    [from(2, "read"), "busy to 2"],
    [from(1, "update", "H", { data: 7 })],
    [load("P"), "got 0"],
    [wudir("keep"), "done"],
    [from(2, "read"), "readData to 2 = 7"],
  ));

test("a local line in Trap-Always is fetched through software, and goes home without", () =>
  expectScript(
    [wudir("keep", { mode: "trapAlways" }), "done"],
    [store("H", 7)],
    [interruptible(), "accessAborted"],
    ...takes("write", 0),
    [wudir("resumeWrite", { mode: "trapAlways" }), "done"],
    [store("H", 7), "done"],
    [flush("H"), "done"],
    NO_TRAP,
    [from(1, "read")],
    ...takes("read", 1),
    [wudir("resumeRead", { mode: "trapAlways", node: 1 }), "done", "readData to 1 = 7"],
  ));

test.for(range(5, 1))("hardware alone serves a write after %i readers", (count) =>
  expectScript(
    ...readers(range(count, 1)),
    [from(7, "write"), ...invalidations(range(count, 1))],
    ...answers(range(count, 1), "writeData to 7 = 0"),
    NO_TRAP,
  ),
);

test("returns are taken while invalidations cannot leave", () =>
  expectScript(
    [from(1, "write"), "writeData to 1 = 0"],
    [block("invalidation")],
    [from(2, "read")],
    [from(1, "update", "H", { data: 7 }), "readData to 2 = 7"],
    [block(), "invalidateWrite to 1"],
  ));

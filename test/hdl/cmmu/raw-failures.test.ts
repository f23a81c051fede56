/** The ways in which RAW's software directory failed (Ramaswamy 2005, chapter 3), put to our CMMU. */

import { test } from "vitest";
import { expectScript } from "./play.js";
import { block, from, HOLDING, home, interrupt, load, store } from "./steps.js";

test("a home whose invalidations are stuck still takes a write-back", () =>
  expectScript(
    [from(3, "write"), "writeData to 3 = 0"],
    [block("invalidation")],
    [from(4, "read")],
    [from(3, "update", "H", { data: 7 }), "readData to 4 = 7"],
    [block(), "invalidateWrite to 3"],
  ));

test("an owner that is recalled does not stay a reader", () =>
  expectScript(
    [from(3, "write"), "writeData to 3 = 0"],
    [from(4, "read"), "invalidateWrite to 3"],
    [from(3, "update", "H", { data: 7 }), "readData to 4 = 7"],
    [from(5, "write"), "invalidateRead to 4"],
    [from(4, "ack"), "writeData to 5 = 7"],
  ));

test("a stalled node gives up the line that its own line's owner is stalled for", () =>
  expectScript(
    [store("A", 9, HOLDING), "write A"],
    [home("writeData", "A"), "done"],
    [load("C0", HOLDING), "read C0"],
    [home("invalidateWrite", "A"), "update A = 9"],
    [home("readData", "C0", 7), "got 7"],
  ));

test("a replayed access sends no second request, and so gets one reply", () =>
  expectScript(
    [load("A", HOLDING), "read A"],
    [interrupt(), "accessAborted"],
    [load("A", HOLDING)],
    [home("readData", "A", 7), "got 7"],
  ));

test("a store that was given up has written nothing", () =>
  expectScript(
    [store("A", 9, HOLDING), "write A"],
    [interrupt(), "accessAborted"],
    [home("writeData", "A", 7)],
    [load("A", HOLDING), "got 7"],
    [home("invalidateWrite", "A"), "ack A"],
  ));

test("an invalidation does not destroy a store that is waiting for its line", () =>
  expectScript(
    [load("A", HOLDING), "read A"],
    [home("readData", "A", 7), "got 7"],
    [store("A", 9, HOLDING), "write A"],
    [home("invalidateRead", "A"), "ack A"],
    [home("writeData", "A", 8), "done"],
    [home("invalidateWrite", "A"), "update A = 9"],
  ));

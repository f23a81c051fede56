/** The rules of the transaction buffers, as docs/memory.md gives them. */

import { CHANNELS } from "../../../../hdl/defs/network.js";
import { upTo } from "../../words.js";
import type { Rig } from "./rig.js";

/** Enough lines to overflow one set, however many ways it has. */
export const CROWD = 5;

/** A flush sends a line home from wherever it is, and only what the home must hear. */
export function flushes(rig: Rig): void {
  const line = rig.remote();
  rig.writing(line, 5);
  rig.access(line, { data: 5 }, { hits: true });
  rig.flush(line);
  rig.expect("update", line, { first: 5, detail: 0 });
  for (const arrives of ["before", "after", "and is used"]) {
    rig.prefetch(line, "write");
    rig.expect("write", line);
    if (arrives === "after") rig.flush(line);
    rig.send("writeData", line, { first: 3 });
    if (arrives !== "after") rig.quiet();
    if (arrives === "and is used") rig.access(line, {}, { data: 3 });
    if (arrives !== "after") rig.flush(line);
    rig.expect("ack", line);
  }
  // A line that is on its way is not asked for again.
  rig.prefetch(line, "write");
  rig.expect("write", line);
  for (const kind of ["read", "write"] as const) rig.prefetch(line, kind);
  rig.access(line, { data: 3, switches: true }, { trap: "remoteMiss" });
  rig.send("writeData", line, { first: 3 });
  rig.access(line, { data: 3 });
  rig.flush(line);
  rig.expect("update", line, { first: 3 });

  rig.prefetch(line);
  rig.expect("read", line);
  rig.flush(line);
  rig.send("readData", line, { first: 2 });
  rig.quiet();
  rig.prefetch(line);
  rig.flush(line);
  rig.quiet();
  rig.reading(line, 4);
  rig.prefetch(line);
  rig.send("invalidateWrite", line);
  rig.quiet();
  rig.access(line, {}, { data: 4, hits: true });
  rig.flush(line);
}

/** Lines that want one set take turns without the network. */
export function victims(rig: Rig): void {
  const lines = rig.remoteLines(Math.min(CROWD, rig.machine.cmmu.transactionBuffers - 2), true);
  lines.forEach((line, i) => rig.writing(line, 100 * i));
  rig.counting({ remoteMisses: 0, dataAccesses: 2 * lines.length }, () => {
    for (const round of upTo(2)) {
      lines.forEach((line, i) => rig.access(line, { switches: round === 0 }, { data: 100 * i }));
    }
  });
  lines.forEach((line, i) => rig.access(line, { data: 100 * i }));
  // A private line pushes one out too.
  rig.access(0, { data: 1 });
  lines.forEach((line, i) => {
    rig.send("invalidateWrite", line);
    rig.expect("update", line, { first: 100 * i });
  });
}

/** Requests take all buffers but one, which answers an invalidation. Unused lines are collected. */
export function fullBuffers(rig: Rig): void {
  const room = rig.machine.cmmu.transactionBuffers - 1;
  const [dirty, awaited, extra, ...lines] = rig.remoteLines(room + 2, false);
  if (lines.length < room - 1) return;
  const context = rig.machine.cpu.contexts - 1;
  rig.writing(dirty, 1);
  rig.access(awaited, { context, switches: true }, { trap: "remoteMiss" });
  rig.expect("read", awaited);
  for (const line of lines) {
    rig.prefetch(line, "write");
    rig.expect("write", line);
  }
  rig.prefetch(extra);
  rig.quiet();
  rig.send("invalidateWrite", dirty);
  rig.expect("update", dirty, { first: 1 });

  // The line that a context waits for stays, and the other is collected.
  rig.send("readData", awaited, { first: 9 });
  rig.quiet();
  rig.send("writeData", lines[0]);
  rig.expect("ack", lines[0]);
  for (const line of lines.slice(1)) rig.send("writeData", line);
  rig.quiet();

  // A read-only line is collected silently.
  rig.prefetch(extra);
  rig.expect("read", extra);
  if (lines.length > 1) rig.expect("ack");
  rig.send("readData", extra);
  rig.access(awaited, { context }, { data: 9 });
  for (const line of [awaited, extra]) rig.flush(line);
  for (const line of lines) rig.flush(line);
  for (let left = lines.length - 2; left > 0; left--) {
    rig.expect("ack");
  }
}

/** With the buffers and the network full, private memory is still served. */
export function jammed(rig: Rig): void {
  const { t, placed } = rig;
  const buffers = rig.machine.cmmu.transactionBuffers;
  const crowd = rig.remoteLines(Math.min(CROWD, buffers - 1), true);
  const others = rig.remoteLines(buffers + 2, false);
  const invalidations = [
    ...others.map((line) => rig.head("invalidateRead", line)),
    ...crowd.map((line) => rig.head("invalidateWrite", line)),
  ];
  const patience = { timeout: 100 * rig.settling, strict: false };
  const processor = (): void => {
    rig.t.tick(8 * others.length);
    for (const data of [70, 71]) {
      rig.access(0, {}, { data });
      rig.access(0, { data: data + 1 });
    }
    rig.t.set(rig.stalls, true);
    for (const i of upTo(4)) rig.access(0, { operation: "swap", data: 73 + i }, { data: 72 + i });
    rig.t.set(rig.stalls, false);
    rig.t.set(rig.blocked, 0);
  };
  rig.access(0, { data: 70 });
  crowd.forEach((line, i) => rig.writing(line, 100 * i));
  t.set(rig.blocked, 1 << CHANNELS.indexOf("return"));
  t.tick();
  // Collection may send some of the crowd home meanwhile, so the returns are only counted.
  t.parallel(
    (thread) => rig.on(thread, processor),
    (homes) => homes.send(placed.toCmmu.invalidation, invalidations, patience),
    (homes) =>
      homes.receive(
        placed.fromCmmu.return,
        invalidations.map(() => ({})),
        patience,
      ),
  );
  rig.access(0, {}, { data: 76 });
}

/** With a request in every buffer at once, each meets every packet that may come to one. */
export function everyBuffer(rig: Rig): void {
  const room = rig.machine.cmmu.transactionBuffers - 1;
  const lines = rig.remoteLines(room, false);
  if (lines.length < room) return;
  const ask = (line: number, kind: "read" | "write"): void => {
    rig.prefetch(line, kind);
    rig.expect(kind, line);
  };
  for (const line of lines) ask(line, "read");
  for (const line of lines) {
    rig.send("invalidateRead", line);
    rig.send("busy", line, { detail: 1 });
    rig.expect("ack", line);
    rig.expect("read", line, { detail: 1 });
  }
  // The buffer that the data frees is the only one for the next request.
  for (const line of lines) {
    rig.send("invalidateRead", line);
    rig.send("readData", line);
    rig.expect("ack", line);
    ask(line, "write");
    rig.send("invalidateRead", line);
    rig.expect("ack", line);
  }
  // With no other line to collect, each goes home as it comes.
  for (const line of lines) {
    rig.send("writeData", line);
    rig.expect("ack", line);
    ask(line, "read");
  }
  for (const line of lines) {
    rig.send("readData", line);
    rig.t.tick(rig.settling + lines.length);
    ask(line, "write");
  }
  for (const line of lines) {
    rig.flush(line);
    rig.send("writeData", line);
    rig.expect("ack", line);
  }
}

/** What the cache does for a context that misses: switching, waking, thrashlock and the pace of retries. */

import { RESERVING_AGE } from "../../../../hdl/cmmu/protocol/packets.js";
import { ASI, SYNCHRONISING } from "../../../../hdl/defs/asi.js";
import { Word } from "../../../../hdl/defs/processor-ports.js";
import { Bool, indexWidth, reg, when } from "../../../../hdl/lang/index.js";
import type { Rig } from "./rig.js";

const LOCK_CYCLES = 4096;

/** Only the context that waits is woken. The line is then a buffer hit, and after that a hit. */
export function switching(rig: Rig, context: number): void {
  const line = rig.remote();
  const load = { context, switches: true };
  rig.expectWoken();
  rig.access(line, load, { trap: "remoteMiss" });
  rig.expect("read", line, { detail: 0 });
  rig.access(line, load, { trap: "remoteMiss" });
  rig.expectWoken([]);
  rig.send("readData", line, { first: 7 });
  rig.expectWoken([context]);
  rig.access(line, load, { data: 7 });
  rig.access(line, load, { data: 7, hits: true });
  rig.flush(line);
  rig.expectWoken([]);
}

/** A context that finds its line gone stalls for it, and keeps it until it has used it. */
export function thrashing(rig: Rig, context: number): void {
  const line = rig.remote();
  const load = { context, switches: true };
  rig.access(line, load, { trap: "remoteMiss" });
  rig.expect("read", line);
  rig.send("readData", line);
  rig.quiet();
  rig.send("invalidateRead", line);
  rig.expect("ack", line);
  rig.begin(line, load);
  rig.expect("read", line);
  rig.quiet(true);
  rig.interrupt();
  // A handler's private accesses leave the lock alone.
  rig.access(0, { context });
  rig.send("readData", line, { first: 8 });
  rig.send("invalidateRead", line);
  rig.quiet();
  rig.access(line, load, { data: 8 });
  rig.expect("ack", line);
}

/** After a full/empty fault, the context is woken when its line changes, and only then. */
export function watching(rig: Rig, context: number): void {
  const [line, other] = [rig.remote(), rig.remote(1)];
  rig.begin(line, {
    context,
    asi: ASI.synchronising + SYNCHRONISING.trap + SYNCHRONISING.hold,
    switches: true,
  });
  rig.expect("read", line);
  rig.send("readData", line, { detail: 1 });
  rig.end({ trap: "fullEmpty" });
  rig.expectWoken();
  rig.access(other % 1024, { context, data: 1 });
  rig.expectWoken([]);
  rig.send("invalidateRead", line);
  rig.expect("ack", line);
  rig.expectWoken([context]);
  rig.access(line % 1024, { context, data: 1 });
  rig.expectWoken([]);
}

/** A lock that no retry follows expires, but not while its access is still held. */
export function lockExpiry(rig: Rig): void {
  const line = rig.remote();
  rig.begin(line, { context: rig.machine.cpu.contexts - 1 });
  rig.expect("read", line);
  rig.send("invalidateRead", line);
  rig.quiet(true, 200 + rig.settling);
  rig.interrupt();
  rig.send("readData", line);
  rig.quiet(false, LOCK_CYCLES - 60);
  rig.t.tick(100);
  rig.t.expect(
    rig.placed.fromCmmu.return.valid,
    true,
    "the answer to an invalidation whose lock has expired",
  );
  rig.expect("ack", line);
  rig.reading(line, 1, rig.machine.cpu.contexts - 1);
  rig.flush(line);
}

/** A young request is retried at once, and an old one only on its node's beat. */
export function retries(rig: Rig): void {
  const { t } = rig;
  const { request } = rig.placed.fromCmmu;
  const line = rig.remote();
  const period = Math.max(32, 4 * 2 ** indexWidth(rig.machine.nodes));
  const [latest, gap] = [reg(Word, 0).named("lastRequest"), reg(Word, 0).named("betweenRequests")];
  const offBeat = gap.and(period - 1);
  const prompt = gap.lt(24);
  const offered = reg(Bool, 0);
  offered.set(request.valid);
  when(request.valid.and(offered.not()), () => {
    latest.set(t.cycle);
    gap.set(t.cycle.sub(latest));
  });
  const ages = [
    1,
    RESERVING_AGE - 1,
    RESERVING_AGE - 1,
    RESERVING_AGE,
    RESERVING_AGE,
    0x200,
    0x3ff,
  ];
  rig.counting({ retries: ages.length, remoteMisses: 1, thrashes: 0, bufferHits: 0 }, () => {
    rig.begin(line, { data: 1 });
    rig.expect("write", line);
    ages.forEach((detail, i) => {
      if (detail >= RESERVING_AGE) t.tick(3 * i);
      rig.send("busy", line, { detail });
      rig.expect("write", line, { detail });
      if (detail < RESERVING_AGE) t.expect(prompt, true, "the prompt retry of a young request");
      else if (ages[i - 1] >= RESERVING_AGE)
        t.expect(offBeat, 0, "how far a retry is off the beat");
    });
    rig.send("writeData", line);
    rig.end();
  });
  rig.flush(line);
  rig.expect("update", line);
}

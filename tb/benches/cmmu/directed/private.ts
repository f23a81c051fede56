/** Private memory, both caches' hits, and accesses that are refused. */

import { MAX_NODES, sliceBase, SLICE_BYTES, WORD_BYTES } from "../../../../hdl/defs/address-map.js";
import { ASI, SYNCHRONISING } from "../../../../hdl/defs/asi.js";
import { upTo } from "../../words.js";
import { CROWD } from "./buffers.js";
import type { Rig } from "./rig.js";

/** Private lines of one set, in a cache of this size. */
function crowd({ machine }: Rig, cacheKiB: number, offset: number): number[] {
  const count = Math.min(CROWD, Math.ceil(machine.memory.privateKiB / cacheKiB));
  return upTo(count).map((i) => offset + i * cacheKiB * 1024);
}

/** A line misses once and then hits, and comes back from memory after it has been pushed out. */
export function privateLines(rig: Rig): void {
  const lines = crowd(rig, rig.machine.cache.dataKiB, 4 * rig.placed.shape.bytes);
  const counts = {
    privateMisses: lines.length,
    dataAccesses: 3 * lines.length,
    localMisses: 0,
    bufferHits: 0,
  };
  rig.counting(counts, () => {
    for (const line of lines) {
      rig.access(line, {}, { data: 0, hits: false });
      rig.access(line, { data: line + 1, asi: ASI.userData }, { hits: true });
      rig.access(
        line,
        { asi: ASI.userInstruction + (line === lines[0] ? 0 : 1) },
        { data: line + 1, hits: true },
      );
    }
  });
  for (const line of lines) rig.access(line, {}, { data: line + 1 });
  const last = lines[lines.length - 1];
  rig.counting({ privateMisses: 0, dataAccesses: 1 }, () => {
    rig.flush(last);
    rig.prefetch(last);
    rig.prefetch(last + rig.placed.shape.bytes, "write");
    rig.access(last, {}, { data: last + 1, hits: true });
  });
}

/** No memory is there, or the ASI does not go with the address or the operation. */
export function refusals(rig: Rig): void {
  const { nodes, memory } = rig.machine;
  const refused = { trap: "dataAccess" } as const;
  const absent = [memory.privateKiB * 1024, 2 ** 30];
  if (nodes < MAX_NODES) absent.push(sliceBase(nodes), sliceBase(MAX_NODES - 1));
  if (memory.sharedKiB * 1024 < SLICE_BYTES) absent.push(sliceBase(0) + memory.sharedKiB * 1024);
  rig.access(0);
  rig.counting({ dataAccesses: 0, privateMisses: 0, localMisses: 0, remoteMisses: 0 }, () => {
    for (const address of absent) {
      rig.access(address, {}, refused);
      rig.flush(address);
      rig.prefetch(address);
    }
    for (const asi of [
      ASI.synchronising,
      ASI.synchronising + SYNCHRONISING.modify,
      ASI.storeAndEmpty,
    ]) {
      rig.access(0, { asi, data: 1 }, refused);
    }
    for (const asi of [
      0,
      ASI.userInstruction - 1,
      ASI.supervisorData + 1,
      ASI.storeAndEmpty,
      ASI.storeAndEmpty + 1,
      0xff,
    ]) {
      rig.access(rig.local(), { asi }, refused);
    }
    for (const asi of [ASI.prefetchRead, ASI.prefetchWrite])
      rig.access(rig.local(), { asi, data: 1 }, refused);
    rig.access(0, { asi: 0, operation: "flush" }, refused);
    rig.access(0xffc, { asi: ASI.io }, refused);
  });
  rig.access(memory.privateKiB * 1024 - WORD_BYTES, {}, { data: 0 });
  rig.access(sliceBase(rig.node) + memory.sharedKiB * 1024 - WORD_BYTES, {}, { data: 0 });
}

/** With `instruction` undefined, it must fault. */
export function fetch(
  rig: Rig,
  address: number,
  instruction: number | undefined,
  hits = false,
): void {
  const { t } = rig;
  const port = rig.placed.cmmu.fetch;
  t.set(port.address, address);
  t.tick();
  if (!hits) t.waitUntil(port.done.or(port.fault), { timeout: 4 * rig.settling });
  t.expect(port, {
    done: instruction !== undefined,
    fault: instruction === undefined,
    instruction,
  });
  t.tick();
}

/** The instruction cache sees a store only once it has been flushed. */
export function instructions(rig: Rig): void {
  const { bytes } = rig.placed.shape;
  const lines = crowd(rig, rig.machine.cache.instructionKiB, 6 * bytes);
  const [line] = lines;
  for (const each of lines) {
    rig.access(each + WORD_BYTES, { data: each });
    rig.flush(each);
  }
  rig.counting({ instructionMisses: lines.length }, () => {
    for (const each of lines) {
      fetch(rig, each + WORD_BYTES, each);
      fetch(rig, each + bytes - WORD_BYTES, 0, true);
    }
    fetch(rig, rig.machine.memory.privateKiB * 1024, undefined);
    fetch(rig, rig.local(), undefined);
  });
  fetch(rig, line + WORD_BYTES, line);
  rig.access(line + WORD_BYTES, { data: 1 });
  fetch(rig, line + WORD_BYTES, line, true);
  rig.flush(line + WORD_BYTES);
  rig.t.tick(2);
  fetch(rig, line + WORD_BYTES, 1);
  fetch(rig, 0, 0);
}

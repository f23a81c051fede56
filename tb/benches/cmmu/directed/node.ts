/** The CMMU as the rest of its node sees it: its own home, its devices, and the host's reads. */

import { usesSoftware } from "../../../../hdl/cmmu/directory/sharer-store.js";
import { ASI } from "../../../../hdl/defs/asi.js";
import {
  DIRECTORY_ACTIONS,
  DIRECTORY_MODES,
  DIRECTORY_TRAP_KINDS,
  WUDIR_FIELDS,
} from "../../../../hdl/defs/directory.js";
import { DIRECTIONS, LINK_COUNTERS } from "../../../../hdl/defs/network.js";
import { INTERRUPT_LEVEL } from "../../../../hdl/defs/traps.js";
import { lineOf, packed } from "../../words.js";
import { fetch } from "./private.js";
import type { Rig } from "./rig.js";

/** A miss to this node's own slice never switches context, and sends no packet. */
export function localLines(rig: Rig): void {
  const line = rig.local(2);
  rig.counting({ localMisses: 1, remoteMisses: 0, bufferHits: 0, directoryTraps: 0 }, () => {
    rig.access(line, { data: 6, switches: true }, { hits: false });
    rig.access(line, {}, { data: 6, hits: true });
  });
  if (rig.node === 0) return;
  const words = [6, ...rig.wordsFrom(0).slice(1).fill(0)];
  rig.counting({ invalidations: 2 }, () => {
    rig.send("write", line, { node: 0 });
    rig.expect("writeData", line, { node: 0, words, detail: 0 });
    rig.begin(line, { data: 1, switches: true });
    rig.expect("invalidateWrite", line, { node: 0 });
    rig.send("update", line, { node: 0, first: 20, detail: 2 });
    rig.end();
  });
  rig.access(line + 4, {}, { data: 21, hits: true });
}

export function directoryTrap(rig: Rig): void {
  if (!usesSoftware(rig.machine) || rig.node === 0) return;
  const line = rig.local(3);
  const wudir = (
    action: (typeof DIRECTORY_ACTIONS)[number],
    mode: (typeof DIRECTORY_MODES)[number],
  ): void => {
    const fields = {
      action: DIRECTORY_ACTIONS.indexOf(action),
      mode: DIRECTORY_MODES.indexOf(mode),
      setMode: 1,
    };
    rig.access(line, { asi: ASI.directory, data: packed(WUDIR_FIELDS, fields) });
  };
  rig.counting({ directoryTraps: 1 }, () => {
    wudir("keep", "trapAlways");
    rig.send("write", line, { node: 0 });
    rig.quiet();
    rig.t.expect(rig.placed.cmmu.interruptLevel, INTERRUPT_LEVEL.directory);
    rig.read("directoryTrap", line + DIRECTORY_TRAP_KINDS.indexOf("write"));
    wudir("resumeWrite", "normal");
    rig.expect("writeData", line, { node: 0 });
    rig.send("ack", line, { node: 0 });
  });
}

/** Each input reaches its own counter, and the devices their outputs. */
export function devices(rig: Rig): void {
  const { t } = rig;
  const { cmmu } = rig.placed;
  const inputs = [
    ["instructions", cmmu.retired],
    ["contextSwitches", cmmu.contextSwitched],
    ...DIRECTIONS.map((link) => [LINK_COUNTERS[link], cmmu.flitsSent[link]] as const),
  ] as const;
  rig.counting(Object.fromEntries(inputs.map(([name], i) => [name, i + 1])), () =>
    inputs.forEach(([, input], i) => {
      t.set(input, true);
      t.tick(i + 1);
      t.set(input, false);
      t.expect(cmmu.active, i === 0);
    }),
  );
  rig.read("node", rig.node);
  rig.write("timer", 9);
  t.tick(2);
  t.expect(cmmu.active, true, "a node that waits for its timer");
  t.tick(9);
  t.expect(cmmu.interruptLevel, INTERRUPT_LEVEL.timer);
  rig.write("timerPending", 0);
}

/** A read that clears leaves neither cache with the line. It comes last, as it may lose data. */
export function hostClears(rig: Rig): void {
  const { t } = rig;
  const { halt, inspection } = rig.placed.cmmu;
  const line = 15 * rig.placed.shape.bytes;
  fetch(rig, line, 0);
  rig.access(line, { data: 5 });
  t.set(halt, true);
  t.set(inspection.request, { address: line, clears: true });
  t.tick();
  t.set(inspection.request.read, true);
  t.waitUntil(inspection.accepted);
  t.set(inspection.request.read, false);
  t.waitUntil(inspection.line.valid);
  t.expect(inspection.line.payload, lineOf([5, ...rig.wordsFrom(0).slice(1).fill(0)]));
  t.set(inspection.request.clears, false);
  t.tick(rig.settling);
  t.expect(rig.placed.cmmu.fetch.done, false, "a fetch while the node is halted");
  t.tick();
  t.set(halt, false);
  rig.access(line, {}, { data: 5, hits: false });
  fetch(rig, line, 5);
}

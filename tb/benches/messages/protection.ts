/** Each thing that software may not do takes its trap, and changes nothing. */

import { HOME_SHIFT, MAX_NODES, WORD_BYTES } from "../../../hdl/defs/address-map.js";
import {
  DISPOSE_FIELDS,
  MAJOR,
  MESSAGE_CONTROL_FIELDS,
  MESSAGE_STATUS_FIELDS,
} from "../../../hdl/defs/messages.js";
import { packed } from "../words.js";
import { type Driver, header } from "./driver.js";
import { MEMORY_WORDS, type Rig } from "./rig.js";

const RETIRE = packed(DISPOSE_FIELDS, { retire: 1 });

/** Addresses at which a block of two words is not wholly in the node's memory, or not aligned. */
function badAddresses(rig: Rig): number[] {
  const { privateKiB, sharedKiB } = rig.machine.memory;
  const slice = rig.address(MEMORY_WORDS);
  const neighbour = slice + (rig.node === 0 ? 1 : -1) * 2 ** HOME_SHIFT;
  const ends = [privateKiB * 1024, slice + sharedKiB * 1024];
  return [2, neighbour, ...ends.map((end) => end - WORD_BYTES)];
}

export function badLaunches(d: Driver): void {
  const { nodes, ucu } = d.rig.machine;
  const refused = { trap: "badLaunch" } as const;
  const refuseHeader = (word: number, user: boolean): void => {
    d.describe([word]);
    d.launch({ words: 1 }, { ...refused, user });
  };
  d.launch({ words: 1 }, refused);
  refuseHeader(header({ major: MAJOR.system - 1 }), false);
  refuseHeader(header({ major: MAJOR.user - 1 }), true);
  if (nodes < MAX_NODES) refuseHeader(header({ destination: nodes }), false);

  const forged = { source: MAX_NODES - 1, minor: 0x55 };
  d.describe([header(forged), 7], { user: true });
  d.gather(0, { words: 0, slot: 1 }, { trap: "badDma" });
  for (const address of badAddresses(d.rig)) {
    d.gather(address, { words: 2, slot: 1 }, { trap: "badDma" });
  }
  d.t.set(d.rig.leavesPage, 1);
  d.gather(0, { words: 2, slot: 1 }, { trap: "badDma" });
  d.t.set(d.rig.leavesPage, 0);
  d.launch({ words: 0 }, refused);
  d.launch({ words: 3 }, refused);
  d.launch({ words: 17 }, refused);
  d.launch({ words: 2, blocks: 1 }, refused);
  d.read("described", 0b11);
  // Words that were written by hand do not make a block.
  d.describe([0, 1], { user: true }, 2);
  d.launch({ words: 2, blocks: 1 }, refused);
  d.t.expect(d.rig.unit.outgoing.valid, false, "a flit from a refused launch");

  d.launch({ words: 2 }, { user: true });
  d.expectSent([[header({ source: d.rig.node, minor: ucu.enabled ? 0 : forged.minor }), 7]]);
}

export function badDisposals(d: Driver): void {
  const system = header({ major: MAJOR.system });
  d.write("dispose", RETIRE, { trap: "badDispose" });
  d.scatter(0, { words: 1 }, { trap: "badDispose" });
  d.arrive([system]);
  d.read("window", 0, { user: true, full: false });
  d.write("dispose", RETIRE, { user: true, trap: "badDispose" });
  d.write("dispose", packed(DISPOSE_FIELDS, { words: 1 }), { trap: "badDma" });
  for (const address of badAddresses(d.rig)) d.scatter(address, { words: 2 }, { trap: "badDma" });
  d.read("window", system, { full: true });
  d.retire();

  d.write("messageControl", packed(MESSAGE_CONTROL_FIELDS, { buffered: 1 }));
  d.arrive([header()]);
  d.expectRaised("divertedMessage");
  d.read("window", 0, { user: true, full: false });
  d.write("dispose", RETIRE, { user: true, trap: "bufferedDispose" });
  d.scatter(0, { words: 1 }, { user: true, trap: "bufferedDispose" });
  d.read("window", header(), { full: true });
  d.retire();
  d.write("messageControl", 0);
}

/** Who sees each class of message, and what its arrival raises. */
export function groups(d: Driver): void {
  const { t, rig } = d;
  const checked = rig.machine.ucu.enabled;
  const group = 0x2a;
  const cases = [
    { major: MAJOR.user, minor: group, local: false },
    { major: MAJOR.call - 1, minor: group + 0x80, local: false },
    ...[1, 0x10, 0x40].map((bit) => ({ major: MAJOR.user, minor: group ^ bit, local: false })),
    { major: MAJOR.user, minor: group, local: true },
    { major: MAJOR.user - 1, minor: 1, local: false },
    { major: MAJOR.call, minor: 0, local: false },
  ];
  for (const { major, minor, local } of cases) {
    const system = major < MAJOR.user || major >= MAJOR.call;
    const foreign = checked && !system && (local || minor % 0x80 !== group);
    const visible = !system && !foreign;
    const status = { present: 1, system: Number(system), group: minor % 0x80 };
    t.set(rig.unit.process, { local, group });
    d.arrive([header({ major, minor })]);
    t.expect(rig.unit.foreign, foreign);
    if (system) d.expectRaised("systemMessage");
    else d.expectRaised(foreign ? "divertedMessage" : "userMessage");
    d.read("messageStatus", packed(MESSAGE_STATUS_FIELDS, status));
    d.read("messageStatus", Number(visible), { user: true });
    d.read("windowLength", Number(visible), { user: true, full: visible });
    d.retire();
    t.expect(rig.unit.foreign, false);
    rig.expectMore(t, { diverted: Number(foreign) });
  }

  // A local process cannot send, and any other's message bears its group.
  d.describe([header({ minor: 0x81 })]);
  t.set(rig.unit.process.local, true);
  d.launch({ words: 1 }, { user: true, trap: "badLaunch" });
  t.set(rig.unit.process.local, false);
  d.launch({ words: 1 }, { user: true });
  d.read("messageStatus", packed(MESSAGE_STATUS_FIELDS, { sending: 1 }));
  d.expectSent([[header({ source: rig.node, minor: checked ? 0x80 + group : 0x81 })]]);
  t.set(rig.unit.process.group, 0);
}

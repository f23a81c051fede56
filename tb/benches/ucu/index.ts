/** The UCU's benches. */

import { ASI } from "../../../hdl/defs/asi.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { REGISTERS } from "../../../hdl/defs/registers.js";
import {
  SECONDARY_COMMAND,
  SECONDARY_MACHINE_FIELDS,
  SECONDARY_STATUS,
  SECONDARY_WORDS,
} from "../../../hdl/defs/translation.js";
import { INTERRUPT_LEVEL } from "../../../hdl/defs/traps.js";
import { bench } from "../../lang/index.js";
import type { Bench } from "../../lang/index.js";
import { packed } from "../words.js";
import { OWN_REGISTERS, UcuDriver } from "./driver.js";
import { translationBench } from "./translation.js";

const STATIONS = 3;
/** Longer than all the stations take to send a packet each. */
const ROUND_CYCLES = 80 * STATIONS;

function secondaryBench(parameters: MachineParameters): Bench {
  return bench("ucu-secondary", (t) => {
    const nodes = Array.from(
      { length: STATIONS },
      (_, i) => new UcuDriver(t, parameters, `ucu${i}`),
    );
    nodes.forEach(({ ucu }, i) => {
      ucu.node.set(i);
      nodes[(i + 1) % STATIONS].ucu.upstream.set(ucu.downstream);
    });
    const command = (node: number, data: number): void =>
      nodes[node].access({ asi: ASI.secondaryStatus, data });
    const expectStatus = (node: number, data: number): void =>
      nodes[node].access({ asi: ASI.secondaryStatus }, { data });
    const send = (from: number, to: number): number[] => {
      const words = Array.from({ length: SECONDARY_WORDS }, (_, i) =>
        i === 0 ? to : Number(t.random.bits(32)),
      );
      words.forEach((data, i) =>
        nodes[from].access({ asi: ASI.secondaryOutput, address: 4 * i, data }),
      );
      command(from, SECONDARY_COMMAND.send);
      return words;
    };
    /** The processor gets the higher of this level and the CMMU's. */
    const expectLevel = (node: number, own: number): void => {
      for (const level of [15, own + 1, own - 1, 0].filter((each) => each >= 0)) {
        t.set(nodes[node].ucu.cmmuInterruptLevel, level);
        t.expect(nodes[node].ucu.interruptLevel, Math.max(own, level));
        t.tick();
      }
    };
    const expectPacket = (node: number, words: readonly number[]): void => {
      expectLevel(node, INTERRUPT_LEVEL.secondary);
      words.forEach((data, i) =>
        nodes[node].access({ asi: ASI.secondaryInput, address: 4 * i }, { data }),
      );
    };

    for (const name of OWN_REGISTERS) if (name.startsWith("secondary")) nodes[0].trespass(name);
    expectStatus(0, 0);
    const machine = packed(SECONDARY_MACHINE_FIELDS, { node: 1, nodes: parameters.nodes });
    nodes[1].access({ asi: ASI.secondaryMachine }, { data: machine });
    command(0, SECONDARY_COMMAND.enableReceive);
    command(0, SECONDARY_COMMAND.disableReceive);
    expectStatus(0, 0);

    nodes.forEach((_, node) => command(node, SECONDARY_COMMAND.enableReceive));
    const destinations = [2, 1, 0];
    const packets = destinations.map((to, from) => send(from, to));
    t.tick(ROUND_CYCLES);
    expectStatus(0, SECONDARY_STATUS.sending | SECONDARY_STATUS.receiving);
    command(1, SECONDARY_COMMAND.makeToken);
    t.tick(ROUND_CYCLES);
    destinations.forEach((to, from) => expectPacket(to, packets[from]));
    expectStatus(0, SECONDARY_STATUS.received);

    // A full station, and one that does not exist, refuse.
    for (const to of [2, STATIONS]) {
      send(0, to);
      t.tick(ROUND_CYCLES);
      expectStatus(0, SECONDARY_STATUS.received | SECONDARY_STATUS.refused);
    }
    expectPacket(2, packets[0]);
    command(2, SECONDARY_COMMAND.enableReceive);
    t.expect(nodes[2].ucu.interruptLevel, 0);
    const again = send(0, 2);
    // Meanwhile both processors compete with the ring for their buffers.
    again.forEach((data, i) => {
      const word = { asi: ASI.secondaryOutput, address: 4 * i };
      nodes[0].access(word, { data });
      nodes[2].access({ ...word, data });
      nodes[2].access(word, { data });
      t.tick();
    });
    t.tick(ROUND_CYCLES);
    expectPacket(2, again);
    // A station that is reset forgets all, a packet that waits for the token too.
    send(2, STATIONS);
    t.tick(ROUND_CYCLES);
    command(2, SECONDARY_COMMAND.enableReceive | SECONDARY_COMMAND.send);
    command(2, SECONDARY_COMMAND.reset);

    // Only a user's look at another group's message raises the group flag.
    const { ucu } = nodes[2];
    for (const [foreign, mode] of [
      [false, "user"],
      [true, "supervisor"],
      [true, "user"],
    ] as const) {
      expectStatus(2, 0);
      t.set(ucu.cmmu.foreignMessage, foreign);
      nodes[2].access({ asi: ASI.io, address: REGISTERS.window.offset + 20, mode });
    }
    expectLevel(2, INTERRUPT_LEVEL.divertedMessage);
    command(2, SECONDARY_COMMAND.disableReceive);
    expectStatus(2, SECONDARY_STATUS.groupFlag);
    command(2, SECONDARY_COMMAND.clearGroupFlag);
    nodes[2].access({ asi: ASI.io, address: REGISTERS.dispose.offset, mode: "user" });
    nodes[2].access({ asi: ASI.userData, address: REGISTERS.window.offset, mode: "user" });
    expectStatus(2, 0);
  });
}

export function ucuBenches(parameters: MachineParameters): Bench[] {
  return parameters.ucu.enabled ? [translationBench(parameters), secondaryBench(parameters)] : [];
}

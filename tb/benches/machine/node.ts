/** One node runs a program that uses each of its ports, and the bench plays the rest of the machine. */

import { sliceBase } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import { PSR } from "../../../hdl/defs/control-registers.js";
import type { HostEventKind } from "../../../hdl/defs/host.js";
import { LAUNCH_FIELDS } from "../../../hdl/defs/messages.js";
import { DIRECTIONS, HEADER_FIELDS, LINK_COUNTERS, WORD_BITS } from "../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { counterOffset, type RegisterName, REGISTERS } from "../../../hdl/defs/registers.js";
import { SECONDARY_COMMAND } from "../../../hdl/defs/translation.js";
import { any, instance, reg, typeOf, UInt, when } from "../../../hdl/lang/index.js";
import { gate, toOneHot } from "../../../hdl/lib/index.js";
import { MachineNode } from "../../../hdl/machine/node.js";
import { assemble } from "../../../hdl/sparcle/isa/assembler.js";
import { type Bench, bench, type Thread } from "../../lang/index.js";
import { header } from "../messages/driver.js";
import { packed } from "../words.js";
import type { Command } from "./host.js";
import { imageOf } from "./image.js";

const WORD = 0x5a5;
const PRIVATE = 0x3f0;

const put = (name: RegisterName, register: string, index = 0): string =>
  `mov ${REGISTERS[name].offset + 4 * index}, %g1; sta ${register}, [%g1] ${ASI.io}`;
const get = (name: RegisterName, register: string, index = 0): string =>
  `mov ${REGISTERS[name].offset + 4 * index}, %g1; lda [%g1] ${ASI.io}, ${register}`;

/** A word goes through shared memory and a message to the host. */
function program(node: number, ucu: boolean): string {
  const send = (destination: number): string => `
    set ${header({ destination })}, %o0; ${put("descriptor", "%o0")}; ${put("descriptor", "%l1", 1)}
    mov ${packed(LAUNCH_FIELDS, { words: 2 })}, %o0; ${put("launch", "%o0")}`;
  return `
        wr ${PSR.s | PSR.et}, %psr
        ${get("node", "%l0")}; ${put("stdout", "%l0")}
        set ${sliceBase(node)}, %l2; mov ${WORD}, %l1; st %l1, [%l2]; st %l1, [${PRIVATE}]
        flush %l2; ld [%l2], %l1
        ${send(node)}
wait:   ${get("window", "%o1", 1)}; cmp %o1, 0; be wait; nop
        ${put("stdout", "%o1")}
        ${node > 0 ? send(0) : ""}
        ${ucu ? `mov ${SECONDARY_COMMAND.makeToken}, %o0; sta %o0, [%g0] ${ASI.secondaryStatus}` : ""}
        mov 1, %o0; ${put("waiting", "%o0")}; ${put("exit", "%o0")}
idle:   ba,a idle`;
}

/** Takes every flit, and counts them by link. Only the last node's message to the first leaves. */
function playNeighbours(t: Thread, { to }: MachineNode): UInt[] {
  return DIRECTIONS.map((link) => {
    const { transfer, credits } = to[link];
    const count = reg(UInt(WORD_BITS), 0).named(`${link}Flits`);
    const credit = reg(typeOf(credits), 0);
    const { channel, flit } = transfer.payload;
    credit.set(gate(toOneHot(channel.asUInt(), credits.width), transfer.valid));
    credits.set(credit);
    when(transfer.valid, () => {
      count.set(count.add(1));
      const addressed = count.ne(0).or(flit.data.truncate(HEADER_FIELDS.destination).eq(0));
      t.check(channel.eq("message").and(addressed), `a wrong flit on the ${link} link`);
    });
    return count;
  });
}

export function nodeBench(machine: MachineParameters): Bench {
  return bench("node", (t) => {
    const number = machine.nodes - 1;
    const node = instance(MachineNode, machine, "node");
    const { upstream, downstream, order, reply, secondary } = node;
    const flits = playNeighbours(t, node);
    const wait = { timeout: 500 * (machine.memory.latency + 8) };
    const ring = reg(typeOf(upstream), typeOf(upstream).zero);
    const hadToken = reg(typeOf(node.active), 0).named("hadToken");
    ring.set(downstream);
    upstream.set(ring);
    when(any(...(secondary ? [secondary.downstream.kind.eq("token")] : [])), () => hadToken.set(1));
    t.preload("private", imageOf(assemble(program(number, machine.ucu.enabled)).words, machine));
    t.set(node.node, number);
    t.set(node.advance, true);
    t.waitUntil(node.active, wait);

    const events: [HostEventKind, number][] = [
      ["stdoutWord", number],
      ["stdoutWord", WORD],
      ["exit", 1],
    ];
    t.observe(
      downstream.valid,
      downstream.payload,
      events.map(([kind, data]) => ({ node: number, event: { kind, data } })),
      wait,
    );
    t.tick(200);
    t.expect(node.active, false);
    t.expect(hadToken, machine.ucu.enabled);
    t.expect(
      flits.reduce((a, b) => a.add(b)),
      number > 0 ? (2 * WORD_BITS) / machine.network.flitBits : 0,
      "the flits sent",
    );
    t.set(node.halt, true);
    const ask = (command: Command, expected: UInt | number): void => {
      t.tick();
      t.set(order, { valid: true, payload: { node: number, ...command } });
      t.waitUntil(reply.done, wait);
      t.expect(reply.data, expected);
      t.set(order.valid, false);
    };
    ask({ operation: "write", address: PRIVATE, data: 7 }, WORD);
    ask({ operation: "read", address: PRIVATE }, 7);
    ask({ operation: "read", address: sliceBase(number) }, WORD);
    DIRECTIONS.forEach((link, i) =>
      ask(
        {
          operation: "count",
          address: counterOffset(LINK_COUNTERS[link]) - counterOffset("cycles"),
        },
        flits[i],
      ),
    );
  });
}

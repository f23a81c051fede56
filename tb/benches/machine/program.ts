/** The whole machine runs a program that needs every node, and the bench plays the host. */

import { HOME_SHIFT, SHARED_BASE } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import { PSR } from "../../../hdl/defs/control-registers.js";
import { type MachineParameters, networkSlowness } from "../../../hdl/defs/parameters.js";
import { REGISTERS } from "../../../hdl/defs/registers.js";
import { instance } from "../../../hdl/lang/index.js";
import { Machine } from "../../../hdl/machine/machine.js";
import { assemble } from "../../../hdl/sparcle/isa/assembler.js";
import { bench } from "../../lang/index.js";
import type { Bench } from "../../lang/index.js";
import { converse, frame } from "./host.js";
import { imageOf } from "./image.js";

const ADDITIONS = 3;

/** Every shared access is a write to the protocol, so no directory needs software. */
const PROGRAM = `
        wr ${PSR.s | PSR.et}, %psr
        mov ${REGISTERS.node.offset}, %g1; lda [%g1] ${ASI.io}, %l0
        mov ${REGISTERS.nodes.offset}, %g1; lda [%g1] ${ASI.io}, %l1
        add %l0, 1, %l2
        set ${SHARED_BASE}, %l3

        ! All nodes add to one counter at once.
        add %l3, 16, %l4
        mov ${ADDITIONS}, %l5
        mov 0, %o0
again:  add %o0, %l2, %o1
        casa [%l4] ${ASI.supervisorData}, %o0, %o1
        cmp %o0, %o1
        bne again
         mov %o1, %o0
        subcc %l5, 1, %l5
        bne again
         nop

        ! Each waits until the one before has written to its slice.
        sll %l0, ${HOME_SHIFT}, %o0
        add %l3, %o0, %l5
wait:   ld [%l5], %o0
        cmp %o0, %l0
        bne wait
         mov ${REGISTERS.stdout.offset}, %g1
        sta %l2, [%g1] ${ASI.io}
        mov ${REGISTERS.hostSync.offset}, %g1; lda [%g1] ${ASI.io}, %g0
        cmp %l2, %l1
        be last
         sll %l2, ${HOME_SHIFT}, %o0
        st %l2, [%l3 + %o0]
idle:   ba,a idle

last:   swap [%l4], %o0
        mov ${REGISTERS.exit.offset}, %g1; sta %o0, [%g1] ${ASI.io}
        ba,a idle
`;

export function programBench(parameters: MachineParameters): Bench {
  const { nodes } = parameters;
  return bench("machine", (t) => {
    const machine = instance(Machine, parameters, "machine");
    const { toHost, ended, failed } = machine;
    const turns = Array.from({ length: nodes }, (_, node) => frame("stdoutWord", node, node + 1));
    const sum = (ADDITIONS * nodes * (nodes + 1)) / 2;
    const { words } = assemble(PROGRAM);
    t.preload("private", imageOf(words, parameters));
    t.receive(toHost, [...turns.flat(), ...frame("exit", nodes - 1, sum)], {
      rate: 0.7,
      timeout: 1000 * nodes * (parameters.memory.latency + 8 * networkSlowness(parameters)),
    });
    t.expect(ended, 1);
    t.expect(failed, 1);

    // The counter's last value is still in the cache of the last node, which swapped it in.
    converse(t, machine, [
      [{ operation: "read", address: SHARED_BASE + 16 }, nodes * 2 ** HOME_SHIFT],
      [{ operation: "read", node: nodes - 1, address: 4 }, words[1]],
      [{ operation: "read", address: 2 }, "invalid"],
      [{ operation: "write", address: 0 }, "untimely"],
    ]);
  });
}

/** Loads, runs and inspects two programs in turn, by the host's commands. */

import { expect } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { SHARED_BASE, sliceBase } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import { PSR } from "../../../hdl/defs/control-registers.js";
import { COUNTER_NAMES, REGISTERS } from "../../../hdl/defs/registers.js";
import { instance } from "../../../hdl/lang/index.js";
import { Machine } from "../../../hdl/machine/machine.js";
import { converse, frame, type Turn } from "../../../tb/benches/machine/host.js";
import { assemble } from "../../../hdl/sparcle/isa/assembler.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const PRIVATE = 0x300;
/** In node 0's slice, at a cache index that no private address has. */
const SHARED = SHARED_BASE + 0x7f4;

/** Node 1 adds `step` to a private and a shared word, and exits with their sum. Both stay dirty. */
function program(step: number) {
  return assemble(`
        wr ${PSR.s | PSR.et}, %psr
        mov ${REGISTERS.node.offset}, %g1; lda [%g1] ${ASI.io}, %l0
        cmp %l0, 1
idle:   bne idle
         mov ${PRIVATE}, %l1
        set ${SHARED}, %l2
        ld [%l1], %o0; add %o0, ${step}, %o0; st %o0, [%l1]
        ld [%l2], %o1; add %o1, ${step}, %o1; st %o1, [%l2]
        add %o0, %o1, %o0
        mov ${REGISTERS.exit.offset}, %g1; sta %o0, [%g1] ${ASI.io}
end:    ba,a end
`).words;
}

function load(step: number): Turn[] {
  const writes = program(step).map((data, i): Turn => [
    { operation: "write", everyNode: true, address: 4 * i, data },
    "done",
  ]);
  return [[{ operation: "clear" }, "done"], ...writes];
}

function counter(name: (typeof COUNTER_NAMES)[number], node: number) {
  return { operation: "count", node, address: 4 * COUNTER_NAMES.indexOf(name) } as const;
}

export async function checkReload(config: Record<string, any>) {
  const parameters = checkConfig({
    nodes: 2,
    cpu: { contexts: 1, windows: 3 },
    cache: { instructionKiB: 1, dataKiB: 2 },
    cmmu: { transactionBuffers: 4 },
    ...config,
    memory: { privateKiB: 1, sharedKiB: 2, ...config.memory },
  });
  const reloads = bench("reload", (t) => {
    const machine = instance(Machine, parameters, "machine");
    converse(t, machine, [
      ...load(1),
      [{ operation: "write", node: 1, address: PRIVATE, data: 10 }, "done"],
      [{ operation: "write", address: SHARED, data: 20 }, "done"],
      [{ operation: "read", node: 0, address: PRIVATE }, 0],
      [{ operation: "read", node: 1, address: PRIVATE }, 10],
      [{ operation: "read", address: SHARED - SHARED_BASE + sliceBase(1) }, 0],
      [{ operation: "write", node: 2, address: 0 }, "invalid"],
      [{ operation: "write", address: 1024 }, "invalid"],
      [{ operation: "write", address: sliceBase(2) }, "invalid"],
      [{ operation: "count", address: 4 * COUNTER_NAMES.length }, "invalid"],
      [{ operation: "start" }, "done"],
      [{ operation: "read", address: 0 }, "untimely"],
    ]);
    t.receive(machine.toHost, frame("exit", 1, 32));
    converse(t, machine, [
      [counter("remoteMisses", 0), 0],
      [counter("remoteMisses", 1), 2],
      ...load(5),
      [{ operation: "start" }, "done"],
    ]);
    t.receive(machine.toHost, frame("exit", 1, 10));
    converse(t, machine, [
      [{ operation: "start" }, "done"],
      [counter("remoteMisses", 1), 2],
      [{ operation: "read", node: 1, address: PRIVATE }, 5],
      [{ operation: "read", address: SHARED }, 5],
    ]);
    t.expect(machine.ended, 1);
  });
  const { cycles } = await runBench(reloads, { simulator: "icarus", waves: false });
  expect(cycles).toBeGreaterThan(0);
}

/** Parameters that a user's program builds by hand, with the keys of release 0.1.0. */

import { Cmmu, elaborate, Machine, MachineNode, Router, Sparcle, Ucu } from "../../index.js";
import type { CpuParameters, MachineParameters, RouterParameters } from "../../index.js";

const cpu: CpuParameters = { contexts: 2, windows: 4, multiplier: "iterative" };
const router: RouterParameters = { nodes: 2, flitBits: 32, bufferDepth: 2 };

export const byHand: MachineParameters = {
  nodes: 2,
  cpu,
  cache: { instructionKiB: 4, dataKiB: 4 },
  memory: { privateKiB: 64, sharedKiB: 8, latency: 1 },
  cmmu: { transactionBuffers: 4 },
  directory: {
    scheme: "limited-evict",
    pointers: 1,
    region: 0,
    sparse: { entries: 0, ways: 4, replacement: "random" },
  },
  network: { flitBits: 32, bufferDepth: 2 },
  ucu: { enabled: true, tlbColumns: 2, tlbRows: 16 },
};

export class CountedUcu extends Ucu {
  readonly contexts: number = this.params.cpu.contexts;
}
export const ucuFromLiteral = () => elaborate(Ucu, { ...byHand, cpu });

export const elaborateBlocks = (machine: MachineParameters) => [
  elaborate(Machine, machine),
  elaborate(MachineNode, machine),
  elaborate(Cmmu, machine),
  elaborate(Ucu, machine),
  elaborate(Sparcle, cpu),
  elaborate(Router, router),
];

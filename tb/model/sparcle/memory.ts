/** The reference model's memory and devices: the test platform, with no notion of time. */

import { ASI, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { DEVICE, MEMORY_BYTES, REGION, REGION_SHIFT } from "./platform.js";
import { raise } from "./state.js";

export interface Access {
  readonly address: number;
  readonly bytes: number;
  readonly asi: number;
  readonly context: number;
  readonly supervisor: boolean;
  readonly maySwitch: boolean;
  /** The words to store, given those that were there. Absent for a load. */
  readonly update?: (old: readonly number[]) => readonly number[];
}

export interface Answer {
  /** The values that were there: two for a doubleword. */
  readonly old: readonly number[];
  /** The full/empty bit before a synchronising access. */
  readonly full?: boolean;
}

export class Memory {
  readonly output: number[] = [];
  finished = false;
  interruptLevel = 0;
  private lastRequest = 0;
  private readonly bytes = Buffer.alloc(MEMORY_BYTES);
  private readonly empty = new Set<number>();
  /** The contexts whose remote line has arrived. */
  private readonly arrived = new Set<number>();

  constructor(words: readonly number[]) {
    words.forEach((word, index) => this.bytes.writeUInt32BE(word, 4 * index));
  }

  fetch(address: number): number {
    if (address >>> REGION_SHIFT === REGION.absent) raise(TRAP.instructionAccess);
    return this.bytes.readUInt32BE(address % MEMORY_BYTES);
  }

  access(access: Access): Answer {
    const region = access.address >>> REGION_SHIFT;
    if (region === REGION.devices) return { old: [this.device(access)] };
    if (region === REGION.absent) raise(TRAP.dataAccess);
    if (region === REGION.remote && !this.arrived.delete(access.context) && access.maySwitch) {
      this.arrived.add(access.context);
      raise(TRAP.remoteMiss);
    }
    const width = Math.min(access.bytes, 4);
    const first = access.address % MEMORY_BYTES;
    const addresses = access.bytes === 8 ? [first, first + 4] : [first];
    const full = this.synchronise(access, addresses);
    const old = addresses.map((address) => this.bytes.readUIntBE(address, width));
    access.update?.(old).forEach((value, index) => {
      this.bytes.writeUIntBE(value % 256 ** width, addresses[index], width);
    });
    this.lastRequest = access.asi | (Number(access.supervisor) << 8) | (access.context << 9);
    return { old, full };
  }

  /** Tests and updates the full/empty bits. */
  private synchronise({ asi, update }: Access, addresses: readonly number[]): boolean | undefined {
    const writes = update !== undefined;
    const full = !this.empty.has(addresses[0] >> 2);
    const synchronising = (asi & ~7) === ASI.synchronising;
    if (synchronising && asi & SYNCHRONISING.trap && full === writes) raise(TRAP.fullEmpty);
    if (synchronising ? (asi & SYNCHRONISING.modify) !== 0 : writes) {
      for (const address of addresses) this.empty[writes ? "delete" : "add"](address >> 2);
    }
    return synchronising ? full : undefined;
  }

  private device({ address, update }: Access): number {
    const offset = address | 0;
    const value = update?.([0])[0];
    if (offset === DEVICE.lastRequest) return this.lastRequest;
    if (offset === DEVICE.output) this.output.push(value ?? 0);
    else if (offset === DEVICE.finish) this.finished = true;
    else if (offset === DEVICE.interrupt) this.interruptLevel = value ?? 0;
    else if (offset !== DEVICE.latency) throw new Error("The model has no timed devices");
    return 0;
  }
}

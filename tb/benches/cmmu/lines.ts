/** The few lines that a CMMU bench uses, chosen so that they fight over places in the cache. */

import { sliceBase } from "../../../hdl/defs/address-map.js";
import { type MachineParameters, setting } from "../../../hdl/defs/parameters.js";
import { DataRequest } from "../../../hdl/defs/processor-ports.js";
import { Struct, UInt } from "../../../hdl/lang/index.js";
import type { ValueOf } from "../../../hdl/lang/index.js";

export const SHARED_SLOTS = 32;
export const PRIVATE_SLOTS = 4;
/** The shared slots come first. */
export const Slot = UInt(6);

/** A request, and the slot of the line that it names. */
export const Access = Struct({ slot: Slot, request: DataRequest });
export type Access = ValueOf<typeof Access>;

/** The offset of the nth line that maps to one of the cache's first two places, if memory has it. */
function crowdedOffset(n: number, cacheKiB: number, memoryKiB: number, lineBytes: number): number {
  const crowded = Math.floor(n / 2) * cacheKiB * 1024 + (n % 2) * lineBytes;
  return crowded < memoryKiB * 1024 ? crowded : n * lineBytes;
}

/** The address in each slot. Only the first `sharedLines` of the shared slots are used. */
export function slotAddresses(machine: MachineParameters, homes: readonly number[]): number[] {
  const { cache, memory } = machine;
  const lineBytes = setting(machine, "cache.lineBytes");
  const shared = Array.from({ length: SHARED_SLOTS }, (_, slot) => {
    const offset = crowdedOffset(
      Math.floor(slot / homes.length),
      cache.dataKiB,
      memory.sharedKiB,
      lineBytes,
    );
    return sliceBase(homes[slot % homes.length]) + offset;
  });
  const local = Array.from({ length: PRIVATE_SLOTS }, (_, slot) =>
    crowdedOffset(slot, cache.dataKiB, memory.privateKiB, lineBytes),
  );
  return [...shared, ...local];
}

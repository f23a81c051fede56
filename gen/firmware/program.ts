/** A linked program: what to load where, and the names of its addresses. */

import { SHARED_BASE, SLICE_BYTES, sliceBase } from "../../hdl/defs/address-map.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { FirmwareError } from "./errors.js";
import { directoryBytes } from "./software-directory.js";

export interface Segment {
  readonly address: number;
  /** Bytes of memory taken. Those beyond `data` are zero. */
  readonly size: number;
  readonly data: Uint8Array;
}

export interface SymbolLocation {
  readonly name: string;
  /** Bytes from the start of the symbol. */
  readonly offset: number;
}

export interface Program {
  readonly segments: readonly Segment[];
  /** Why it may not start where its author meant it to. */
  readonly warning?: string;
  /** The function, variable or assembly label that covers an address. */
  symbolAt(address: number): SymbolLocation | undefined;
}

/** The node whose slice holds an address, or undefined if the address is private. */
export function homeOf(address: number): number | undefined {
  return address < SHARED_BASE ? undefined : Math.floor((address - SHARED_BASE) / SLICE_BYTES);
}

/** How far the segments reach into each memory, in bytes, by home. */
export function extents(program: Program): Map<number | undefined, number> {
  const reach = new Map<number | undefined, number>();
  for (const { address, size } of program.segments) {
    const home = homeOf(address);
    const end = address + size - (home === undefined ? 0 : sliceBase(home));
    reach.set(home, Math.max(end, reach.get(home) ?? 0));
  }
  return reach;
}

function tooBig(memory: string, key: string, needed: number, availableKiB: number): string {
  return (
    `The program is too big for ${memory} by ${String(needed - availableKiB * 1024)} bytes: ` +
    `it needs ${String(Math.ceil(needed / 1024))} KiB, and ${key} is ${String(availableKiB)}.`
  );
}

/** Throws a {@link FirmwareError} that names every memory the program does not fit in. */
export function checkFit(program: Program, parameters: MachineParameters): void {
  const { privateKiB, sharedKiB } = parameters.memory;
  const problems: string[] = [];
  for (const [home, needed] of extents(program)) {
    if (home === undefined) {
      if (needed <= privateKiB * 1024) continue;
      problems.push(tooBig("private memory", "memory.privateKiB", needed, privateKiB));
    } else if (home >= parameters.nodes) {
      problems.push(
        `The program has data in the shared memory of node ${String(home)}, ` +
          `but nodes is ${String(parameters.nodes)}.`,
      );
    } else if (needed > sharedKiB * 1024) {
      const memory = `the shared memory of node ${String(home)}`;
      problems.push(tooBig(memory, "memory.sharedKiB", needed, sharedKiB));
      if (needed > SLICE_BYTES) {
        problems.push(
          `No node can have more than ${String(SLICE_BYTES / 1024)} KiB: ` +
            "spread the data over the nodes with aw_shared_alloc.",
        );
      }
    }
  }
  if (problems.length > 0) throw new FirmwareError("too-big", problems.join("\n"));
}

/** The same machine, with whatever more memory the program needs. */
function grownFor(program: Program, machine: MachineParameters): MachineParameters {
  const memory = { ...machine.memory };
  for (const [home, bytes] of extents(program)) {
    const key = home === undefined ? "privateKiB" : "sharedKiB";
    memory[key] = Math.max(memory[key], Math.ceil(bytes / 1024));
  }
  return { ...machine, memory };
}

/**
 * Links a program, which must fit. The software directory grows with the memories, so one that does
 * not is linked again for larger ones, until the error can name sizes that are enough.
 */
export async function linkToFit(
  parameters: MachineParameters,
  link: (machine: MachineParameters) => Promise<Program>,
): Promise<Program> {
  for (let machine = parameters; ;) {
    const program = await link(machine);
    const larger = grownFor(program, machine);
    if (directoryBytes(larger) === directoryBytes(machine)) {
      checkFit(program, parameters);
      return program;
    }
    machine = larger;
  }
}

/** Compares a design with a part, and finds the config keys behind what it has too much of. */

import { schemeOf } from "../../hdl/cmmu/directory/schemes/index.js";
import { valueAt } from "../../hdl/defs/keys.js";
import {
  type KeyName,
  type MachineParameters,
  minimumTransactionBuffers,
} from "../../hdl/defs/parameters.js";
import { isIgnored, leastValue } from "../config/keys.js";
import { type Part, type Resource, RESOURCES } from "./parts.js";
import type { Shortage, User } from "./report.js";
import type { Area } from "./targets.js";

/** An amount of a resource, and the path from a node or the top to the instance that takes it. */
export type Use = readonly [path: string, amount: number];

/** A key, and whether this machine's value of it could be lower. */
type Lever = readonly [key: string, movable: boolean];

interface Consumer {
  readonly name: string;
  readonly path: RegExp;
  readonly levers: readonly Lever[];
}

/** Smaller users than this share of the total are not worth naming. */
const LEAST_SHARE = 0.02;

/** The first that matches a path takes it. */
function consumers(machine: MachineParameters, resource: Resource): Consumer[] {
  const { cpu, directory } = machine;
  const lever = (key: KeyName, least = leastValue(key)): Lever => [
    key,
    !isIgnored(machine, key) && Number(valueAt(machine, key)) > least,
  ];
  const shared = lever("memory.sharedKiB");
  const pointers = lever("directory.pointers", Math.max(1, schemeOf(machine).leastPointers ?? 0));
  const buffers = lever("cmmu.transactionBuffers", minimumTransactionBuffers(cpu.contexts));
  const sparse = directory.sparse.entries > 0;
  const processor: Record<Resource, Lever[]> = {
    sites: [lever("cpu.contexts")],
    flipFlops: [lever("cpu.contexts")],
    blockRams: [lever("cpu.contexts"), lever("cpu.windows")],
    dsps: [],
  };
  const table: [string, RegExp, ...Lever[]][] = [
    ["private memory", /^private_memory/, lever("memory.privateKiB")],
    ["shared memory", /^shared_memory/, shared],
    [
      "the directory",
      /^directory_memory/,
      sparse ? ["directory.sparse.entries", true] : shared,
      pointers,
    ],
    ["instruction caches", /\binstruction_cache\./, lever("cache.instructionKiB")],
    ["data caches", /\bdata_cache\./, lever("cache.dataKiB")],
    ["CMMUs", /^cmmu$/, lever("cache.lineBytes"), lever("cache.ways"), buffers, pointers],
    ["the rest of the CMMUs", /^cmmu/],
    ["processors", /^sparcle/, ...processor[resource]],
    [
      "routers",
      /^router/,
      lever("network.bufferDepth"),
      lever("network.flitBits"),
      lever("network.hopCycles"),
    ],
    ["UCUs", /^ucu/, lever("ucu.tlbColumns"), lever("ucu.tlbRows"), ["ucu.enabled to false", true]],
    ["the boot ROM, which holds the program", /boot_rom/],
    ["the rest", /^/],
  ];
  return table.map(([name, path, ...levers]) => ({ name, path, levers }));
}

export function findUsers(
  uses: readonly Use[],
  machine: MachineParameters,
  resource: Resource,
): User[] {
  const candidates = consumers(machine, resource);
  const amounts = new Map<Consumer | undefined, number>();
  for (const [name, amount] of uses) {
    const consumer = candidates.find(({ path }) => path.test(name));
    amounts.set(consumer, (amounts.get(consumer) ?? 0) + amount);
  }
  const total = uses.reduce((sum, [, amount]) => sum + amount, 0);
  return candidates
    .map((consumer) => ({
      name: consumer.name,
      amount: amounts.get(consumer) ?? 0,
      keys: consumer.levers.filter(([, movable]) => movable).map(([key]) => key),
    }))
    .filter(({ amount }) => amount > total * LEAST_SHARE)
    .sort((a, b) => b.amount - a.amount);
}

export function findShortages(total: Area, { capacity }: Part): Shortage[] {
  return RESOURCES.filter((resource) => total[resource] > capacity[resource]).map((resource) => ({
    resource,
    needed: total[resource],
    available: capacity[resource],
    users: [],
  }));
}

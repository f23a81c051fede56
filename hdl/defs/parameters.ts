/**
 * The keys of a config, and the parameters of a machine, which have the same shape.
 *
 * The types, the defaults, the checks, the JSON Schema, `init`'s file and the manual's table all come
 * from `KEYS`. To add a key, add its entry inside `optional(…)`, read it with `setting`, and run
 * `npx vitest run test/gen/config test/docs/generated --update`. Values that cannot go together are
 * refused in gen/config/combinations.ts.
 */

import { MAX_NODES, SHORTEST_LINE_BYTES, SLICE_BYTES } from "./address-map.js";
import { MAX_POINTERS } from "./directory.js";
import {
  defaultsOf,
  flag,
  oneOf,
  optional,
  powerOfTwo,
  schemeName,
  valueAt,
  whole,
} from "./keys.js";
import type { Complete, Supplied, KeyPath, Subset, ValueAt } from "./keys.js";

/** Each context may pin one buffer. One more starts a request, and one answers invalidations. */
export function minimumTransactionBuffers(contexts: number): number {
  return contexts + 2;
}

/** Random, least recently used, or least recently allocated. */
export const REPLACEMENTS = ["random", "lru", "lra"] as const;

const SPARSE = { key: "directory.sparse.entries" };
const UCU = { key: "ucu.enabled" };

export const KEYS = {
  nodes: whole(1, MAX_NODES, { default: 4, meaning: "Processing nodes in the mesh" }),
  cpu: {
    contexts: whole(1, 8, { default: 4, meaning: "Hardware threads in each processor" }),
    windows: whole(3, 32, { default: 8, meaning: "Register windows in each context" }),
    multiplier: oneOf(["parallel", "iterative"], {
      default: "parallel",
      meaning: "An iterative multiplier takes more cycles, but allows a faster clock",
    }),
  },
  cache: {
    instructionKiB: powerOfTwo(1, 256, { default: 16, meaning: "Instruction cache of each node" }),
    dataKiB: powerOfTwo(1, 256, { default: 16, meaning: "Data cache of each node" }),
    ways: optional(
      oneOf([1, 2, 4], {
        default: 1,
        meaning: "Lines in each set of both caches; the least recently used is replaced",
      }),
    ),
    lineBytes: optional(
      oneOf([SHORTEST_LINE_BYTES, 32, 64], {
        default: SHORTEST_LINE_BYTES,
        meaning: "A line of both caches, and the unit of coherence",
      }),
    ),
  },
  memory: {
    privateKiB: whole(1, 65536, { default: 1024, meaning: "Private memory of each node" }),
    sharedKiB: whole(1, SLICE_BYTES / 1024, {
      default: 1024,
      meaning: "Each node's slice of shared memory",
    }),
    latency: whole(1, 256, { default: 1, meaning: "Cycles from a memory read to its first word" }),
  },
  cmmu: {
    transactionBuffers: whole(minimumTransactionBuffers(1), 32, {
      default: 16,
      meaning: "Transaction buffers in each node; at least two more than cpu.contexts",
    }),
  },
  directory: {
    scheme: schemeName({
      default: "limitless",
      meaning: "How a home records the sharers of a line",
    }),
    pointers: whole(0, MAX_POINTERS, {
      default: 5,
      meaning: "Sharers that an entry can name",
      forScheme: true,
    }),
    region: powerOfTwo(0, MAX_NODES, {
      default: 0,
      meaning: "Nodes for each bit of a coarse vector; 0 fits the vector in the pointers' bits",
      forScheme: true,
    }),
    sparse: {
      entries: powerOfTwo(0, SLICE_BYTES / SHORTEST_LINE_BYTES, {
        default: 0,
        meaning: "Entries at each home; 0 gives every line its own",
      }),
      ways: powerOfTwo(1, 8, { default: 4, meaning: "Entries in each set", onlyWith: SPARSE }),
      replacement: oneOf(REPLACEMENTS, {
        default: "random",
        meaning: "Which entry is evicted; lra is the least recently allocated",
        onlyWith: SPARSE,
      }),
    },
  },
  network: {
    flitBits: oneOf([16, 32, 64], { default: 32, meaning: "The width of a link" }),
    // Two flits already keep a link busy.
    bufferDepth: oneOf([2, 4, 8, 16], {
      default: 4,
      meaning: "Flits that a router holds for each channel of each link",
    }),
    hopCycles: optional(
      whole(1, 16, { default: 1, meaning: "Cycles that a flit takes from one router to the next" }),
    ),
  },
  ucu: {
    enabled: flag({ default: true, meaning: "Fugu's TLB, group check and secondary network" }),
    tlbColumns: whole(2, 8, {
      default: 4,
      meaning: "Entries in each row of the TLB",
      onlyWith: UCU,
    }),
    tlbRows: powerOfTwo(2, 256, { default: 32, meaning: "Rows of the TLB", onlyWith: UCU }),
  },
};

type Keys = typeof KEYS;

export interface MachineParameters extends Supplied<Keys> {}
export interface CpuParameters extends Supplied<Keys["cpu"]> {}
export interface NetworkParameters extends Supplied<Keys["network"]> {}
export interface UcuParameters extends Supplied<Keys["ucu"]> {}
export type SparseParameters = Complete<Keys["directory"]["sparse"]>;
export type Replacement = (typeof REPLACEMENTS)[number];

export type KeyName = KeyPath<Keys>;
/** Only the keys and groups that a module reads, as in `Needs<"nodes" | "cpu.contexts">`. */
export type Needs<P extends KeyName> = Subset<Keys, P>;

export const DEFAULT_PARAMETERS: MachineParameters = defaultsOf(KEYS);

/** How many times longer than by default a line may take to cross the network. Time-outs allow for it. */
export function networkSlowness(machine: Needs<"cache.lineBytes" | "network.hopCycles">): number {
  const length = setting(machine, "cache.lineBytes") / SHORTEST_LINE_BYTES;
  return length * setting(machine, "network.hopCycles");
}

/** The value of an optional key, which parameters built by hand may lack. */
export function setting<P extends KeyName>(machine: Needs<NoInfer<P>>, path: P): ValueAt<Keys, P> {
  return (valueAt(machine, path) ?? valueAt(DEFAULT_PARAMETERS, path)) as ValueAt<Keys, P>;
}

/** The checked parameters of a machine. They have the same shape as a config file. */

export const DIRECTORY_SCHEMES = [
  "limitless",
  "full-map",
  "limited-evict",
  "limited-broadcast",
  "coarse-vector",
  "superset",
  "associative",
] as const;
export type DirectoryScheme = (typeof DIRECTORY_SCHEMES)[number];

export interface CpuParameters {
  /** Hardware threads, each with a whole V8 register state. */
  readonly contexts: number;
  /** Register windows in each context. */
  readonly windows: number;
  /** The iterative one takes more cycles, but allows a faster clock. */
  readonly multiplier: "parallel" | "iterative";
}

export interface CacheParameters {
  readonly instructionKiB: number;
  readonly dataKiB: number;
}

export interface MemoryParameters {
  readonly privateKiB: number;
  readonly sharedKiB: number;
  /** Cycles from a read request to its data. */
  readonly latency: number;
}

/** Random, least recently used, or least recently allocated. */
export const REPLACEMENTS = ["random", "lru", "lra"] as const;
export type Replacement = (typeof REPLACEMENTS)[number];

export interface SparseParameters {
  /** Entries at each home. With 0, every line has its own. */
  readonly entries: number;
  readonly ways: number;
  readonly replacement: Replacement;
}

export interface DirectoryParameters {
  readonly scheme: DirectoryScheme;
  /** Sharers that an entry can name. A scheme without pointers ignores it. */
  readonly pointers: number;
  /** Nodes for each bit of a coarse vector. With 0, the fewest that fit in the pointers' bits. */
  readonly region: number;
  readonly sparse: SparseParameters;
}

export const FLIT_WIDTHS = [16, 32, 64] as const;
/** Two flits already keep a link busy. */
export const BUFFER_DEPTHS = [2, 4, 8, 16] as const;

export interface NetworkParameters {
  readonly flitBits: (typeof FLIT_WIDTHS)[number];
  /** Flits in each channel's buffer, at each input port of a router. */
  readonly bufferDepth: (typeof BUFFER_DEPTHS)[number];
}

export interface UcuParameters {
  readonly enabled: boolean;
  readonly tlbColumns: number;
  readonly tlbRows: number;
}

export interface MachineParameters {
  readonly nodes: number;
  readonly cpu: CpuParameters;
  readonly cache: CacheParameters;
  readonly memory: MemoryParameters;
  readonly cmmu: { readonly transactionBuffers: number };
  readonly directory: DirectoryParameters;
  readonly network: NetworkParameters;
  readonly ucu: UcuParameters;
}

export const DEFAULT_PARAMETERS: MachineParameters = {
  nodes: 4,
  cpu: { contexts: 4, windows: 8, multiplier: "parallel" },
  cache: { instructionKiB: 16, dataKiB: 16 },
  memory: { privateKiB: 1024, sharedKiB: 1024, latency: 1 },
  cmmu: { transactionBuffers: 16 },
  directory: {
    scheme: "limitless",
    pointers: 5,
    region: 0,
    sparse: { entries: 0, ways: 4, replacement: "random" },
  },
  network: { flitBits: 32, bufferDepth: 4 },
  ucu: { enabled: true, tlbColumns: 4, tlbRows: 32 },
};

/** Each context may pin one buffer. One more starts a request, and one answers invalidations. */
export function minimumTransactionBuffers(contexts: number): number {
  return contexts + 2;
}

/** Resets the keys that make no difference to this machine, so that equal machines have equal text. */
export function withoutIgnoredKeys(machine: MachineParameters): MachineParameters {
  const { scheme, pointers, region, sparse } = machine.directory;
  const usual = DEFAULT_PARAMETERS.directory;
  return {
    ...machine,
    directory: {
      scheme,
      pointers: scheme === "full-map" || scheme === "associative" ? usual.pointers : pointers,
      region: scheme === "coarse-vector" ? region : usual.region,
      sparse: sparse.entries > 0 ? sparse : usual.sparse,
    },
    ucu: machine.ucu.enabled ? machine.ucu : { ...DEFAULT_PARAMETERS.ucu, enabled: false },
  };
}

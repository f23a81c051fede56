/** Values that are each in range, but cannot work together. */

import { linesIn } from "../../hdl/defs/memory-port.js";
import {
  type DirectoryScheme,
  type MachineParameters,
  minimumTransactionBuffers,
} from "../../hdl/defs/parameters.js";

export interface Impossibility {
  readonly key: string;
  /** What follows "KEY is". */
  readonly problem: string;
}

const LEAST_POINTERS: Partial<Record<DirectoryScheme, number>> = {
  "limited-evict": 1,
  "limited-broadcast": 1,
  "coarse-vector": 1,
  superset: 2,
};

/** The associative scheme compares this many list heads at once. */
const MOST_HEADS = 256;

const NOT_SPARSE: Partial<Record<DirectoryScheme, string>> = {
  limitless: "evicting an entry would lose the sharers that software holds",
  associative: "its entries already belong to cache lines, not to blocks",
};

function* buffers({ cpu, cmmu }: MachineParameters): Generator<Impossibility> {
  const least = minimumTransactionBuffers(cpu.contexts);
  if (cmmu.transactionBuffers >= least) return;
  yield {
    key: "cmmu.transactionBuffers",
    problem:
      `${cmmu.transactionBuffers}, too few when cpu.contexts is ${cpu.contexts}: ` +
      `each context can pin one, and two must stay free. Allowed: at least ${least}`,
  };
}

function* scheme({ directory, cache, memory }: MachineParameters): Generator<Impossibility> {
  const least = LEAST_POINTERS[directory.scheme] ?? 0;
  if (directory.pointers < least) {
    const lack = least === 1 ? "could name no reader" : "has no room for its pattern";
    yield {
      key: "directory.pointers",
      problem: `${directory.pointers}, so ${directory.scheme} ${lack}. Allowed: at least ${least}`,
    };
  }
  if (directory.scheme === "associative" && memory.sharedKiB > MOST_HEADS * cache.dataKiB) {
    yield {
      key: "directory.scheme",
      problem:
        `associative, which searches all the lines of one cache index at once. ` +
        `Allowed: memory.sharedKiB of at most ${MOST_HEADS} times cache.dataKiB`,
    };
  }
}

function* sparse({ directory, memory }: MachineParameters): Generator<Impossibility> {
  const { entries, ways } = directory.sparse;
  if (entries === 0) return;
  const key = "directory.sparse.entries";
  const reason = NOT_SPARSE[directory.scheme];
  const lines = linesIn(memory.sharedKiB);
  if (reason !== undefined) {
    yield {
      key,
      problem: `${entries}, but ${directory.scheme} cannot be sparse: ${reason}. Allowed: 0, or another scheme`,
    };
  } else if (entries < ways || entries > lines) {
    yield {
      key,
      problem: `${entries}. Allowed: 0, or from one set of ${ways} ways to the ${lines} lines of a home`,
    };
  }
}

export function impossibleCombinations(parameters: MachineParameters): Impossibility[] {
  return [buffers, scheme, sparse].flatMap((check) => [...check(parameters)]);
}

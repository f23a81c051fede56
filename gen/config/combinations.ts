/** Values that are each in range, but cannot work together. */

import { schemeOf } from "../../hdl/cmmu/directory/schemes/index.js";
import type { Refusal } from "../../hdl/cmmu/directory/schemes/scheme.js";
import { LineShape } from "../../hdl/defs/line.js";
import { type MachineParameters, minimumTransactionBuffers } from "../../hdl/defs/parameters.js";

function* buffers({ cpu, cmmu }: MachineParameters): Generator<Refusal> {
  const least = minimumTransactionBuffers(cpu.contexts);
  if (cmmu.transactionBuffers >= least) return;
  yield {
    key: "cmmu.transactionBuffers",
    problem:
      `${cmmu.transactionBuffers}, too few when cpu.contexts is ${cpu.contexts}: ` +
      `each context can pin one, and two must stay free. Allowed: at least ${least}`,
  };
}

function* pointers({ directory }: MachineParameters): Generator<Refusal> {
  const { name, leastPointers = 0, withFewerPointers } = schemeOf({ directory });
  if (directory.pointers >= leastPointers) return;
  const lack = directory.pointers === 0 ? "could name no reader" : "has too few";
  yield {
    key: "directory.pointers",
    problem: `${directory.pointers}, so ${name} ${withFewerPointers ?? lack}. Allowed: at least ${leastPointers}`,
  };
}

function scheme(machine: MachineParameters): readonly Refusal[] {
  return schemeOf(machine).refusals?.(machine) ?? [];
}

function* sparse({ directory, memory, cache }: MachineParameters): Generator<Refusal> {
  const { entries, ways } = directory.sparse;
  if (entries === 0) return;
  const key = "directory.sparse.entries";
  const reason = schemeOf({ directory }).neverSparse;
  const lines = new LineShape({ cache }).countIn(memory.sharedKiB);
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

export function impossibleCombinations(parameters: MachineParameters): Refusal[] {
  return [buffers, pointers, scheme, sparse].flatMap((check) => [...check(parameters)]);
}

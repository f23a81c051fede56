/** The port of a memory that holds whole lines. */

import {
  assert,
  Bool,
  Bundle,
  connect,
  Flipped,
  indexWidth,
  reg,
  Stream,
  Struct,
  UInt,
  Valid,
} from "../lang/index.js";
import type { Type, Value } from "../lang/index.js";
import type { LineShape } from "./line.js";

export type MemoryRequest<V extends Value> = Struct<{
  write: Type<Bool>;
  line: Type<UInt>;
  /** A write of just these words, which leaves the full/empty bits too as they are. */
  only: Type<Valid<UInt>>;
  contents: Type<V>;
}>;

export const WHOLE_LINE = { valid: 0, payload: 0 } as const;

export type MemoryPort<V extends Value> = Bundle<{
  request: Type<Stream<MemoryRequest<V>>>;
  response: Type<Stream<V>>;
}>;

/**
 * Written from the master's side. Requests take effect in the order in which they are taken.
 * - Any request may stall, for any time, and until it is taken the master may change or withdraw it.
 *   `ready` may depend on whether it is a write, but not on `valid`.
 * - A write has no response. A read has one, in a later cycle, which stays until it is taken.
 * - The next read waits for that. Writes go on meanwhile, and the memory must take them.
 */
export function MemoryPort<V extends Value>(
  contents: Type<V>,
  lines: number,
  { WordSet }: LineShape,
): Type<MemoryPort<V>> {
  const line = UInt(indexWidth(lines));
  const request = Struct({ write: Bool, line, only: Valid(WordSet), contents });
  return Bundle({ request: Stream(request), response: Flipped(Stream(contents)) });
}

export function assertMemoryRules(name: string, { request, response }: MemoryPort<Value>): void {
  const reading = reg(Bool, 0).named(`${name}Reading`);
  const offered = reg(Bool, 0).named(`${name}Offered`);
  const reads = request.fire.and(request.payload.write.not());
  reading.set(reads.or(reading.and(response.fire.not())));
  offered.set(response.valid.and(response.ready.not()));
  assert(reads.and(reading).implies(response.fire), `${name}: a read while one was outstanding`);
  assert(response.valid.implies(reading), `${name}: a response with no read`);
  assert(offered.implies(response.valid), `${name}: a response was withdrawn`);
}

export const MEMORY_KINDS = ["private", "shared", "directory"] as const;
export type MemoryKind = (typeof MEMORY_KINDS)[number];

/** The ports to a node's three memories. */
export type MemoryPorts = Readonly<Record<`${MemoryKind}Memory`, MemoryPort<Value>>>;

export function memoryPorts(portFor: (kind: MemoryKind) => MemoryPort<Value>): MemoryPorts {
  return {
    privateMemory: portFor("private"),
    sharedMemory: portFor("shared"),
    directoryMemory: portFor("directory"),
  };
}

export function connectMemories(sink: MemoryPorts, source: MemoryPorts): void {
  for (const kind of MEMORY_KINDS) connect(sink[`${kind}Memory`], source[`${kind}Memory`]);
}

/** A node's three memories, and the loader that shares them, with stalls between the two. */

import { MemoryLoad } from "../../../hdl/bridge/loader.js";
import { DirectoryPort, directoryLayout } from "../../../hdl/cmmu/directory/layouts/index.js";
import { sliceBase, WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { AddressSpace } from "../../../hdl/defs/address-space.js";
import type { LineShape } from "../../../hdl/defs/line.js";
import { NodeNumber } from "../../../hdl/defs/host.js";
import { MEMORY_KINDS, memoryPorts } from "../../../hdl/defs/memory-port.js";
import type { MemoryKind, MemoryPort } from "../../../hdl/defs/memory-port.js";
import { WORD_BITS } from "../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { cat, mux, reg, Stream, typeOf, UInt, when, wire } from "../../../hdl/lang/index.js";
import type { Type, Value } from "../../../hdl/lang/index.js";
import { recordOf } from "../../../hdl/lib/index.js";
import { attachBlockRams, withLoader } from "../../../hdl/machine/memories.js";
import { type Bench, bench, type Thread } from "../../lang/index.js";
import { upTo } from "../words.js";
import { StallNoise, withStalls } from "../memory-stalls.js";

const ROUNDS = 3;
const ACCESSES = 8;
const TIMEOUT = { timeout: 2000 };

/** Plays one memory's master, and keeps what its lines should hold. */
class Master {
  readonly lines = new Map<number, bigint>();
  /** How many the script has made, and how many the memory has taken. */
  writes = 0;
  private readonly contents: UInt;
  private readonly read: UInt;

  constructor(
    private readonly kind: MemoryKind,
    readonly port: MemoryPort<Value>,
    readonly depth: number,
    readonly shape: LineShape,
    readonly taken: UInt,
  ) {
    const { contents } = port.request.payload;
    this.contents = wire(UInt(typeOf(contents).width)).named(`${kind}Contents`);
    contents.set(typeOf(contents).fromBits(this.contents));
    this.read = cat(port.response.payload).named(`${kind}Read`);
  }

  noteWords(line: number, words: number, contents: bigint): void {
    const mask = upTo(this.shape.words).reduce(
      (bits, i) => (bits << BigInt(WORD_BITS)) | ((words >> i) & 1 ? 0xffff_ffffn : 0n),
      0n,
    );
    this.lines.set(line, ((this.lines.get(line) ?? 0n) & ~mask) | (contents & mask));
  }

  write(t: Thread, line: number): void {
    const contents = t.random.bits(this.contents.width);
    const only = {
      valid: this.kind !== "directory" && t.random.chance(0.5),
      payload: t.random.below(2 ** this.shape.words),
    };
    this.writes++;
    t.set(this.contents, contents);
    t.send(this.port.request, [{ write: true, line, only }], TIMEOUT);
    if (only.valid) this.noteWords(line, only.payload, contents);
    else this.lines.set(line, contents);
  }

  /** The response must outlast a write to the same line. */
  check(t: Thread, line: number, overwrites = false): void {
    const expected = this.lines.get(line) ?? 0n;
    t.send(this.port.request, [{ write: false, line }], TIMEOUT);
    if (overwrites) this.write(t, line);
    t.set(this.port.response.ready, true);
    t.observe(this.port.response.valid, this.read, [expected], TIMEOUT);
    t.set(this.port.response.ready, false);
  }
}

/** A block RAM is always ready, and answers a read after exactly `latency` cycles. */
function checkTiming(t: Thread, { request, response }: MemoryPort<Value>, latency: number): void {
  const age = reg(UInt(16), 0);
  const reads = request.fire.and(request.payload.write.not());
  age.set(mux(reads, 1, mux(age.eq(0).or(response.fire), 0, age.add(1))));
  t.check(request.ready, "a block RAM is not ready");
  t.check(response.valid.eq(age.ge(latency)), "a block RAM answers in the wrong cycle");
}

function countWrites({ request }: MemoryPort<Value>): UInt {
  const count = reg(UInt(16), 0);
  when(request.fire.and(request.payload.write), () => count.set(count.add(1)));
  return count;
}

function placeMemories(t: Thread, machine: MachineParameters, load: Stream<MemoryLoad>): Master[] {
  const space = new AddressSpace(machine);
  const depths = {
    private: space.privateLines,
    shared: space.sharedLines,
    directory: directoryLayout(machine).rows,
  };
  const types: Record<MemoryKind, Type<MemoryPort<Value>>> = {
    private: space.PrivatePort,
    shared: space.SharedPort,
    directory: DirectoryPort(machine),
  };
  const ports = recordOf(MEMORY_KINDS, (kind) => wire(types[kind]).named(kind));
  const joined = withLoader(
    memoryPorts((kind) => ports[kind]),
    load,
  );
  const stalling = memoryPorts((kind) => {
    const port = withStalls(
      joined[`${kind}Memory`],
      StallNoise.fromBits(t.noise(StallNoise.width)),
    );
    checkTiming(t, port, kind === "directory" ? 1 : machine.memory.latency);
    return port;
  });
  attachBlockRams(stalling, NodeNumber.zero, machine);
  return MEMORY_KINDS.map(
    (kind) =>
      new Master(
        kind,
        ports[kind],
        depths[kind],
        space.line,
        countWrites(stalling[`${kind}Memory`]),
      ),
  );
}

/** Writes words to a line of two memories, or clears it in all three. */
function loadLine(
  t: Thread,
  load: Stream<MemoryLoad>,
  masters: readonly Master[],
  line: number,
  clears: boolean,
): void {
  const [{ shape }] = masters;
  if (clears) {
    t.send(load, [{ clear: true, address: line * shape.bytes, data: 0 }], TIMEOUT);
    for (const master of masters) {
      master.lines.delete(line % master.depth);
      master.writes++;
    }
    return;
  }
  [0, sliceBase(0)].forEach((base, i) => {
    for (const word of t.random.shuffled(upTo(shape.words)).slice(0, 3)) {
      const data = t.random.bits(WORD_BITS);
      const address = base + line * shape.bytes + WORD_BYTES * word;
      t.send(load, [{ clear: false, address, data }], TIMEOUT);
      masters[i].writes++;
      masters[i].noteWords(line, 1 << word, data << BigInt(WORD_BITS * (shape.words - 1 - word)));
    }
  });
}

export function memoriesBench(machine: MachineParameters): Bench {
  return bench("memories", (t) => {
    const load = wire(Stream(MemoryLoad)).named("load");
    const masters = placeMemories(t, machine, load);
    const each = (body: (thread: Thread, master: Master) => void) =>
      masters.map((master) => (thread: Thread) => body(thread, master));
    // The loader has line 0, and the masters have the others, if there are any.
    const others = ({ depth }: Master): number[] =>
      [1, depth >> 1, depth - 1].filter((line) => line > 0 && line < depth);
    for (let round = 0; round < ROUNDS; round++) {
      t.parallel(...each((thread, master) => master.check(thread, 0, true)));
      t.parallel(
        ...each((thread, master) => {
          for (let i = 0; i < ACCESSES && master.depth > 1; i++) {
            master.write(thread, thread.random.pick(others(master)));
            master.check(thread, thread.random.pick(others(master)), thread.random.chance(0.3));
          }
        }),
        (host) =>
          upTo(ACCESSES).forEach(() =>
            loadLine(host, load, masters, 0, round === 1 || host.random.chance(0.3)),
          ),
      );
    }
    t.parallel(...each((thread, master) => master.check(thread, 0)));
    for (const { taken, writes } of masters)
      t.expect(taken, writes, "the writes that a memory took");
  });
}

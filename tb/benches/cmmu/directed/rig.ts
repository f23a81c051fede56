/** One CMMU for a script, which plays its processor and every other node a step at a time. */

import { PACKETS, type PacketName } from "../../../../hdl/cmmu/protocol/packets.js";
import {
  HOME_SHIFT,
  SHARED_BASE,
  sliceBase,
  SLICE_BYTES,
  WORD_BYTES,
} from "../../../../hdl/defs/address-map.js";
import { ASI } from "../../../../hdl/defs/asi.js";
import { ChannelMask } from "../../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../../hdl/defs/parameters.js";
import { ContextMask, DataResponse, Word } from "../../../../hdl/defs/processor-ports.js";
import {
  COUNTER_NAMES,
  type CounterName,
  counterOffset,
  type RegisterName,
  REGISTERS,
} from "../../../../hdl/defs/registers.js";
import { TRAP } from "../../../../hdl/defs/traps.js";
import {
  Bool,
  fromBools,
  indexWidth,
  memory,
  mux,
  reg,
  type UInt,
  when,
  wire,
} from "../../../../hdl/lang/index.js";
import type { Thread } from "../../../lang/index.js";
import type { BusAccess } from "../../bus-master.js";
import { lineOf, upTo } from "../../words.js";
import { type LoneCmmu, placeCmmu, PROTOCOL_CHANNELS } from "../alone/place.js";

export interface Request extends Pick<BusAccess, "data" | "operation" | "size"> {
  readonly asi?: number;
  readonly context?: number;
  /** A remote miss may end in a fault. */
  readonly switches?: boolean;
}

export interface Ending {
  readonly data?: number;
  readonly trap?: keyof typeof TRAP;
  /** It ends in its first cycle. */
  readonly hits?: boolean;
}

export interface Contents {
  /** The line's words count up from this. */
  readonly first?: number;
  readonly words?: readonly number[];
  /** The empty bits, or the age. */
  readonly detail?: number;
  /** The other node, if it is not the line's home. */
  readonly node?: number;
}

/** From a packet's last flit until the cache has acted on it, if nothing else goes on. */
const DELIVERY_CYCLES = 6;

export class Rig {
  readonly node: number;
  readonly placed: LoneCmmu;
  /** Longer than anything takes that one step sets off. */
  readonly settling: number;
  /** The channels on which nothing may leave. */
  readonly blocked = wire(ChannelMask).named("blocked");
  readonly stalls = wire(Bool).named("memoriesStall");

  /** An access is presented while these differ. */
  private readonly asked = wire(Bool).named("asked");
  private readonly served = reg(Bool, 0).named("served");
  private readonly finished = this.asked.eq(this.served).named("finished");
  private readonly response = reg(DataResponse, DataResponse.zero).named("response");
  private readonly waited = reg(Bool, 0).named("waited");
  /** What a counter that was just read has gained since it was last read. */
  private readonly gain = reg(Word, 0).named("gain");
  private readonly forgetsWakes = wire(Bool).named("forgetsWakes");
  private readonly woken: UInt;
  private readonly offered: UInt;
  private parity = false;

  constructor(
    public t: Thread,
    readonly machine: MachineParameters,
  ) {
    this.node = machine.nodes - 1;
    const stalls = {
      memories: this.stalls,
      outward: this.blocked.not(),
      inward: ChannelMask.zero.not(),
    };
    const { cmmu, shape, fromCmmu, messages } = (this.placed = placeCmmu(
      t,
      machine,
      this.node,
      stalls,
    ));
    const { request, response } = cmmu.data;
    const counts = memory(Word, 2 ** indexWidth(COUNTER_NAMES.length), {
      latency: 0,
      contents: [],
    });
    const counter = request.payload.address.shr(2).truncate(indexWidth(COUNTER_NAMES.length));
    const held = reg(Bool, 0).named("held");
    this.settling = 24 + 2 * shape.words + 4 * machine.memory.latency;
    this.offered = fromBools([
      ...PROTOCOL_CHANNELS.map((name) => fromCmmu[name].valid),
      messages.fromCmmu.valid,
    ]).named("channelsWithAPacket");
    this.woken = reg(ContextMask(machine.cpu.contexts), 0).named("woken");
    this.woken.set(mux(this.forgetsWakes, 0, this.woken).or(cmmu.wake));
    request.valid.set(this.finished.not());
    held.set(request.valid.and(response.done.or(response.fault).not()));
    t.check(response.done.and(response.fault).not(), "an access both ended and faulted");
    t.check(response.done.or(response.fault).implies(request.valid), "an answer with no request");
    when(response.done.or(response.fault), () => {
      this.served.set(this.asked);
      this.response.set(response);
      this.waited.set(held);
      this.gain.set(response.data.sub(counts.read(counter)));
      when(
        request.payload.asi.eq(ASI.io).and(request.payload.address.ge(REGISTERS.counters.offset)),
        () => counts.write(counter, response.data),
      );
    });
    for (const input of [this.stalls, this.blocked, this.forgetsWakes]) t.set(input, 0);
    t.set(cmmu.data.trapsEnabled, true);
    t.tick();
  }

  /** The nth line of the remote homes, which want different sets. */
  remote(n = 0): number {
    return sliceBase(0) + this.placed.shape.bytes * (n + 1);
  }

  /** The same for this node's own slice. */
  local(n = 0): number {
    return this.remote(n) + this.node * SLICE_BYTES;
  }

  /** Up to `count` remote lines, of those that want the first set or else of all others. */
  remoteLines(count: number, conflicting: boolean): number[] {
    const {
      cache,
      memory: { sharedKiB },
    } = this.machine;
    const step = conflicting ? cache.dataKiB * 1024 : this.placed.shape.bytes;
    const offsets = upTo(Math.min(count + 1, Math.ceil((sharedKiB * 1024) / step))).map(
      (i) => i * step,
    );
    const lines = upTo(Math.min(this.node, count)).flatMap((home) =>
      offsets.map((offset) => sliceBase(home) + offset),
    );
    return lines
      .filter((line) => conflicting || line % (cache.dataKiB * 256) !== 0)
      .slice(0, count);
  }

  wordsFrom(first: number): number[] {
    return upTo(this.placed.shape.words).map((i) => first + i);
  }

  /** Presents an access, and leaves it to end when it will. */
  begin(address: number, request: Request = {}): void {
    const { t } = this;
    const {
      data = 0,
      asi = ASI.supervisorData,
      context = 0,
      size = "word",
      switches = false,
    } = request;
    const { operation = request.data === undefined ? "load" : "store" } = request;
    const {
      nextAddress,
      request: { payload },
    } = this.placed.cmmu.data;
    t.set(nextAddress, address);
    t.tick();
    this.parity = !this.parity;
    t.set(this.asked, this.parity);
    t.set(payload, {
      operation,
      size,
      address,
      asi,
      data,
      context,
      supervisor: true,
      maySwitch: switches,
    });
    t.tick();
  }

  end({ data, trap, hits }: Ending = {}): void {
    const { t, response } = this;
    t.waitUntil(this.finished, { timeout: 40 * this.settling });
    t.expect(response.fault, trap !== undefined, "the access's fault");
    if (trap !== undefined) t.expect(response.trap, TRAP[trap]);
    if (data !== undefined) t.expect(response.data, data);
    if (hits !== undefined) t.expect(this.waited, !hits, "whether the access was held");
  }

  access(address: number, request?: Request, ending?: Ending): void {
    this.begin(address, request);
    this.end(ending);
  }

  read(name: RegisterName, data?: number, index = 0): void {
    this.access(REGISTERS[name].offset + WORD_BYTES * index, { asi: ASI.io }, { data });
  }

  write(name: RegisterName, data: number, index = 0): void {
    this.access(REGISTERS[name].offset + WORD_BYTES * index, { asi: ASI.io, data });
  }

  flush(address: number): void {
    this.access(address, { operation: "flush" });
  }

  prefetch(address: number, kind: "read" | "write" = "read"): void {
    this.access(address, { asi: kind === "read" ? ASI.prefetchRead : ASI.prefetchWrite });
  }

  /** The held access is given up. */
  interrupt(trap: keyof typeof TRAP = "accessAborted"): void {
    const { interruptWaiting } = this.placed.cmmu.data;
    this.t.set(interruptWaiting, true);
    this.end({ trap });
    this.t.set(interruptWaiting, false);
  }

  send(name: PacketName, address: number, contents: Contents = {}): void {
    const { words = this.wordsFrom(contents.first ?? 0), detail = 0 } = contents;
    const packet = { ...this.head(name, address, contents), detail, data: lineOf(words) };
    const channel = this.placed.toCmmu[PACKETS[name].channel];
    this.t.send(channel, [packet]);
    this.t.waitUntil(channel.ready);
    this.t.tick(DELIVERY_CYCLES);
  }

  /** Without an address, it may be for any line. */
  expect(name: PacketName, address?: number, contents: Contents = {}): void {
    const { first, words = first === undefined ? first : this.wordsFrom(first), detail } = contents;
    const head = address === undefined ? { opcode: name } : this.head(name, address, contents);
    const packet = { ...head, detail, data: words && lineOf(words) };
    this.t.receive(this.placed.fromCmmu[PACKETS[name].channel], [packet], {
      timeout: 5000 + 40 * this.settling,
      strict: false,
    });
    this.t.tick();
  }

  /** Nothing more leaves, and an access is held or is not. */
  quiet(held = false, cycles = this.settling): void {
    this.t.tick(cycles);
    this.t.expect(this.offered, 0);
    this.t.expect(this.finished, !held, "whether the access has ended");
    this.t.tick();
  }

  /** Since the last call, just these contexts have been woken. */
  expectWoken(contexts?: readonly number[]): void {
    const { t } = this;
    t.tick(this.settling);
    if (contexts)
      t.expect(
        this.woken,
        contexts.reduce((mask, context) => mask | (1 << context), 0),
        "the contexts woken",
      );
    t.set(this.forgetsWakes, true);
    t.tick();
    t.set(this.forgetsWakes, false);
  }

  /** The counters gain exactly so much during `body`. */
  counting(gains: Partial<Record<CounterName, number>>, body: () => void): void {
    const names = Object.keys(gains) as CounterName[];
    for (const name of names) this.access(counterOffset(name), { asi: ASI.io });
    body();
    for (const name of names) {
      this.access(counterOffset(name), { asi: ASI.io });
      this.t.expect(this.gain, gains[name] ?? 0, name);
    }
  }

  /** Brings a remote line into the cache, read-only. */
  reading(address: number, first: number, context = 0): void {
    this.begin(address, { context });
    this.expect("read", address);
    this.send("readData", address, { first });
    this.end({ data: first });
  }

  /** The same, but dirty. Its words then count up from `first`. */
  writing(address: number, first: number): void {
    this.begin(address, { data: first });
    this.expect("write", address);
    this.send("writeData", address, { words: [0, ...this.wordsFrom(first).slice(1)] });
    this.end();
  }

  /** Plays the processor on another thread. */
  on(thread: Thread, body: () => void): void {
    const { t } = this;
    this.t = thread;
    body();
    this.t = t;
  }

  /** Misses and hits on one line, to compete with whatever else goes on. */
  keepBusy(line: number): void {
    for (const data of upTo(2)) {
      this.access(line, { data });
      this.flush(line);
      this.access(line, {}, { data });
    }
  }

  head(
    opcode: PacketName,
    address: number,
    { node }: Contents = {},
  ): { opcode: PacketName; node: number; offset: number } {
    return {
      opcode,
      node: node ?? (address - SHARED_BASE) >>> HOME_SHIFT,
      offset: address % SLICE_BYTES,
    };
  }
}

/** The transaction buffers: every shared line that is on its way in or out, or waits to be used. */

import type { AddressKeys } from "../../defs/address-space.js";
import { NodeNumber, printReport } from "../../defs/host.js";
import type { Needs } from "../../defs/parameters.js";
import { PAGE_SHIFT } from "../../defs/translation.js";
import {
  all,
  assert,
  Bool,
  Enum,
  fromBools,
  hex,
  indexWidth,
  Module,
  mux,
  select,
  Stream,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import { allClear, below, same } from "../../lib/comparisons.js";
import { fromOneHot, gate, lowestOne, recordOf, roundRobin } from "../../lib/index.js";
import { schemeOf } from "../directory/schemes/index.js";
import { Geometry, type PacketHead, type SharedAddress } from "../geometry.js";
import { Age, Opcode, RESERVING_AGE } from "../protocol/packets.js";
import { BufferState, FLAG_NAMES, Search } from "./buffer-state.js";
import { RetryPacer } from "./retry-pacer.js";

export type BufferParameters = Needs<
  AddressKeys | "cache.dataKiB" | "cmmu.transactionBuffers" | "directory.scheme"
>;

const Unfinished = Enum("Unfinished", ["reading", "writing", "returning"]);

function several(set: UInt): Bool {
  return set.and(lowestOne(set).not()).orReduce();
}

function overlap(a: UInt, b: UInt): Bool {
  return a.and(b).orReduce();
}

/**
 * Fully associative. A line has at most one live buffer, and perhaps also one that is returning.
 * In each cycle either the cache may rewrite one line's buffer, or a free one if it has none; or
 * else the buffers do one background operation:
 * send a return, send a request, or collect a buffer.
 */
export class TransactionBuffers extends Module<BufferParameters> {
  private readonly geometry = new Geometry(this.params);
  private readonly size = this.params.cmmu.transactionBuffers;
  /** One bit for each buffer. */
  private readonly BufferSet = UInt(this.size);

  /** Two searches run side by side, so that neither waits to learn whose turn it is. */
  readonly forAccess = this.input(Search(this.params));
  readonly forProbe = this.input(Search(this.params));
  /** The line that the access has found, unless a background operation has the buffers. */
  readonly foundLine = this.output(this.geometry.line.Shared);
  /** The buffer that the access would rewrite. */
  readonly accessTarget = this.output(this.BufferSet);

  /** What follows is for the line of the probe or grant, not for that of the access. */
  readonly probesTurn = this.input(Bool);
  readonly update = this.input(Valid(BufferState));
  readonly newAddress = this.input(Valid(this.geometry.SharedAddress));
  readonly newLine = this.input(Valid(this.geometry.line.Shared));
  /** Sends the buffer's request, for the first time or again. */
  readonly newRequest = this.input(Valid(Age));

  /** These are never collected, and the locked ones put off their invalidation. */
  readonly protectedSet = this.input(this.BufferSet);
  readonly lockedSet = this.input(this.BufferSet);
  readonly liveSet = this.output(this.BufferSet);
  /** The last free buffer is only for what will leave by the return channel. */
  readonly hasFree = this.output(Bool);
  readonly hasSpare = this.output(Bool);
  /** No line is on its way home from this node. */
  readonly settled = this.output(Bool);
  /**
   * If the directory scheme says so, a line conflicts with the other read-only lines of its home and
   * cache index. They can be dropped unless one is awaited, locked or invalidated.
   */
  readonly conflictsPinned = this.output(Bool);
  readonly dropConflicts = this.input(Bool);
  readonly backgroundTurn = this.input(Bool);
  readonly backgroundWaiting = this.output(Bool);

  readonly requests = this.output(Stream(this.geometry.PacketHead));
  readonly returns = this.output(Stream(this.geometry.Packet));
  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);

  private readonly flags = recordOf(FLAG_NAMES, () => this.reg(this.BufferSet, 0));
  /** The pending buffers whose requests have still to be sent. */
  private readonly unsent = this.reg(this.BufferSet, 0);
  private readonly addresses = Array.from({ length: this.size }, () =>
    this.reg(UInt(this.geometry.SharedAddress.width), 0),
  );
  /** The addresses again, since a RAM is the cheapest way to select one. */
  private readonly addressCopies = this.memory(this.geometry.SharedAddress, this.size, {
    latency: 0,
    contents: [],
  });
  private readonly ages = this.memory(Age, this.size, { latency: 0, contents: [] });
  private readonly lines = this.memory(this.geometry.line.Shared, this.size, {
    latency: 0,
    contents: [],
  });
  private readonly pacer = this.instance(RetryPacer, { nodes: this.params.nodes });
  private readonly requesting = this.reg(Bool, 0);
  private readonly request = this.reg(this.geometry.PacketHead, this.geometry.PacketHead.zero);
  private readonly returning = this.reg(Bool, 0);
  private readonly returned = this.reg(this.geometry.Packet, this.geometry.Packet.zero);

  private readonly leaving = this.flags.holds.and(this.flags.invalidated).and(this.lockedSet.not());
  private readonly live = this.flags.pending.or(this.flags.holds.and(this.leaving.not()));
  private readonly free = this.flags.pending.or(this.flags.holds).not();

  private readonly toReturn = gate(this.leaving.or(this.flags.owesAck), this.returning.not());
  private readonly toRequest = gate(this.unsent, this.requesting.or(this.pacer.resting).not());
  private readonly toCollect = gate(
    this.flags.holds.and(this.live).and(this.protectedSet.not()),
    several(this.free.or(this.leaving)).not(),
  );

  protected build(): void {
    const { forAccess, forProbe, free, leaving } = this;
    this.accessTarget.set(this.search(forAccess, this.accessMatches()));
    const probeTarget = this.search(forProbe, this.probeMatches());
    const target = mux(this.probesTurn, probeTarget, this.accessTarget).named("target");
    this.liveSet.set(this.live);
    this.hasFree.set(free.orReduce());
    this.hasSpare.set(several(free));
    this.settled.set(leaving.orReduce().or(this.returning).not());

    this.runBackgroundOperation();
    this.findConflicts();
    this.rewrite(target);
    when(this.report, () => this.reportPending());
  }

  /** An access's page comes late, from the TLB, so it is compared apart and joins in last. */
  private accessMatches(): Bool[] {
    const { valid, payload } = this.forAccess.address;
    const pageShift = PAGE_SHIFT - this.geometry.line.shift;
    const inPage = (line: UInt): UInt => line.resize(pageShift);
    const page = (line: UInt): UInt => line.shr(pageShift);
    const wanted = payload.asUInt();
    return this.addresses.map((each, i) =>
      all(same(inPage(each), inPage(wanted), this.live.bit(i)), page(each).eq(page(wanted)), valid),
    );
  }

  private probeMatches(): Bool[] {
    const { valid, payload } = this.forProbe.address;
    const wanted = payload.asUInt();
    return this.addresses.map((each, i) => same(each, wanted, gate(this.live, valid).bit(i)));
  }

  /** Gives the line's buffer, or else a free one. */
  private search({ matching, found }: Search, matches: readonly Bool[]): UInt {
    matching.set(fromBools(matches));
    found.set(recordOf(FLAG_NAMES, (flag) => overlap(this.flags[flag], matching)));
    return matching.or(gate(lowestOne(this.free), matching.eq(0)));
  }

  /** Each kind of operation has its own rotation, so that none can disturb another's fairness. */
  private runBackgroundOperation(): void {
    const { flags, toReturn, toRequest, toCollect, backgroundTurn, requests, returns } = this;
    const sendsReturn = backgroundTurn.and(toReturn.orReduce()).named("sendsReturn");
    const noReturn = backgroundTurn.and(toReturn.eq(0));
    const sendsRequest = noReturn.and(toRequest.orReduce()).named("sendsRequest");
    const collects = noReturn.and(toRequest.eq(0)).and(toCollect.orReduce()).named("collects");
    const nextReturn = roundRobin(toReturn, sendsReturn).named("nextReturn");
    const nextRequest = roundRobin(toRequest, sendsRequest).named("nextRequest");
    const returned = gate(nextReturn, sendsReturn);
    const collected = gate(roundRobin(toCollect, collects), collects);
    this.backgroundWaiting.set(allClear(toReturn.or(toRequest).or(toCollect)).not());

    // A read-only copy may be dropped silently, but the home must hear of a writable one.
    flags.holds.set(flags.holds.and(returned.or(collected.and(flags.writable.not())).not()));
    flags.invalidated.set(flags.invalidated.or(collected));
    flags.owesAck.set(flags.owesAck.and(returned.not()));
    this.unsent.set(this.unsent.and(gate(nextRequest, sendsRequest).not()));

    const address = this.addressCopies.read(
      fromOneHot(mux(toReturn.orReduce(), nextReturn, nextRequest)),
    );
    this.foundLine.set(
      this.lines.read(fromOneHot(mux(sendsReturn, nextReturn, this.forAccess.matching))),
    );
    when(this.returning, () => this.returning.set(returns.ready.not())).otherwise(() => {
      const opcode = mux(overlap(flags.dirty, nextReturn), Opcode.of("update"), "ack");
      const head = { opcode, node: address.home, line: address.line, age: 0 };
      this.returning.set(sendsReturn);
      this.returned.set({ head, contents: this.foundLine });
    });
    when(this.requesting, () => this.requesting.set(requests.ready.not())).otherwise(() => {
      const age = this.ages.read(fromOneHot(nextRequest));
      this.requesting.set(sendsRequest);
      this.request.set(this.requestFor(address, overlap(flags.writable, nextRequest), age));
    });
    requests.valid.set(this.requesting);
    requests.payload.set(this.request);
    returns.valid.set(this.returning);
    returns.payload.set(this.returned);
  }

  private findConflicts(): void {
    const { cache } = this.params;
    this.conflictsPinned.set(0);
    if (schemeOf(this.params).cacheDropsConflicts !== true) return;
    const { pending, writable, invalidated } = this.flags;
    const { home, line } = this.forAccess.address.payload;
    const indexBits = Math.min(line.width, indexWidth(this.geometry.line.countIn(cache.dataKiB)));
    const competing = this.addresses.map((bits) => {
      const other = this.geometry.SharedAddress.fromBits(bits);
      return other.home.eq(home).and(other.line.xor(line).truncate(indexBits).eq(0));
    });
    const conflicts = fromBools(competing)
      .and(this.live)
      .and(writable.or(this.forAccess.matching).not())
      .named("conflicts");
    this.conflictsPinned.set(overlap(conflicts, pending.or(invalidated).or(this.lockedSet)));
    when(this.dropConflicts, () => this.flags.holds.set(this.flags.holds.and(conflicts.not())));
  }

  private rewrite(target: UInt): void {
    const { newAddress, newLine, newRequest, update, unsent, pacer } = this;
    const number = fromOneHot(target).named("targetNumber");
    assert(update.valid.implies(target.orReduce()), "no transaction buffer is free");
    when(update.valid, () => {
      target.toBools().forEach((chosen, i) =>
        when(chosen, () => {
          for (const flag of FLAG_NAMES) this.flags[flag].bit(i).set(update.payload[flag]);
        }),
      );
    });
    when(newLine.valid, () => this.lines.write(number, newLine.payload));
    when(newAddress.valid, () => {
      this.addressCopies.write(number, newAddress.payload);
      this.addresses.forEach((address, i) =>
        when(target.bit(i), () => address.set(newAddress.payload.asUInt())),
      );
    });

    const paced = below(newRequest.payload, RESERVING_AGE).not().named("paced");
    const first = unsent.eq(0).and(this.requesting.not()).named("firstInLine");
    pacer.node.set(this.node);
    pacer.refused.set(newRequest.valid.and(paced));
    when(first, () => {
      const { payload } = mux(this.probesTurn, this.forProbe.address, this.forAccess.address);
      this.request.set(this.requestFor(payload, update.payload.writable, newRequest.payload));
    });
    when(newRequest.valid, () => {
      this.ages.write(number, newRequest.payload);
      // A request that has no other to overtake saves the cycle of a background operation.
      when(first.and(paced.not()), () => this.requesting.set(1)).otherwise(() =>
        unsent.set(unsent.or(target)),
      );
    });
  }

  private requestFor({ home, line }: SharedAddress, write: Bool, age: UInt): PacketHead {
    const opcode = mux(write, Opcode.of("write"), "read");
    return this.geometry.PacketHead.of({ opcode, node: home, line, age });
  }

  private reportPending(): void {
    const { pending, writable } = this.flags;
    this.addresses.forEach((bits, i) => {
      const { home, line } = this.geometry.SharedAddress.fromBits(bits);
      const address = hex(this.geometry.byteAddress(home, line));
      const state = select(
        [
          [this.leaving.bit(i), "returning"],
          [writable.bit(i), "writing"],
        ],
        Unfinished.of("reading"),
      );
      when(pending.or(this.leaving).bit(i), () =>
        printReport("transaction", this.node, { address, state }),
      );
    });
  }
}

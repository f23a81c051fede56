/** The transaction buffers: every shared line that is on its way in or out, or waits to be used. */

import { NodeNumber, printReport } from "../../defs/host.js";
import {
  all,
  any,
  assert,
  Bool,
  connect,
  Enum,
  fromBools,
  hex,
  indexWidth,
  Module,
  mux,
  select,
  Stream,
  UInt,
  when,
} from "../../lang/index.js";
import { allClear, same } from "../../lib/comparisons.js";
import { fromOneHot, gate, lowestOne, nextIndex, roundRobin } from "../../lib/index.js";
import { atMostOne } from "../../lib/one-hot.js";
import { decide } from "../../lib/table.js";
import { schemeOf } from "../directory/schemes/index.js";
import { Geometry } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";
import { Age, Opcode } from "../protocol/packets.js";
import { type BufferParameters, BufferPort } from "./buffer-port.js";
import { BufferStates } from "./buffer-states.js";
import { Command } from "./command.js";
import { CacheInput, LineState } from "./line-state.js";
import { RequestSender } from "./request-sender.js";

const Unfinished = Enum("Unfinished", ["reading", "writing", "returning"]);

function forEachIn(set: UInt, body: (buffer: number) => void): void {
  set.toBools().forEach((member, i) => when(member, () => body(i)));
}

/**
 * Fully associative. A line has at most one live buffer, and perhaps also one that is leaving. In each
 * cycle a command may search them and rewrite one. Beside that they send requests and returns, and
 * when they run short they offer a command of their own, to collect one that no context waits for.
 */
export class TransactionBuffers extends Module<BufferParameters> {
  private readonly geometry = new Geometry(this.params);
  private readonly size = this.params.cmmu.transactionBuffers;
  /** One bit for each buffer. */
  private readonly BufferSet = UInt(this.size);

  readonly port = this.input(BufferPort(this.params));
  /** The line of the buffer that was found. */
  readonly line = this.output(this.geometry.line.Shared);
  readonly newLine = this.input(this.geometry.line.Shared);
  /** How often the request has been refused. */
  readonly age = this.input(Age);
  /** The buffer that was found, if any, and the one that is rewritten. */
  readonly matching = this.output(this.BufferSet);
  readonly target = this.output(this.BufferSet);

  /** These are never collected, and the locked ones are not released. */
  readonly protectedSet = this.input(this.BufferSet);
  readonly lockedSet = this.input(this.BufferSet);
  readonly liveSet = this.output(this.BufferSet);
  /** No line is on its way home from this node. */
  readonly settled = this.output(Bool);
  readonly collection = this.output(Stream(Command));
  readonly collecting = this.input(Bool);

  readonly requests = this.output(Stream(this.geometry.PacketHead));
  readonly returns = this.output(Stream(this.geometry.Packet));
  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);

  private readonly states = new BufferStates(this.size);
  private readonly deferred = this.reg(this.BufferSet, 0);
  private readonly owesAck = this.reg(this.BufferSet, 0);
  private readonly addresses = Array.from({ length: this.size }, () =>
    this.reg(this.geometry.SharedAddress, this.geometry.SharedAddress.zero),
  );
  /** The addresses again, since a RAM is the cheapest way to select one. */
  private readonly addressCopies = this.memory(this.geometry.SharedAddress, this.size, {
    latency: 0,
    contents: [],
  });
  private readonly lines = this.memory(this.geometry.line.Shared, this.size, {
    latency: 0,
    contents: [],
  });
  private readonly sender = this.instance(RequestSender, this.params);
  private readonly returning = this.reg(Bool, 0);
  private readonly returned = this.reg(this.geometry.Packet, this.geometry.Packet.zero);
  /** Fewer than two are free or leaving. The collector looks at one buffer in each cycle. */
  private readonly short = this.reg(Bool, 0);
  private readonly candidate = this.reg(UInt(indexWidth(this.size)), 0);

  private readonly free = this.states.absent.and(this.owesAck.not());
  private readonly released = this.states.held.and(this.deferred).and(this.lockedSet.not());
  private readonly live = this.states.absent.or(this.released).not();

  protected build(): void {
    const { port, free } = this;
    port.hasFree.set(free.orReduce());
    port.hasSpare.set(atMostOne(free).not());
    this.liveSet.set(this.live);
    this.search();
    this.sendReturns();
    this.findConflicts();
    this.rewrite();
    this.sendRequests();
    this.collect();
    when(this.report, () => this.reportUnfinished());
  }

  private search(): void {
    const { search, found } = this.port;
    const wanted = search.payload.asUInt();
    const equal = this.addresses.map((each) => same(each.asUInt(), wanted));
    this.matching.set(fromBools(equal).and(gate(this.live, search.valid)));
    const state = this.states.of(this.matching);
    const deferred = this.deferred.and(this.matching).orReduce();
    found.set({ valid: allClear(this.matching).not(), payload: { state, deferred } });
    this.target.set(mux(found.valid, this.matching, lowestOne(this.free)));
    assert(atMostOne(this.matching), "a line has two live buffers");
  }

  /** No command finds a released buffer, so the two never change the same state. */
  private sendReturns(): void {
    const { released, returning, returns } = this;
    const due = released.or(this.owesAck).named("due");
    const noneDue = due.eq(0).named("noneDue");
    const sends = noneDue.or(returning).not().named("sends");
    const chosen = roundRobin(due, sends).named("chosen");
    const number = fromOneHot(chosen).named("chosenNumber");
    const owesAck = this.owesAck.and(chosen).orReduce().named("onlyAck");
    const { does, next } = decide(CACHE_TABLE, {
      only: { inputs: ["release"], actions: ["acknowledge", "update"] },
      state: this.states.of(chosen),
      input: CacheInput.of("release"),
      conditions: { deferred: Bool.of(1) },
      happens: sends.and(owesAck.not()),
    });

    const { home, line } = this.addressCopies.read(number);
    this.line.set(this.lines.read(mux(sends, number, fromOneHot(this.matching))));
    this.port.readable.set(sends.not());
    when(returning, () => returning.set(returns.ready.not())).otherwise(() => {
      const opcode = mux(does.update, Opcode.of("update"), "ack");
      returning.set(sends);
      assert(sends.implies(any(owesAck, does.acknowledge, does.update)), "a release sends nothing");
      this.returned.set({ head: { opcode, node: home, line, age: 0 }, contents: this.line });
    });
    returns.valid.set(returning);
    returns.payload.set(this.returned);
    this.settled.set(noneDue.and(returning.not()));
    when(sends, () =>
      forEachIn(chosen, (i) =>
        when(this.owesAck.bit(i), () => this.owesAck.bit(i).set(0)).otherwise(() => {
          this.states.set(i, next);
          this.deferred.bit(i).set(0);
        }),
      ),
    );
  }

  private findConflicts(): void {
    const { port, states } = this;
    port.conflictsPinned.set(0);
    if (schemeOf(this.params).cacheDropsConflicts !== true) return;
    const { home, line } = port.search.payload;
    const rows = this.geometry.line.countIn(this.params.cache.dataKiB);
    const rowBits = Math.min(line.width, indexWidth(rows));
    const competing = this.addresses.map((other) =>
      other.home.eq(home).and(other.line.xor(line).truncate(rowBits).eq(0)),
    );
    const conflicts = fromBools(competing)
      .and(states.inState("readOnly").or(states.inState("readPending")))
      .and(this.live.and(this.matching.not()))
      .named("conflicts");
    const pinned = states.pending.or(this.deferred);
    port.conflictsPinned.set(conflicts.and(pinned.or(this.lockedSet)).orReduce());
    when(port.dropConflicts, () =>
      forEachIn(conflicts, (i) => states.set(i, LineState.of("absent"))),
    );
  }

  private rewrite(): void {
    const { target } = this;
    const { update, newAddress, takesLine, found, hasFree } = this.port;
    const { state, deferred, owesAck } = update.payload;
    const number = fromOneHot(target).named("targetNumber");
    const exists = found.valid.or(hasFree).named("exists");
    when(update.valid, () => {
      assert(exists, "no transaction buffer is free");
      forEachIn(target, (i) => {
        this.states.set(i, state);
        this.deferred.bit(i).set(deferred);
        when(owesAck, () => this.owesAck.bit(i).set(1));
      });
    });
    when(newAddress.valid, () =>
      forEachIn(target, (i) => this.addresses[i].set(newAddress.payload)),
    );
    when(exists.and(takesLine), () => this.lines.write(number, this.newLine));
    when(exists.and(newAddress.valid), () => this.addressCopies.write(number, newAddress.payload));
  }

  private sendRequests(): void {
    const { sender, port } = this;
    const write = port.update.payload.state.eq("writePending");
    sender.node.set(this.node);
    sender.buffer.set(this.target);
    sender.request.set({
      valid: port.request,
      payload: { address: port.search.payload, write, age: this.age },
    });
    connect(this.requests, sender.requests);
  }

  private collect(): void {
    const { collection, candidate, short } = this;
    const unused = this.states.held.and(this.deferred.not());
    const collectable = unused.and(this.protectedSet.not()).named("collectable");
    const { home, line } = this.addressCopies.read(candidate);
    short.set(atMostOne(this.live.not()).and(this.collecting.not()));
    collection.valid.set(short.and(collectable.bit(candidate)));
    collection.payload.set({
      operation: "collect",
      address: this.geometry.byteAddress(home, line),
    });
    when(all(short, collection.valid.implies(collection.ready), this.collecting.not()), () =>
      candidate.set(nextIndex(candidate, this.size)),
    );
  }

  private reportUnfinished(): void {
    const { states } = this;
    const unfinished = states.pending.or(this.live.or(this.free).not());
    this.addresses.forEach(({ home, line }, i) => {
      const address = hex(this.geometry.byteAddress(home, line));
      const state = select(
        [
          [states.inState("readPending").bit(i), "reading"],
          [states.inState("writePending").bit(i), "writing"],
        ],
        Unfinished.of("returning"),
      );
      when(unfinished.bit(i), () => printReport("transaction", this.node, { address, state }));
    });
  }
}

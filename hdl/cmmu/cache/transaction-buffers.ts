/** The transaction buffers: every shared line that is on its way in or out, or waits to be used. */

import { NodeNumber, printReport } from "../../defs/host.js";
import { linesIn, SharedLine } from "../../defs/memory-port.js";
import type { MachineParameters } from "../../defs/parameters.js";
import {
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
  Struct,
  switchOn,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import type { ValueOf } from "../../lang/index.js";
import { fromOneHot, gate, lowestOne, recordOf, roundRobin } from "../../lib/index.js";
import { Geometry } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";
import { Age, Opcode, RESERVING_AGE } from "../protocol/messages.js";
import { RetryPacer } from "./retry-pacer.js";

const FLAGS = {
  /** The request has not been answered with data yet. */
  pending: Bool,
  /** The request, first or repeated, has still to be sent. */
  unsent: Bool,
  /** An ACK has to be sent while the request stays pending. */
  owesAck: Bool,
  /** It holds a copy, or with `invalidated` the duty to answer for one. */
  holds: Bool,
  writable: Bool,
  dirty: Bool,
  /** The copy goes home as soon as it is here and unlocked. */
  invalidated: Bool,
};
type Flag = keyof typeof FLAGS;
const FLAG_NAMES = Object.keys(FLAGS) as readonly Flag[];

/** All clear is a free buffer. */
export const BufferState = Struct(FLAGS);
export type BufferState = ValueOf<typeof BufferState>;

export const Holding = Enum("Holding", CACHE_TABLE.states);

export function holdingOf({ pending, holds, writable }: BufferState): ValueOf<typeof Holding> {
  return select(
    [
      [pending, mux(writable, Holding.of("writePending"), "readPending")],
      [holds, mux(writable, Holding.of("readWrite"), "readOnly")],
    ],
    Holding.of("absent"),
  );
}

const Chore = Enum("Chore", ["none", "sendReturn", "sendRequest", "collect"]);
const Unfinished = Enum("Unfinished", ["reading", "writing", "returning"]);

function several(set: UInt): Bool {
  return set.and(set.sub(1)).orReduce();
}

/**
 * Fully associative. A line has at most one live buffer, and perhaps also one that is returning.
 * In each cycle either the cache looks up one line and may rewrite its buffer, or a free one if it
 * has none; or else the buffers do one chore: send a return, send a request, or collect a buffer.
 */
export class TransactionBuffers extends Module<MachineParameters> {
  private readonly geometry = new Geometry(this.params);
  private readonly size = this.params.cmmu.transactionBuffers;
  /** One bit for each buffer. */
  private readonly BufferSet = UInt(this.size);

  readonly lookup = this.input(Valid(this.geometry.SharedAddress));
  /** The live buffer of that line. Without one the state is all clear. */
  readonly found = this.output(BufferState);
  readonly foundLine = this.output(SharedLine);
  /** The buffer that `update` rewrites. */
  readonly target = this.output(this.BufferSet);
  readonly update = this.input(Valid(BufferState));
  readonly newAddress = this.input(Valid(this.geometry.SharedAddress));
  readonly newLine = this.input(Valid(SharedLine));
  readonly newAge = this.input(Age);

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
   * Under the associative scheme, a line's rivals are the other read-only lines of its home and
   * cache index. They can be dropped unless one is awaited, locked or invalidated.
   */
  readonly rivalsStay = this.output(Bool);
  readonly dropRivals = this.input(Bool);
  readonly mayDoChore = this.input(Bool);
  readonly doingChore = this.output(Bool);

  readonly requests = this.output(Stream(this.geometry.Message));
  readonly returns = this.output(Stream(this.geometry.Packet));
  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);

  private readonly flags = recordOf(FLAG_NAMES, () => this.reg(this.BufferSet, 0));
  private readonly addresses = Array.from({ length: this.size }, () =>
    this.reg(UInt(this.geometry.SharedAddress.width), 0),
  );
  /** The addresses again, since a RAM is the cheapest way to select one. */
  private readonly addressCopies = this.memory(this.geometry.SharedAddress, this.size, {
    latency: 0,
    contents: [],
  });
  private readonly ages = this.memory(Age, this.size, { latency: 0, contents: [] });
  private readonly lines = this.memory(SharedLine, this.size, { latency: 0, contents: [] });
  private readonly pacer = this.instance(RetryPacer, { nodes: this.params.nodes });
  private readonly requesting = this.reg(Bool, 0);
  private readonly request = this.reg(this.geometry.Message, this.geometry.Message.zero);
  private readonly returning = this.reg(Bool, 0);
  private readonly returned = this.reg(this.geometry.Packet, this.geometry.Packet.zero);

  private readonly leaving = this.flags.holds.and(this.flags.invalidated).and(this.lockedSet.not());
  private readonly live = this.flags.pending.or(this.flags.holds.and(this.leaving.not()));
  private readonly free = this.flags.pending.or(this.flags.holds).not();
  private readonly matching = gate(
    fromBools(this.addresses.map((address) => address.eq(this.lookup.payload.asUInt()))).and(
      this.live,
    ),
    this.lookup.valid,
  );

  private readonly toReturn = gate(this.leaving.or(this.flags.owesAck), this.returning.not());
  private readonly toRequest = gate(
    this.flags.unsent,
    this.requesting.or(this.pacer.resting).not(),
  );
  private readonly toCollect = gate(
    this.flags.holds.and(this.live).and(this.protectedSet.not()),
    several(this.free.or(this.leaving)).not(),
  );
  private readonly chore = select(
    [
      [this.toReturn.orReduce(), "sendReturn"],
      [this.toRequest.orReduce(), "sendRequest"],
      [this.toCollect.orReduce(), "collect"],
    ],
    Chore.of("none"),
  );

  protected build(): void {
    const { doingChore, requests, returns } = this;
    doingChore.set(this.mayDoChore.and(this.chore.ne("none")));
    const selected = mux(doingChore, this.chooseForChore(), this.matching).named("selected");
    const state = BufferState.fromBits(
      fromBools(FLAG_NAMES.toReversed().map((flag) => this.flags[flag].and(selected).orReduce())),
    );
    const number = fromOneHot(selected).named("selectedNumber");
    this.found.set(state);
    this.foundLine.set(this.lines.read(number));
    this.target.set(mux(selected.orReduce(), selected, lowestOne(this.free)));
    this.liveSet.set(this.live);
    this.hasFree.set(this.free.orReduce());
    this.settled.set(this.leaving.orReduce().or(this.returning).not());
    this.hasSpare.set(several(this.free));

    requests.valid.set(this.requesting);
    requests.payload.set(this.request);
    returns.valid.set(this.returning);
    returns.payload.set(this.returned);
    when(requests.fire, () => this.requesting.set(0));
    when(returns.fire, () => this.returning.set(0));

    this.pacer.node.set(this.node);
    this.pacer.refused.set(0);

    const next = this.wire(BufferState).named("next");
    next.set(this.update.payload);
    when(doingChore, () => this.doChore(number, next)).elseWhen(this.update.valid, () =>
      this.rewrite(next),
    );
    when(doingChore.or(this.update.valid), () => {
      for (const flag of FLAG_NAMES) {
        this.flags[flag].set(
          this.flags[flag].and(this.target.not()).or(gate(this.target, next[flag])),
        );
      }
    });
    this.findRivals();
    when(this.report, () => this.reportPending());
  }

  private findRivals(): void {
    const { directory, cache } = this.params;
    this.rivalsStay.set(0);
    if (directory.scheme !== "associative") return;
    const { pending, writable, invalidated } = this.flags;
    const { home, block } = this.lookup.payload;
    const indexBits = Math.min(block.width, indexWidth(linesIn(cache.dataKiB)));
    const competing = this.addresses.map((bits) => {
      const other = this.geometry.SharedAddress.fromBits(bits);
      return other.home.eq(home).and(other.block.xor(block).truncate(indexBits).eq(0));
    });
    const rivals = fromBools(competing)
      .and(this.live)
      .and(writable.or(this.matching).not())
      .named("rivals");
    this.rivalsStay.set(rivals.and(pending.or(invalidated).or(this.lockedSet)).orReduce());
    // The request that drops them takes a buffer that holds nothing.
    when(this.dropRivals, () => this.flags.holds.set(this.flags.holds.and(rivals.not())));
  }

  /** Each kind of chore has its own rotation, so that none can disturb another's fairness. */
  private chooseForChore(): UInt {
    const turn = (
      chore: "sendRequest" | "sendReturn" | "collect",
      candidates: UInt,
    ): [Bool, UInt] => [
      this.chore.eq(chore),
      roundRobin(candidates, this.doingChore.and(this.chore.eq(chore))),
    ];
    return select(
      [turn("sendReturn", this.toReturn), turn("sendRequest", this.toRequest)],
      turn("collect", this.toCollect)[1],
    );
  }

  private doChore(number: UInt, next: BufferState): void {
    const { found } = this;
    const { home, block } = this.addressCopies.read(number);
    next.set(found);
    switchOn(this.chore)
      .is("sendReturn", () => {
        const opcode = mux(found.dirty, Opcode.of("update"), "ack");
        this.returning.set(1);
        this.returned.set({ message: { opcode, node: home, block, age: 0 }, line: this.foundLine });
        next.set(mux(found.pending, found.with({ owesAck: 0 }), BufferState.zero));
      })
      .is("sendRequest", () => {
        this.sendRequest(found.writable, home, block, this.ages.read(number));
        next.unsent.set(0);
      })
      // A read-only copy may be dropped silently, but the home must hear of a writable one.
      .is("collect", () =>
        next.set(mux(found.writable, found.with({ invalidated: 1 }), BufferState.zero)),
      );
  }

  private rewrite(next: BufferState): void {
    const { target, newAddress, newLine, update } = this;
    const number = fromOneHot(target).named("targetNumber");
    assert(target.orReduce(), "no transaction buffer is free");
    when(newLine.valid, () => this.lines.write(number, newLine.payload));
    when(newAddress.valid, () => {
      this.addressCopies.write(number, newAddress.payload);
      this.addresses.forEach((address, i) =>
        when(target.bit(i), () => address.set(newAddress.payload.asUInt())),
      );
    });
    when(update.payload.unsent.and(this.found.unsent.not()), () => {
      this.ages.write(number, this.newAge);
      const paced = this.newAge.ge(RESERVING_AGE).named("paced");
      this.pacer.refused.set(paced);
      // A request that has no other to overtake saves the cycle of a chore.
      when(this.requesting.or(paced).not().and(this.flags.unsent.eq(0)), () => {
        const { home, block } = this.lookup.payload;
        this.sendRequest(update.payload.writable, home, block, this.newAge);
        next.unsent.set(0);
      });
    });
  }

  private sendRequest(write: Bool, home: UInt, block: UInt, age: UInt): void {
    this.requesting.set(1);
    this.request.set({ opcode: mux(write, Opcode.of("write"), "read"), node: home, block, age });
  }

  private reportPending(): void {
    const { pending, writable } = this.flags;
    this.addresses.forEach((bits, i) => {
      const { home, block } = this.geometry.SharedAddress.fromBits(bits);
      const address = hex(this.geometry.byteAddress(home, block));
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

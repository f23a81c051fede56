/** Stands in for the LimitLESS handler, using the same registers as the runtime's. */

import { SHORTEST_LINE_BYTES } from "../../../hdl/defs/address-map.js";
import { ASI } from "../../../hdl/defs/asi.js";
import {
  DIRECTORY_ACTIONS,
  DIRECTORY_MODES,
  DIRECTORY_TRAP_KINDS,
} from "../../../hdl/defs/directory.js";
import type { DirectoryMode } from "../../../hdl/defs/directory.js";
import { NodeNumber } from "../../../hdl/defs/host.js";
import { DataRequest, DataResponse, Word } from "../../../hdl/defs/processor-ports.js";
import { REGISTERS } from "../../../hdl/defs/registers.js";
import { RldirWord, WudirWord } from "../../../hdl/cmmu/directory/directory-registers.js";
import { usesSoftware } from "../../../hdl/cmmu/directory/sharer-store.js";
import {
  assert,
  Bool,
  Enum,
  fromBools,
  indexWidth,
  Module,
  mux,
  select,
  stateMachine,
  Stream,
  UInt,
  Valid,
  when,
} from "../../../hdl/lang/index.js";
import type { Like } from "../../../hdl/lang/index.js";
import { chooseOneHot, fromOneHot, gate, lowestOne } from "../../../hdl/lib/index.js";
import type { DriverParameters } from "./driver.js";
import { SHARED_SLOTS, slotAddresses } from "./lines.js";

const Step = Enum("HandlerStep", [
  "boot",
  "idle",
  "take",
  "node",
  "lock",
  "merge",
  "unlock",
  "launch",
]);
const Kind = Enum("HandlerKind", DIRECTORY_TRAP_KINDS);
const Action = Enum("HandlerAction", DIRECTORY_ACTIONS);

function modeCode(mode: DirectoryMode): UInt {
  return UInt(2).of(DIRECTORY_MODES.indexOf(mode));
}

export class DirectorySoftware extends Module<DriverParameters> {
  /** A bit for each player. */
  private readonly Sharers = UInt(this.params.players.length);
  private readonly addresses = slotAddresses(this.params.machine, this.params.players).slice(
    0,
    this.params.sharedLines,
  );
  private readonly profiles = this.params.trapAlways && usesSoftware(this.params.machine);

  readonly node = this.input(NodeNumber);
  readonly start = this.input(Bool);
  readonly busy = this.output(Bool);
  readonly request = this.output(Stream(DataRequest));
  readonly response = this.input(Valid(DataResponse));

  private readonly step = this.reg(Step, this.profiles ? "boot" : "idle");
  private readonly asked = this.reg(Bool, 0);
  private readonly kind = this.reg(Kind, "none");
  private readonly line = this.reg(Word, 0);
  private readonly requester = this.reg(NodeNumber, 0);
  private readonly pointersLeft = this.reg(UInt(5), 0);
  private readonly sharers = this.reg(this.Sharers, 0);
  private readonly extended = this.memory(this.Sharers, SHARED_SLOTS, { latency: 0, contents: [] });

  private readonly slot = fromOneHot(
    fromBools(this.addresses.map((address) => this.line.eq(address))),
  ).extend(indexWidth(SHARED_SLOTS));

  protected build(): void {
    const { step, request, response, sharers, pointersLeft } = this;
    this.busy.set(step.ne("idle"));
    request.valid.set(0);
    request.payload.set(DataRequest.zero.with({ size: "word", supervisor: 1 }));
    when(request.fire, () => this.asked.set(1));
    when(response.valid, () => {
      assert(response.payload.done, "the handler's access faulted");
      this.asked.set(0);
    });

    stateMachine(step, {
      boot: () => {
        const word = WudirWord.zero.with({ setMode: 1, mode: modeCode("trapAlways") });
        when(this.node.ne(this.params.players[0]), () => step.set("idle")).otherwise(() =>
          this.store(ASI.directory, this.addresses[0], word.asUInt(), () => step.set("idle")),
        );
      },
      idle: () => when(this.start, () => step.set("take")),
      take: () =>
        this.load(ASI.io, REGISTERS.directoryTrap.offset, (word) => {
          const kind = Kind.fromBits(word.truncate(Kind.width));
          this.kind.set(mux(kind.eq("firstOverflow"), "overflow", kind));
          this.line.set(word.and(2 ** 32 - SHORTEST_LINE_BYTES));
          step.set(mux(word.eq(0), Step.of("idle"), "node"));
        }),
      node: () =>
        this.load(ASI.io, REGISTERS.directoryTrapNode.offset, (word) => {
          this.requester.set(word.truncate(NodeNumber.width));
          step.set("lock");
        }),
      lock: () =>
        this.load(ASI.directory, this.line, (word) => {
          const { pointers, local } = RldirWord.fromBits(word.truncate(RldirWord.width));
          pointersLeft.set(pointers);
          sharers.set(this.extended.read(this.slot).or(gate(this.only(this.node), local.bit(0))));
          step.set("merge");
        }),
      merge: () =>
        when(pointersLeft.eq(0), () => step.set("unlock")).otherwise(() => {
          const offset = pointersLeft.sub(1).extend(32).shl(2);
          this.load(ASI.io, offset.add(REGISTERS.directoryPointer.offset), (word) => {
            sharers.set(sharers.or(this.only(word)));
            pointersLeft.set(pointersLeft.sub(1));
          });
        }),
      unlock: () => this.unlock(),
      launch: () =>
        when(sharers.eq(0), () => step.set("idle")).otherwise(() => {
          const first = lowestOne(sharers);
          this.store(
            ASI.io,
            REGISTERS.directoryLaunch.offset,
            chooseOneHot(
              first,
              this.params.players.map((node) => NodeNumber.of(node)),
            ),
            () => sharers.set(sharers.xor(first)),
          );
        }),
    });
  }

  private unlock(): void {
    const { kind, sharers, requester } = this;
    const others = sharers.and(this.only(requester).not()).named("others");
    const collects = kind.eq("write").and(others.ne(0)).named("collects");
    const action = select(
      [
        [kind.eq("overflow"), "forget"],
        [kind.eq("read"), "resumeRead"],
        [collects, "collect"],
      ],
      Action.of("resumeWrite"),
    );
    const profiled = this.slot.eq(0).and(Bool.of(this.profiles));
    const word = WudirWord.of({
      action: action.asUInt(),
      setMode: kind.ne("overflow").asUInt(),
      mode: mux(profiled, modeCode("trapAlways"), modeCode("normal")),
      node: requester,
      acks: others
        .toBools()
        .map((bit) => bit.asUInt().extend(10))
        .reduce((a, b) => a.add(b)),
    });
    this.store(ASI.directory, this.line, word.asUInt(), () => {
      when(kind.ne("read"), () =>
        this.extended.write(this.slot, gate(sharers.or(this.only(requester)), kind.eq("overflow"))),
      );
      sharers.set(gate(others, collects));
      this.step.set("launch");
    });
  }

  private only(node: UInt): UInt {
    return fromBools(
      this.params.players.map((player) => node.truncate(NodeNumber.width).eq(player)),
    );
  }

  private load(asi: number, address: Like<UInt>, then: (word: UInt) => void): void {
    this.request.valid.set(this.asked.not());
    this.request.payload.asi.set(asi);
    this.request.payload.address.set(address);
    when(this.response.valid, () => then(this.response.payload.data));
  }

  private store(asi: number, address: Like<UInt>, data: UInt, then: () => void): void {
    this.load(asi, address, then);
    this.request.payload.operation.set("store");
    this.request.payload.data.set(data.extend(32));
  }
}

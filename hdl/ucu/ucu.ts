/** Fugu's user communication unit. */

import { ASI } from "../defs/asi.js";
import { NodeNumber } from "../defs/host.js";
import { Process, WINDOW_WORDS } from "../defs/messages.js";
import type { MachineParameters } from "../defs/parameters.js";
import { DataPort, FetchPort, InterruptLevel, Word } from "../defs/processor-ports.js";
import { REGISTERS } from "../defs/registers.js";
import {
  SECONDARY_COMMAND,
  SECONDARY_MACHINE_FIELDS,
  SECONDARY_STATUS,
  UcuPort,
} from "../defs/translation.js";
import { INTERRUPT_LEVEL } from "../defs/traps.js";
import { all, Bool, connect, Module, mux, when } from "../lang/index.js";
import type { UInt } from "../lang/index.js";
import { gate } from "../lib/index.js";
import { PackedWord } from "../lib/packed-word.js";
import { colourBits, pageOf } from "./colour.js";
import { DataTranslator } from "./data-translator.js";
import { FetchTranslator } from "./fetch-translator.js";
import { serveRegisters } from "./register-table.js";
import { RingSymbol, SecondaryStation } from "./secondary.js";

const MachineInfo = PackedWord(SECONDARY_MACHINE_FIELDS);

/**
 * It stands between the processor, which sees virtual addresses, and the CMMU, which sees physical
 * ones. It tells the CMMU whose messages the running process may see, and holds the node's station
 * on the secondary network. With the TLB off, as after reset, it delays nothing.
 */
export class Ucu extends Module<MachineParameters> {
  readonly node = this.input(NodeNumber);
  readonly fetch = this.input(FetchPort);
  readonly data = this.input(DataPort);
  readonly interruptLevel = this.output(InterruptLevel);

  readonly cmmuFetch = this.output(FetchPort);
  readonly cmmuData = this.output(DataPort);
  readonly cmmuInterruptLevel = this.input(InterruptLevel);
  readonly cmmu = this.output(UcuPort);

  readonly upstream = this.input(RingSymbol);
  readonly downstream = this.output(RingSymbol);

  private readonly fetches = this.instance(FetchTranslator, {
    colourBits: colourBits(this.params.cache.instructionKiB),
  });
  private readonly accesses = this.instance(DataTranslator, {
    ...this.params.ucu,
    cacheKiB: this.params.cache.dataKiB,
  });
  private readonly station = this.instance(SecondaryStation);
  private readonly groupFlag = this.reg(Bool, 0);

  protected build(): void {
    this.translate();
    this.serveSecondary();
    this.checkGroup();
    this.interrupt();
  }

  private translate(): void {
    const { fetches, accesses } = this;
    connect(fetches.processor, this.fetch);
    connect(this.cmmuFetch, fetches.cache);
    connect(accesses.processor, this.data);
    connect(this.cmmuData, accesses.cache);
    this.cmmu.fetchPage.set(fetches.page);
    const { valid, payload } = this.data.request;
    this.cmmu.untranslated.set({ valid, payload: pageOf(payload.address) });
    this.cmmu.leavesPage.set(accesses.leavesPage);
    fetches.enabled.set(accesses.enabled);
    fetches.forget.set(accesses.changes);
    fetches.found.set(accesses.fetchFinds);
    accesses.fetchWants.set(fetches.wanted);
  }

  /** These ASIs are below those that user mode can name. */
  private serveSecondary(): void {
    const { station, data } = this;
    const { asi, address, data: written } = data.request.payload;
    const flags = {
      sending: station.status.sending,
      refused: station.status.refused,
      receiving: station.status.receiving,
      received: station.status.received,
      groupFlag: this.groupFlag,
    };
    const status = Object.entries(flags)
      .map(([name, flag]): UInt =>
        gate(Word.of(SECONDARY_STATUS[name as keyof typeof flags]), flag),
      )
      .reduce((a, b) => a.or(b));
    const machine = MachineInfo.of({
      node: this.node.extend(SECONDARY_MACHINE_FIELDS.node),
      nodes: this.params.nodes,
    });

    station.node.set(this.node);
    station.upstream.set(this.upstream);
    this.downstream.set(station.downstream);
    station.place.set({
      incoming: asi.eq(ASI.secondaryInput),
      word: address.shr(2).truncate(station.place.word.width),
    });
    station.write.set({ valid: 0, payload: written });
    station.command.set(0);
    const ready = station.busy.not();
    const answer = serveRegisters(data.request, [
      { asis: [ASI.secondaryOutput, ASI.secondaryInput], ready, value: station.word },
      { asis: [ASI.secondaryOutput], ready, onStore: () => station.write.valid.set(1) },
      { asis: [ASI.secondaryMachine], ready, value: machine.asUInt().extend(Word.width) },
      {
        asis: [ASI.secondaryStatus],
        ready,
        value: status,
        onStore: () => station.command.set(written.truncate(station.command.width)),
      },
    ]);
    data.response.data.set(this.accesses.processor.response.data.or(answer.data));
    when(answer.claimed, () => {
      this.accesses.processor.request.valid.set(0);
      data.response.done.set(answer.done);
      data.response.fault.set(answer.fault);
      data.response.trap.set(answer.trap);
    });
  }

  /** The CMMU hides the message itself. The flag tells the kernel that a user has run into it. */
  private checkGroup(): void {
    const { valid, payload } = this.data.request;
    const inWindow = payload.address
      .shr(Math.log2(4 * WINDOW_WORDS))
      .eq(REGISTERS.window.offset / (4 * WINDOW_WORDS));
    const polls = all(valid, payload.supervisor.not(), payload.asi.eq(ASI.io), inWindow);
    this.cmmu.running.set(Process.fromBits(this.accesses.contextId));
    when(this.station.command.and(SECONDARY_COMMAND.clearGroupFlag).ne(0), () =>
      this.groupFlag.set(0),
    );
    when(polls.and(this.cmmu.foreignMessage), () => this.groupFlag.set(1));
  }

  private interrupt(): void {
    const atLeast = (level: UInt, raised: Bool, own: number): UInt =>
      mux(raised.and(level.lt(own)), own, level);
    const level = atLeast(this.cmmuInterruptLevel, this.groupFlag, INTERRUPT_LEVEL.divertedMessage);
    this.interruptLevel.set(
      atLeast(level, this.station.status.received, INTERRUPT_LEVEL.secondary),
    );
  }
}

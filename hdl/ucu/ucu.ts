/** Fugu's user communication unit. */

import { ASI } from "../defs/asi.js";
import { NodeNumber } from "../defs/host.js";
import { Process, WINDOW_WORDS } from "../defs/messages.js";
import { type MachineParameters, type Needs, setting } from "../defs/parameters.js";
import type { PortFilter } from "../defs/port-filter.js";
import { DataPort, FetchPort, InterruptLevel } from "../defs/processor-ports.js";
import { REGISTERS } from "../defs/registers.js";
import { pageOf, UcuPort } from "../defs/translation.js";
import { INTERRUPT_LEVEL } from "../defs/traps.js";
import { all, connect, Module, mux, type UInt, when } from "../lang/index.js";
import { colourBits } from "./colour.js";
import { DataTranslator } from "./data-translator.js";
import { FetchTranslator } from "./fetch-translator.js";
import { SecondaryRegisters } from "./secondary-registers.js";
import { RingSymbol } from "./secondary.js";

type UcuNeeds = Needs<"nodes" | "cache" | "ucu">;

/**
 * A port filter between the processor, which sees virtual addresses, and the CMMU, which sees
 * physical ones. It tells the CMMU whose messages the running process may see, and holds the node's
 * station on the secondary network. With the TLB off, as after reset, it delays nothing.
 * `P` lets a caller pass a whole machine's parameters, and a subclass read them.
 */
export class Ucu<P extends UcuNeeds = MachineParameters> extends Module<P> implements PortFilter {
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

  private readonly ways = setting(this.params, "cache.ways");
  private readonly fetches = this.instance(FetchTranslator, {
    colourBits: colourBits(this.params.cache.instructionKiB / this.ways),
  });
  private readonly accesses = this.instance(DataTranslator, {
    ...this.params.ucu,
    wayKiB: this.params.cache.dataKiB / this.ways,
  });
  private readonly secondary = this.instance(SecondaryRegisters, { nodes: this.params.nodes });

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

  private serveSecondary(): void {
    const { secondary, data } = this;
    const { claimed, response } = secondary.bus.reply;
    secondary.node.set(this.node);
    secondary.upstream.set(this.upstream);
    this.downstream.set(secondary.downstream);
    secondary.bus.request.set(data.request);
    data.response.data.set(this.accesses.processor.response.data.or(response.data));
    when(claimed, () => {
      this.accesses.processor.request.valid.set(0);
      data.response.done.set(response.done);
      data.response.fault.set(response.fault);
      data.response.trap.set(response.trap);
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
    this.secondary.wrongGroup.set(polls.and(this.cmmu.foreignMessage));
  }

  private interrupt(): void {
    const { interrupts } = this.secondary.bus;
    const atLeast = (level: UInt, own: number): UInt =>
      mux(interrupts.bit(own).and(level.lt(own)), own, level);
    const own = [INTERRUPT_LEVEL.divertedMessage, INTERRUPT_LEVEL.secondary];
    this.interruptLevel.set(own.reduce(atLeast, this.cmmuInterruptLevel));
  }
}

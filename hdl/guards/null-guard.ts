/** Stops accesses through null pointers. */

import { isPrefetch, namesMemory } from "../defs/access-kinds.js";
import { NULL_PAGE_BYTES } from "../defs/address-map.js";
import { ASI } from "../defs/asi.js";
import { DeviceBus, deviceResponse } from "../defs/device-bus.js";
import type { PortFilter } from "../defs/port-filter.js";
import { DataPort, FetchPort, InterruptLevel, TrapType } from "../defs/processor-ports.js";
import { serveRegisters } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import { TRAP } from "../defs/traps.js";
import { all, Bool, connect, Module, mux } from "../lang/index.js";
import { below } from "../lib/comparisons.js";

/**
 * A port filter. Once it is turned on, a load, store or DMA block in the lowest page takes
 * `nullPointer` at once, and never reaches the cache. It delays nothing. Fetches pass, since the
 * processor starts there; so do prefetches and FLUSH, which are harmless at any address.
 */
export class NullGuard extends Module implements PortFilter {
  readonly fetch = this.input(FetchPort);
  readonly data = this.input(DataPort);
  readonly interruptLevel = this.output(InterruptLevel);

  readonly cmmuFetch = this.output(FetchPort);
  readonly cmmuData = this.output(DataPort);
  readonly cmmuInterruptLevel = this.input(InterruptLevel);

  private readonly enabled = this.reg(Bool, 0);
  /** A request that first appears in this cycle is for the lowest page. */
  private readonly arrivesLow = this.reg(Bool, 0);
  private readonly arrivesAtRegister = this.reg(Bool, 0);
  private readonly bus = this.wire(DeviceBus);

  protected build(): void {
    const { data, cmmuData, bus } = this;
    connect(this.cmmuFetch, this.fetch);
    connect(cmmuData, data);
    this.interruptLevel.set(this.cmmuInterruptLevel);
    serveRegisters(bus, NODE_REGISTERS, {
      nullGuard: { onWrite: (value) => this.enabled.set(value.bit(0)) },
    });
    this.preview();

    const { valid, payload } = data.request;
    const toRegister = this.arrivesAtRegister.and(payload.asi.eq(ASI.io)).named("toRegister");
    const refused = this.refuses().named("refused");
    const answers = toRegister.or(refused).named("answers");
    bus.request.set({ valid: valid.and(toRegister), payload });
    cmmuData.request.valid.set(valid.and(answers.not()));

    // The answer from beyond comes last in the cycle, so it passes through one gate and no more.
    const own = deviceResponse(bus);
    const { done, fault, trap } = cmmuData.response;
    data.response.done.set(done.or(own.done));
    data.response.fault.set(fault.or(own.fault.or(valid.and(refused))));
    data.response.trap.set(
      mux(answers, mux(refused, TrapType.of(TRAP.nullPointer), own.trap), trap),
    );
  }

  /** A request's `valid` starts the node's longest paths, so its address is tested a cycle early. */
  private preview(): void {
    const { nextAddress, request, response } = this.cmmuData;
    const held = request.valid.and(response.done.not());
    const low = below(nextAddress, NULL_PAGE_BYTES).and(held.not()).named("low");
    const offset = nextAddress.truncate(Math.log2(NULL_PAGE_BYTES));
    this.arrivesLow.set(low);
    this.arrivesAtRegister.set(low.and(offset.eq(NODE_REGISTERS.nullGuard.offset)));
  }

  private refuses(): Bool {
    const { asi, operation } = this.data.request.payload;
    const touches = namesMemory(asi).or(asi.is(ASI.gather, ASI.scatter));
    const harmless = isPrefetch(asi).or(operation.eq("flush"));
    return all(this.enabled, this.arrivesLow, touches, harmless.not());
  }
}

/** A node without its processor, whose packets are delayed, reordered and held back at random. */

import { NetworkInterface } from "../../../hdl/cmmu/network/network-interface.js";
import { longPacketFlits } from "../../../hdl/cmmu/network/packet-format.js";
import { NodeNumber } from "../../../hdl/defs/host.js";
import { LineShape } from "../../../hdl/defs/line.js";
import { MEMORY_KINDS, memoryPorts } from "../../../hdl/defs/memory-port.js";
import type { MemoryKind, MemoryPort } from "../../../hdl/defs/memory-port.js";
import { ChannelMask, CHANNELS, DIRECTIONS, Link } from "../../../hdl/defs/network.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { noTranslation, setTranslation } from "../../../hdl/defs/translation.js";
import {
  Bool,
  connect,
  instance,
  Module,
  Struct,
  typeOf,
  UInt,
  Valid,
  Vec,
  when,
} from "../../../hdl/lang/index.js";
import type { Value } from "../../../hdl/lang/index.js";
import { recordOf } from "../../../hdl/lib/index.js";
import { Cmmu } from "../../../hdl/machine/cmmu.js";
import { attachBlockRams } from "../../../hdl/machine/memories.js";
import { passLinks } from "../../../hdl/router/links.js";
import { topologyOf } from "../../../hdl/router/network.js";
import { routerParameters } from "../../../hdl/router/router.js";
import { StallNoise, withStalls } from "../memory-stalls.js";
import { Driver, DriverNoise, type DriverParameters } from "./driver.js";
import { Shuffler, ShufflerNoise } from "./shuffler.js";

export const NodeNoise = Struct({
  driver: DriverNoise,
  shufflers: Vec(ShufflerNoise, CHANNELS.length),
  change: UInt(6),
  stalls: Vec(ChannelMask, 3),
  gaps: ChannelMask,
  memories: Struct(recordOf(MEMORY_KINDS, () => StallNoise)),
});

export interface StressedNodeParameters extends DriverParameters {
  /** Without it the node is joined straight to its router and memories. */
  readonly stress: boolean;
}

export class StressedNode extends Module<StressedNodeParameters> {
  private readonly driver = this.instance(Driver, this.params);
  private readonly cmmu = this.instance(Cmmu, this.params.machine);
  private readonly router = this.instance(
    topologyOf(this.params.machine).NodeRouter,
    routerParameters(this.params.machine),
  );

  readonly node = this.input(NodeNumber);
  readonly noise = this.input(NodeNoise);
  readonly running = this.input(Bool);
  readonly report = this.input(Bool);
  readonly from = recordOf(DIRECTIONS, () =>
    this.input(Link(this.params.machine.network.flitBits)),
  );
  readonly to = recordOf(DIRECTIONS, () => this.output(Link(this.params.machine.network.flitBits)));
  readonly completed = this.output(typeOf(this.driver.completed));
  readonly idle = this.output(Bool);
  readonly fetchAddress = this.input(Word);
  /** The answer for the last cycle's `fetchAddress`. */
  readonly fetched = this.output(Valid(Word));

  /** The channels that are held up for a while on their way out, and on their way in. */
  private readonly heldOut = this.reg(ChannelMask, 0);
  private readonly heldIn = this.reg(ChannelMask, 0);

  protected build(): void {
    const { driver, cmmu, router } = this;
    for (const block of [driver, cmmu, router]) block.node.set(this.node);
    for (const block of [cmmu, router]) block.report.set(this.report);
    for (const unused of [cmmu.halt, cmmu.retired, cmmu.contextSwitched]) unused.set(0);
    cmmu.flitsSent.set(typeOf(cmmu.flitsSent).zero);
    cmmu.inspection.request.set(typeOf(cmmu.inspection.request).zero);
    cmmu.host.idle.set(1);
    cmmu.host.event.ready.set(1);
    const stalling = (kind: MemoryKind): MemoryPort<Value> =>
      withStalls(cmmu[`${kind}Memory`], this.noise.memories[kind]);
    const memories = this.params.stress ? memoryPorts(stalling) : cmmu;
    attachBlockRams(memories, this.node, this.params.machine);

    connect(cmmu.data, driver.port);
    driver.noise.set(this.noise.driver);
    driver.running.set(this.running);
    driver.interruptLevel.set(cmmu.interruptLevel);
    driver.wake.set(cmmu.wake);
    this.completed.set(driver.completed);
    this.idle.set(driver.idle);
    cmmu.fetch.address.set(this.fetchAddress);
    cmmu.fetch.supervisor.set(1);
    if (cmmu.ucu) setTranslation(cmmu.ucu, noTranslation(cmmu.fetch, driver.port));
    this.fetched.set({ valid: cmmu.fetch.done, payload: cmmu.fetch.instruction });

    connect(router.inject, cmmu.inject);
    connect(cmmu.eject, router.eject);
    if (this.params.stress) this.injectStalls();
    passLinks(this, router);
  }

  private injectStalls(): void {
    const { cmmu, router, noise } = this;
    const [a, b, c] = noise.stalls.items;
    when(noise.change.eq(0), () => {
      this.heldOut.set(a.and(b).and(c));
      this.heldIn.set(a.and(b).and(c.not()));
    });
    router.eject.ready.set(cmmu.eject.ready.and(this.heldIn.or(noise.gaps.and(a)).not()));

    const channels = instance(NetworkInterface, undefined, "channels");
    connect(channels.eject, cmmu.inject);
    connect(router.inject, channels.inject);
    const longestPacket = longPacketFlits(new LineShape(this.params.machine));
    CHANNELS.forEach((channel, i) => {
      const shuffler = instance(Shuffler, { longestPacket }, `${channel}Shuffler`);
      const { place, releases } = noise.shufflers.at(i);
      shuffler.noise.set({ place, releases: releases.and(this.heldOut.bit(i).not()) });
      connect(shuffler.arriving, channels.incoming[i]);
      connect(channels.outgoing[i], shuffler.leaving);
    });
  }
}

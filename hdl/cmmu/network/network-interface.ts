/** Joins the CMMU's channels to the router's one port. */

import { Channel, CHANNELS, Flit, NetworkPort } from "../../defs/network.js";
import { fromBools, Module, Stream } from "../../lang/index.js";
import { chooseOneHot, fromOneHot, roundRobin } from "../../lib/index.js";

/** Channels take turns flit by flit. The `ready` of each `incoming` must not depend on its `valid`. */
export class NetworkInterface extends Module {
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);
  /** In the order of the channels. */
  readonly outgoing = CHANNELS.map(() => this.input(Stream(Flit)));
  readonly incoming = CHANNELS.map(() => this.output(Stream(Flit)));

  protected build(): void {
    const { inject, eject, outgoing, incoming } = this;
    const movable = fromBools(outgoing.map(({ valid }) => valid))
      .and(inject.ready)
      .named("movable");
    const grant = roundRobin(movable, movable.orReduce()).named("grant");
    inject.transfer.valid.set(movable.orReduce());
    inject.transfer.payload.set({
      channel: Channel.fromBits(fromOneHot(grant)),
      flit: chooseOneHot(
        grant,
        outgoing.map(({ payload }) => payload),
      ),
    });
    outgoing.forEach(({ ready }, i) => ready.set(grant.bit(i)));

    const { valid, payload } = eject.transfer;
    eject.ready.set(fromBools(incoming.map(({ ready }) => ready)));
    incoming.forEach((channel, i) => {
      channel.valid.set(valid.and(payload.channel.eq(CHANNELS[i])));
      channel.payload.set(payload.flit);
    });
  }
}

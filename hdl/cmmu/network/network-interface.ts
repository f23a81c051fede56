/** Joins the CMMU's channels to the router's one port. */

import { mergeChannels, splitChannels } from "../../defs/channels.js";
import { CHANNELS, Flit, NetworkPort } from "../../defs/network.js";
import { connect, Module, Stream } from "../../lang/index.js";

/** The `ready` of each `incoming` must not depend on its `valid`. */
export class NetworkInterface extends Module {
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);
  /** In the order of the channels. */
  readonly outgoing = CHANNELS.map(() => this.input(Stream(Flit)));
  readonly incoming = CHANNELS.map(() => this.output(Stream(Flit)));

  protected build(): void {
    mergeChannels(this.inject, this.outgoing);
    splitChannels(this.eject).forEach((stream, i) => connect(this.incoming[i], stream));
  }
}

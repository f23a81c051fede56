/** The lossless router, for any ports and routes. */

import { NodeNumber, printReport } from "../defs/host.js";
import { Channel, ChannelMask, Link, NetworkPort } from "../defs/network.js";
import type { ChannelFlit } from "../defs/network.js";
import { type NetworkParameters, setting } from "../defs/parameters.js";
import { any, assert, Bool, Enum, fromBools, Module, reg, when } from "../lang/index.js";
import type { UInt, Valid } from "../lang/index.js";
import { fromOneHot, gate, lowestOne, recordOf } from "../lib/index.js";
import { mergeOneHot } from "../lib/one-hot.js";
import { ChannelCounts } from "./counts.js";
import { resizePorts } from "./flit-width.js";
import { InputPort } from "./input-port.js";
import { delayedInto } from "./link-delay.js";
import { arbitrateOutput } from "./output-arbiter.js";
import type { Port, Routing } from "./topology.js";

export interface RouterParameters extends NetworkParameters {
  readonly nodes: number;
}

/** An input port's request to each of the output ports that it can reach. */
interface Request<L extends string> {
  readonly input: InputPort<L>;
  readonly asks: ReadonlyMap<Port<L>, Bool>;
}

/** What one output port can take, by channel. */
interface OutputPort {
  readonly transfer: Valid<ChannelFlit>;
  readonly forHeader: UInt;
  readonly forBody: UInt;
  /** The channels that a packet holds until its last flit has passed. */
  readonly held: UInt;
  /** The channel that carries a flit in this cycle. */
  readonly used: UInt;
}

/**
 * A wormhole router with virtual channels and credits. An unhindered flit leaves `hopCycles` after
 * it arrives. A blocked channel holds up no other. No output depends on a link's input in the same
 * cycle, so routers can be joined directly.
 */
export abstract class WormholeRouter<L extends string> extends Module<RouterParameters> {
  /** This router's number in its topology. */
  readonly node = this.input(NodeNumber);
  readonly inject = this.input(NetworkPort);
  readonly eject = this.output(NetworkPort);
  readonly from = recordOf(this.routing().links, () => this.input(Link(this.params.flitBits)));
  readonly to = recordOf(this.routing().links, () => this.output(Link(this.params.flitBits)));
  /** In simulation, prints the channels that hold flits. */
  readonly report = this.input(Bool);

  private readonly local = resizePorts(this.inject, this.eject, this.params.flitBits);

  private readonly ports: readonly Port<L>[] = ["local", ...this.routing().links];
  private readonly PortName = Enum("Port", this.ports);

  /** It is asked before a subclass's fields exist, so it may use only `params`. */
  protected abstract routing(): Routing<L>;

  protected build(): void {
    const inputs = this.ports.map((port) => this.inputPort(port));
    const outputs = recordOf(this.ports, (port) => this.outputPort(port));
    const requests = inputs.map((input) => ({
      input,
      asks: input.request((port) =>
        outputs[port].forHeader.or(outputs[port].forBody.and(input.started)),
      ),
    }));
    const winners = this.ports.flatMap((port) =>
      this.crossbarColumn(port, outputs[port], requests),
    );
    for (const input of inputs) {
      input.granted.set(
        any(...winners.flatMap(([winner, wins]) => (winner === input ? [wins] : []))),
      );
    }
    when(this.report, () => inputs.forEach((input) => this.reportBlocked(input)));
  }

  private inputPort(port: Port<L>): InputPort<L> {
    const input = new InputPort(port, this.routing(), this.params);
    input.receive((port === "local" ? this.local.inject : this.from[port]).transfer, this.node);
    if (port === "local") this.local.inject.ready.set(input.room);
    else this.from[port].credits.set(input.freed);
    return input;
  }

  private outputPort(port: Port<L>): OutputPort {
    const held = reg(ChannelMask, 0).named(`${port}Held`);
    const used = this.wire(ChannelMask).named(`${port}Used`);
    if (port === "local") {
      const { transfer, ready } = this.local.eject;
      return { transfer, held, used, forHeader: ready.and(held.not()), forBody: ready };
    }
    const owed = new ChannelCounts(`${port}Owed`, this.params.bufferDepth);
    const { credits } = this.to[port];
    owed.step(used, credits);
    // A packet holds the channel or is in the next buffer. A register shortens the longest path.
    const busy = reg(ChannelMask, 0).named(`${port}Busy`);
    const settles = owed.at(0).or(owed.at(1).and(credits));
    busy.set(used.or(held).or(settles.not()));
    assert(
      busy.eq(held.or(owed.at(0).not())),
      `the ${port} output port lost track of its channels`,
    );
    const forHeader = busy.not();
    const forBody = owed.full.not().named(`${port}ForBody`);
    const cycles = setting({ network: this.params }, "network.hopCycles") - 1;
    const transfer = delayedInto(this.to[port].transfer, cycles, `${port}Link`);
    return { transfer, held, used, forHeader, forBody };
  }

  /** Drives one output port, and says whether each input port that can reach it wins. */
  private crossbarColumn(
    port: Port<L>,
    output: OutputPort,
    requests: readonly Request<L>[],
  ): [InputPort<L>, Bool][] {
    const requesters = requests.filter(({ asks }) => asks.has(port)).map(({ input }) => input);
    const asking = fromBools(requests.flatMap(({ asks }) => asks.get(port) ?? [])).named(
      `${port}Requests`,
    );
    const { valid, payload } = output.transfer;
    valid.set(asking.orReduce());
    const grant = arbitrateOutput(asking).named(`${port}Grant`);
    payload.set(
      mergeOneHot(
        grant,
        requesters.map(({ flit }) => flit),
      ),
    );
    const channels = requesters.map(({ chosen }) => chosen);
    output.used.set(mergeOneHot(grant, channels));
    output.held.set(
      output.held.and(output.used.not()).or(gate(output.used, payload.flit.last.not())),
    );
    return requesters.map((input, i) => [input, grant.bit(i)]);
  }

  /** Names the first channel of this input port that cannot move. */
  private reportBlocked(input: InputPort<L>): void {
    const stuck = lowestOne(input.occupied.and(input.freed.not()));
    const wanted = this.ports.map((port) => stuck.and(input.wants.get(port) ?? 0).orReduce());
    when(stuck.orReduce(), () => {
      printReport("blocked", this.node, {
        port: input.name,
        channel: Channel.fromBits(fromOneHot(stuck)),
        towards: this.PortName.fromBits(fromOneHot(fromBools(wanted))),
      });
    });
  }
}

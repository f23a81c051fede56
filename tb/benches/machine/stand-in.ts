/** Takes the place of a node, and checks that each of its ports is joined to the right other. */

import { RingSlot } from "../../../hdl/bridge/host-station.js";
import { NodeNumber } from "../../../hdl/defs/host.js";
import { ChannelMask, DIRECTIONS } from "../../../hdl/defs/network.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import {
  assert,
  Bool,
  cat,
  indexWidth,
  mux,
  reg,
  Struct,
  text,
  typeOf,
  UInt,
  Vec,
  when,
} from "../../../hdl/lang/index.js";
import { gate } from "../../../hdl/lib/index.js";
import { topologyOf } from "../../../hdl/router/network.js";
import { RingSymbol } from "../../../hdl/ucu/secondary.js";
import { upTo } from "../words.js";
import { NodePorts } from "../../../hdl/machine/node.js";

/** The cycles in which a flit and some credits go out on each link, and by which all have come. */
const SENDS = [2, 40];
export const LINKS_CHECKED = 100;
export const RING_WORD = 0x1234_5678;

const LinkEnd = Struct({
  valid: Bool,
  node: NodeNumber,
  link: UInt(indexWidth(DIRECTIONS.length)),
});

/** Where each link of each node leads, if it is to another node. Links come in pairs. */
function linkTable(nodes: number): bigint[] {
  const rows = upTo(nodes).map(() => 0n);
  const number = (link: string): number => DIRECTIONS.findIndex((each) => each === link);
  for (const { from, to } of topologyOf({ nodes }).links) {
    if (from.router >= nodes || to.router >= nodes) continue;
    const end = (2 ** NodeNumber.width + to.router) * DIRECTIONS.length + number(to.link);
    rows[from.router] |= BigInt(end) << BigInt(LinkEnd.width * number(from.link));
  }
  return rows;
}

export class StandInNode extends NodePorts {
  /** It stops just after the links have been checked. */
  private readonly now = this.reg(UInt(8), 0);
  private readonly previous = mux(this.node.eq(0), this.params.nodes - 1, this.node.sub(1));

  protected build(): void {
    when(this.now.le(LINKS_CHECKED).and(this.halt.not()), () => this.now.set(this.now.add(1)));
    this.active.set(0);
    assert(this.report.not(), "a report that nobody asked for");
    this.tryLinks();
    this.tryHostRing();
    this.trySecondary();
    this.answerOrders();
  }

  /** The second flit and credits are the complement of the first. */
  private tryLinks(): void {
    const { now, node } = this;
    const Row = Vec(LinkEnd, DIRECTIONS.length);
    const table = this.memory(UInt(Row.width), this.params.nodes, {
      latency: 0,
      contents: linkTable(this.params.nodes),
    });
    const ends = Row.fromBits(table.read(node.truncate(indexWidth(this.params.nodes))));
    const signature = (type: typeof Word, of: UInt, link: UInt, second: Bool): UInt => {
      const bits = cat(of, link).resize(type.width);
      return mux(second, bits.not(), bits);
    };
    DIRECTIONS.forEach((name, i) => {
      const [from, to, end] = [this.from[name], this.to[name], ends.at(i)];
      const Data = typeOf(to.transfer.payload.flit.data);
      const own = typeOf(end.link).of(i);
      const [sends, second] = [end.valid.and(now.is(...SENDS)), now.gt(SENDS[0])];
      const credits = (of: UInt, link: UInt, last: Bool): UInt =>
        signature(ChannelMask, of, link, last).or(1);
      const [flits, credited] = [reg(UInt(2), 0), reg(UInt(2), 0)];
      const wrong = text`the ${name} link of node ${node} is miswired`;
      to.transfer.set({
        valid: sends,
        payload: {
          channel: "message",
          flit: { last: second, data: signature(Data, node, own, second) },
        },
      });
      from.credits.set(gate(credits(node, own, second), sends));
      when(from.transfer.valid, () => {
        const { channel, flit } = from.transfer.payload;
        const data = signature(Data, end.node, end.link, flits.ne(0));
        assert(
          channel
            .eq("message")
            .and(flit.last.eq(flits.ne(0)))
            .and(flit.data.eq(data)),
          wrong,
        );
        flits.set(flits.add(1));
      });
      when(to.credits.ne(0), () => {
        assert(to.credits.eq(credits(end.node, end.link, credited.ne(0))), wrong);
        credited.set(credited.add(1));
      });
      const expected = gate(UInt(2).of(SENDS.length), end.valid);
      when(now.eq(LINKS_CHECKED), () =>
        assert(flits.eq(expected).and(credited.eq(expected)), wrong),
      );
    });
  }

  /** The last node's event passes the bridge, and each node adds one to it on its way back there. */
  private tryHostRing(): void {
    const { upstream, now, node } = this;
    const slot = this.reg(RingSlot, RingSlot.zero);
    const { kind, data } = upstream.payload.event;
    const last = node.eq(this.params.nodes - 1);
    this.downstream.set(slot);
    when(this.advance, () => {
      slot.valid.set(upstream.valid.and(kind.eq("stdoutWord").or(node.ne(0))));
      when(upstream.valid, () => {
        assert(upstream.payload.node.eq(this.previous), "the host ring is out of order");
        slot.payload.set({ node, event: { kind: "stderrWord", data: data.add(1) } });
      });
      when(last.and(now.eq(LINKS_CHECKED)), () =>
        slot.set({ valid: 1, payload: { node, event: { kind: "stdoutWord", data: RING_WORD } } }),
      );
    });
  }

  private trySecondary(): void {
    const { secondary, now } = this;
    if (secondary === undefined) return;
    const digit = (of: UInt): UInt =>
      of.shr(now.truncate(3)).truncate(secondary.upstream.digit.width);
    secondary.downstream.set({ kind: "digit", digit: digit(this.node) });
    assert(
      secondary.upstream.eq(RingSymbol.of({ kind: "digit", digit: digit(this.previous) })),
      "the secondary ring is out of order",
    );
  }

  /** The node that is named is the last to be done, and answers with its number and the order's words. */
  private answerOrders(): void {
    const { valid, payload } = this.order;
    const named = payload.node.eq(this.node);
    const late = this.reg(Bool, 0);
    late.set(valid);
    assert(valid.implies(this.halt), "an order to a node that is not halted");
    this.reply.set({
      done: valid.and(named.implies(late)).and(payload.operation.ne("clear")),
      data: gate(
        payload.address.add(payload.data).add(this.node.extend(Word.width)),
        named.and(late),
      ),
    });
  }
}

/** One router, whose node and four neighbours the bench plays, against its model in every cycle. */

import { NodeNumber } from "../../../hdl/defs/host.js";
import {
  channelFlitOf,
  ChannelMask,
  CHANNELS,
  flitOf,
  HEADER_FIELDS,
  WORD_BITS,
} from "../../../hdl/defs/network.js";
import { type MachineParameters, setting } from "../../../hdl/defs/parameters.js";
import {
  cat,
  hex,
  indexWidth,
  instance,
  memory,
  Struct,
  text,
  typeOf,
  Valid,
  Vec,
  when,
} from "../../../hdl/lang/index.js";
import { meshShape } from "../../../hdl/router/mesh-routing.js";
import { Router, routerParameters } from "../../../hdl/router/router.js";
import { type Bench, bench, type Random } from "../../lang/index.js";
import { upTo } from "../words.js";
import { type Flit, LOCAL, type PortInput, PORTS, RouterModel } from "./model.js";

const CYCLES = 2000;
/** The router's place and the traffic change this often. */
const SPELL_CYCLES = 40;
const LONGEST_PACKET = 7;

/** Makes the traffic that may come to a router in dimension-order routing. */
class Neighbours {
  here = 0;
  private load = 0;
  private drain = 0;
  private channels: number[] = [];
  private hotSpot: number | undefined;
  private readonly packets = PORTS.map(() => CHANNELS.map((): Flit[] => []));
  private readonly shape: { columns: number; rows: number };

  /** Without `withNode`, packets only pass through. */
  constructor(
    private readonly random: Random,
    nodes: number,
    private readonly dataBits: number,
    private readonly withNode: boolean,
  ) {
    this.shape = meshShape(nodes);
  }

  changeSpell(): void {
    const { random } = this;
    const places = this.shape.columns * this.shape.rows;
    this.here = random.below(places);
    this.hotSpot = random.chance(0.6) ? random.below(places) : undefined;
    this.load = random.pick([0.3, 0.9, 1]);
    this.drain = random.pick([0.15, 0.6, 1]);
    this.channels = random.shuffled(upTo(CHANNELS.length)).slice(0, random.pick([1, 3, 5, 5]));
  }

  inputs(model: RouterModel): PortInput[] {
    const { random } = this;
    return PORTS.map((_, port) => {
      const grants = CHANNELS.map(
        (_, channel) =>
          (port === LOCAL ? this.withNode : model.awaitsCredit(port, channel)) &&
          random.chance(this.drain),
      );
      const open = upTo(CHANNELS.length).filter(
        (channel) =>
          model.hasRoom(port, channel) &&
          (this.packets[port][channel].length > 0 || this.channels.includes(channel)),
      );
      if (open.length === 0 || !random.chance(this.load)) return { grants };
      const channel = random.pick(open);
      const packet = this.packets[port][channel];
      if (packet.length === 0) packet.push(...this.packet(port, channel));
      return { grants, flit: packet.shift() };
    });
  }

  private packet(port: number, channel: number): Flit[] {
    const { random, here } = this;
    const { columns, rows } = this.shape;
    const from = PORTS[port];
    const drawn = this.hotSpot ?? random.below(columns * rows);
    const [x, y] = [here % columns, Math.floor(here / columns)];
    const [column, row] = [drawn % columns, Math.floor(drawn / columns)];
    const toX = {
      local: column,
      west: Math.max(column, x),
      east: Math.min(column, x),
      north: x,
      south: x,
    }[from];
    const toY = {
      local: row,
      west: row,
      east: row,
      north: Math.max(row, y),
      south: Math.min(row, y),
    }[from];
    const output = [
      toX === x && toY === y,
      toX === x && toY < y,
      toX > x,
      toX === x && toY > y,
      toX < x,
    ].indexOf(true);
    if (!this.withNode && (port === LOCAL || output === LOCAL)) return [];
    const length = random.between(1, LONGEST_PACKET);
    const shift = BigInt(HEADER_FIELDS.destination);
    return upTo(length).map((i) => {
      const noise = random.bits(this.dataBits);
      const data = i === 0 ? ((noise >> shift) << shift) | BigInt(toY * columns + toX) : noise;
      return { channel, output, data, header: i === 0, last: i === length - 1 };
    });
  }
}

/** A row for each cycle: the router's number and, for each port, what comes in and what must go out. */
function trace(random: Random, machine: MachineParameters, dataBits: number): string[] {
  const { flitBits, bufferDepth } = machine.network;
  const model = new RouterModel(bufferDepth, setting(machine, "network.hopCycles"));
  const neighbours = new Neighbours(random, machine.nodes, dataBits, flitBits === WORD_BITS);
  const digits = (value: number | bigint, bits: number): string =>
    value.toString(2).padStart(bits, "0");
  const mask = (has: (channel: number) => boolean): string =>
    CHANNELS.map((_, channel) => Number(has(channel)))
      .reverse()
      .join("");
  const transfer = (flit?: Flit): string =>
    `${Number(flit !== undefined)}${digits(flit?.channel ?? 0, indexWidth(CHANNELS.length))}${Number(flit?.last ?? 0)}${digits(flit?.data ?? 0, dataBits)}`;
  return upTo(CYCLES).map((cycle) => {
    if (cycle % SPELL_CYCLES === 0) neighbours.changeSpell();
    const given = neighbours.inputs(model);
    const room = mask((channel) => model.hasRoom(LOCAL, channel));
    const { sent, freed } = model.step(given);
    const ports = given.map(({ flit, grants }, port) => {
      const answer = port === LOCAL ? room : mask((channel) => freed[port]?.channel === channel);
      return transfer(flit) + mask((channel) => grants[channel]) + transfer(sent[port]) + answer;
    });
    return BigInt(
      `0b${digits(neighbours.here, NodeNumber.width)}${ports.reverse().join("")}`,
    ).toString(16);
  });
}

/** The node's ports of a router whose flits are not words are left to the `router` bench. */
export function loneRouterBench(machine: MachineParameters): Bench {
  return bench("router-alone", (t) => {
    const { flitBits } = machine.network;
    const router = instance(Router, routerParameters(machine), "router");
    const Transfer = Valid(channelFlitOf(flitBits));
    const Port = Struct({
      arrives: Transfer,
      grants: ChannelMask,
      leaves: Transfer,
      answer: ChannelMask,
    });
    const rows = memory(
      Struct({ node: NodeNumber, ports: Vec(Port, PORTS.length) }),
      2 ** indexWidth(CYCLES + 2),
      { latency: 0, contents: [] },
    );
    const row = rows.read(t.cycle.truncate(indexWidth(CYCLES + 2)));
    rows.preload("trace");
    t.preload(
      "trace",
      trace(t.random, machine, typeOf(flitOf(flitBits).zero.data).width).join("\n"),
    );
    router.node.set(row.node);
    PORTS.forEach((name, port) => {
      if (name === "local" && flitBits !== WORD_BITS) return;
      const { arrives, grants, leaves, answer } = row.ports.at(port);
      const [input, output] =
        name === "local" ? [router.inject, router.eject] : [router.from[name], router.to[name]];
      const [given, taken] =
        name === "local"
          ? [router.inject.ready, router.eject.ready]
          : [router.from[name].credits, router.to[name].credits];
      const { valid, payload } = output.transfer;
      input.transfer.set(arrives);
      taken.set(grants);
      when(t.cycle.lt(CYCLES), () => {
        t.check(
          valid.eq(leaves.valid).and(valid.implies(payload.eq(leaves.payload))),
          text`the ${name} port sends ${hex(cat(output.transfer))}, not ${hex(cat(leaves))}`,
        );
        t.check(
          given.eq(answer),
          text`the ${name} port frees the channels ${hex(given)}, not ${hex(answer)}`,
        );
      });
    });
    t.tick(CYCLES);
  });
}

/** Plays the processor on a device bus. */

import { ASI } from "../../hdl/defs/asi.js";
import type { DeviceBus } from "../../hdl/defs/device-bus.js";
import { Operation, Size } from "../../hdl/defs/processor-ports.js";
import { offsetsOf, type RegisterEntry } from "../../hdl/defs/register-map.js";
import { TRAP } from "../../hdl/defs/traps.js";
import { Bool, reg, wire } from "../../hdl/lang/index.js";
import type { Random, Thread } from "../lang/index.js";

export interface BusAccess {
  /** Makes it a store, unless `operation` says otherwise. */
  readonly data?: number;
  readonly oddData?: number;
  readonly operation?: (typeof Operation.members)[number];
  /** Bytes past the register's first word. */
  readonly offset?: number;
  readonly size?: (typeof Size.members)[number];
  readonly user?: boolean;
}

/** It ends with this word or trap after being held for exactly so long, or nothing claims it. */
export type BusOutcome =
  { readonly data?: number; readonly trap?: number; readonly held?: number } | "unclaimed";

/** The payload of a request for a register. */
export function requestFor(
  entry: RegisterEntry,
  { data, oddData = 0, operation, offset = 0, size = "word", user = false }: BusAccess,
): Required<Pick<BusAccess, "operation" | "size" | "data" | "oddData">> &
  Record<"asi" | "address", number> & { supervisor: boolean } {
  return {
    operation: operation ?? (data === undefined ? "load" : "store"),
    size,
    asi: entry.asi ?? ASI.io,
    address: ((entry.offset ?? 0) + offset) >>> 0,
    data: data ?? 0,
    oddData,
    supervisor: !user,
  };
}

export interface Refusal {
  readonly access: BusAccess;
  /** A register at an offset leaves the access unclaimed instead. */
  readonly trap?: number;
}

/** Accesses that the map forbids, each one step away from one that it allows. */
export function refusalsOf(entry: RegisterEntry, random: Random): Refusal[] {
  const offset = random.pick([...offsetsOf(entry), entry.offset ?? 0]) - (entry.offset ?? 0);
  const base = { offset, data: Number(random.bits(32)) | 1 };
  const allowed = { read: ["load"], write: ["store"], "read/write": ["load", "store"] } as const;
  const operations: readonly BusAccess["operation"][] = allowed[entry.access];
  const near = (operation: BusAccess["operation"]): BusAccess[] => [
    ...Size.members.flatMap((size) => (size === "word" || size === entry.also ? [] : { size })),
    ...(entry.user === "all" || (entry.user === "read" && operation === "load")
      ? []
      : [{ user: true }]),
    ...(entry.offset === undefined ? [] : [{ offset: offset + 2 ** random.between(12, 31) }]),
  ];
  return Operation.members
    .flatMap((operation) =>
      (operations.includes(operation) ? near(operation) : [{}]).map((change): BusAccess => ({
        ...base,
        data: base.data >>> 0,
        operation,
        ...change,
      })),
    )
    .map((access) => {
      if (entry.asi === undefined) return { access };
      const privileged = access.user === true && entry.user === "none";
      return { access, trap: privileged ? TRAP.privilegedInstruction : TRAP.dataAccess };
    });
}

export class BusMaster {
  /** A request is valid in each cycle in which this changes, so accesses can follow with no gap. */
  private readonly strobe = wire(Bool);
  private parity = false;

  constructor(private readonly bus: DeviceBus) {
    const previous = reg(Bool, 0);
    previous.set(this.strobe);
    bus.request.payload.context.set(0);
    bus.request.payload.maySwitch.set(0);
    bus.request.valid.set(this.strobe.ne(previous));
  }

  /** Presents one access, and checks each of its cycles. */
  access(t: Thread, entry: RegisterEntry, access: BusAccess = {}, outcome: BusOutcome = {}): void {
    const { request, reply } = this.bus;
    const payload = requestFor(entry, access);
    const { operation, address, asi } = payload;
    const label = `${operation} at 0x${address.toString(16)} of ASI 0x${asi.toString(16)}`;
    const cycle = (claimed: boolean, done: boolean, trap?: number): void => {
      this.parity = !this.parity;
      t.set(this.strobe, this.parity);
      const plain = { oddData: 0, conditionValid: false, full: false };
      const response = { done, fault: trap !== undefined, trap: trap ?? 0, ...plain };
      t.expect(reply, { claimed, response }, label);
    };
    t.set(request.payload, payload);
    if (outcome === "unclaimed") {
      cycle(false, false);
      if (access.user === true && entry.user === "none") t.expect(reply.response.data, 0, label);
    } else {
      for (let held = outcome.held ?? 0; held > 0; held--) {
        cycle(true, false);
        t.tick();
      }
      cycle(true, outcome.trap === undefined, outcome.trap);
      if (outcome.data !== undefined) t.expect(reply.response.data, outcome.data, label);
    }
    t.tick();
  }

  /** Tries what the map forbids, and a load and a store that are not `valid`. None may be answered. */
  trespass(t: Thread, entry: RegisterEntry): void {
    for (const { access, trap } of refusalsOf(entry, t.random)) {
      this.access(t, entry, access, trap === undefined ? "unclaimed" : { trap });
    }
    for (const data of [undefined, 2 ** 32 - 1]) {
      t.set(this.bus.request.payload, requestFor(entry, { data }));
      t.expect(this.bus.reply.response, { done: false, fault: false }, "with no request");
      t.tick();
    }
  }
}

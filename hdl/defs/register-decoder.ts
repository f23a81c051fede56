/**
 * Makes a device's side of the bus from a register map. The map says where each register is and who
 * may reach it; the device says only what its registers hold and do.
 */

import { any, Bool, reg, switchOn, type UInt, when, wire } from "../lang/index.js";
import { allClear } from "../lib/comparisons.js";
import { gate } from "../lib/index.js";
import { ASI } from "./asi.js";
import { type DeviceBus, type Interrupt, interruptLines } from "./device-bus.js";
import { type DataRequest, DataResponse, Word } from "./processor-ports.js";
import { offsetsOf, type RegisterEntry, type RegisterMap } from "./register-map.js";
import { TRAP } from "./traps.js";

const OFFSET_BITS = 12;
const OPERATIONS = { read: ["load"], write: ["store"], "read/write": ["load", "store"] } as const;
const MASTERS = { all: "anyone", read: "supervisor_or_user_load", none: "supervisor" } as const;

/** An allowed access ends at once, unless its hook says otherwise through this. */
export interface Access {
  /** Holds the access while `ready` is false. The hook runs again in each cycle. */
  waitFor(ready: Bool): void;
  fault(trap: number): void;
  /** Sets the coprocessor's "full" condition when the access ends. */
  setFull(full: Bool): void;
}

export interface Register {
  /** What a load gets; zero by default. */
  readonly value?: UInt | number;
  /** The second word of a double load. */
  readonly oddValue?: UInt;
  /** The value settles late in the cycle, so a load samples it and ends in the next. */
  readonly sampled?: boolean;
  /** An access waits for this before its hook runs, and before a whole address space refuses it. */
  readonly ready?: Bool;
  readonly onRead?: (access: Access) => void;
  readonly onWrite?: (data: UInt, access: Access) => void;
}

/** A register that keeps the low bits of what is written. */
export function stored(register: UInt): Register {
  return { value: register, onWrite: (data) => register.set(data.truncate(register.width)) };
}

interface Row {
  readonly entry: RegisterEntry;
  readonly register: Register;
  /** The request names it, which is known sooner than that the request is an allowed load. */
  readonly selected: Bool;
}

function whenReady({ ready }: Register, body: () => void): void {
  if (ready === undefined) body();
  else when(ready, body);
}

/** Names the accesses that an entry allows, as in `word_load_or_store_by_supervisor`. */
function ruleName({ also, access, user }: RegisterEntry): string {
  const sizes = also === undefined ? "word" : `word_or_${also}`;
  return `${sizes}_${OPERATIONS[access].join("_or_")}_by_${MASTERS[user]}`;
}

/** The value of whichever row is selected. Rows that share a value share its gates. */
function selectedValue(rows: readonly Row[], key: "value" | "oddValue"): UInt {
  const values = new Set(rows.flatMap(({ register }) => register[key] ?? []));
  const gated = [...values].map((value) => {
    const readers = rows.filter(({ register }) => register[key] === value);
    const word = typeof value === "number" ? Word.of(value) : value.extend(Word.width);
    return gate(word, any(...readers.map(({ selected }) => selected)));
  });
  return gated.reduce((a, b) => a.or(b), Word.zero);
}

/** Works under the conditions in force, so it acts only on the access whose hook is running. */
function accessTo({ done, fault, trap, conditionValid, full }: DataResponse): Access {
  return {
    waitFor: (ready) => done.set(ready),
    fault: (type) => {
      done.set(0);
      fault.set(1);
      trap.set(type);
    },
    setFull: (value) => {
      conditionValid.set(1);
      full.set(value);
    },
  };
}

class RegisterDecoder {
  private readonly request: DataRequest;
  private readonly access: Access;
  /** A load of a sampled register is in its first cycle. */
  private readonly samples = wire(Bool).named("samples");
  private readonly terms = new Map<string, Bool>();

  constructor(
    private readonly bus: DeviceBus,
    private readonly rows: readonly Row[],
  ) {
    this.request = bus.request.payload;
    this.access = accessTo(bus.reply.response);
  }

  build(): void {
    const { rows } = this;
    this.bus.reply.set({ claimed: 0, response: DataResponse.zero });
    for (const flag of [this.samples, ...rows.map(({ selected }) => selected)]) flag.set(0);
    const byAsi = switchOn(this.request.asi);
    const atOffsets = rows.filter(({ entry }) => entry.offset !== undefined);
    if (atOffsets.length > 0) byAsi.is(ASI.io, () => this.decodeOffsets(atOffsets));
    for (const row of rows) {
      if (row.entry.asi !== undefined) byAsi.is(row.entry.asi, () => this.serveSpace(row));
    }
    this.returnValues();
  }

  /** An access that the map does not allow is left unclaimed. */
  private decodeOffsets(rows: readonly Row[]): void {
    const { address } = this.request;
    const { request, reply } = this.bus;
    const aboveOffset = address.slice(Word.width - 1, OFFSET_BITS);
    const inRange = allClear(aboveOffset).and(request.valid).named("validInRange");
    const byOffset = switchOn(address.truncate(OFFSET_BITS));
    for (const row of rows) {
      byOffset.is(offsetsOf(row.entry), () => {
        row.selected.set(this.permitted(row.entry, "load"));
        const accepted = this.term(`valid_${ruleName(row.entry)}`, () =>
          inRange.and(this.allowed(row.entry)),
        );
        when(accepted, () => {
          reply.claimed.set(1);
          whenReady(row.register, () => this.perform(row));
        });
      });
    }
  }

  /** The ASI alone claims the access, so that a port filter knows early not to pass it on. */
  private serveSpace(row: Row): void {
    const { entry, register, selected } = row;
    const { request, reply } = this.bus;
    const privileged = this.permitted(entry, "load").not();
    reply.claimed.set(1);
    selected.set(1);
    when(request.valid, () =>
      whenReady(register, () =>
        when(this.allowed(entry), () => this.perform(row))
          .elseWhen(privileged, () => this.access.fault(TRAP.privilegedInstruction))
          .otherwise(() => this.access.fault(TRAP.dataAccess)),
      ),
    );
  }

  private permitted({ user }: RegisterEntry, operation: "load" | "store"): Bool {
    const toUser = user === "all" || (user === "read" && operation === "load");
    return toUser ? Bool.of(1) : this.request.supervisor;
  }

  private allowed(entry: RegisterEntry): Bool {
    const { operation, size } = this.request;
    return this.term(ruleName(entry), () => {
      const sized = entry.also === undefined ? size.eq("word") : size.is(entry.also, "word");
      const kinds = OPERATIONS[entry.access];
      return sized.and(
        any(...kinds.map((kind) => operation.eq(kind).and(this.permitted(entry, kind)))),
      );
    });
  }

  /** Rows that need the same term share one named wire. */
  private term(name: string, compute: () => Bool): Bool {
    const term = this.terms.get(name) ?? compute().named(name);
    this.terms.set(name, term);
    return term;
  }

  private perform({ entry, register }: Row): void {
    const { access, request } = this;
    const load = (): void => {
      if (register.sampled === true) {
        access.waitFor(Bool.of(0));
        this.samples.set(1);
      }
      register.onRead?.(access);
    };
    const store = (): void => register.onWrite?.(request.data, access);
    this.bus.reply.response.done.set(1);
    if (entry.access === "read") load();
    else if (entry.access === "write") store();
    else when(request.operation.eq("load"), load).otherwise(store);
  }

  /** A value does not wait to learn if its load is allowed, which keeps that off the wide gates. */
  private returnValues(): void {
    const { done, data, oddData } = this.bus.reply.response;
    const prompt = this.rows.filter(({ register }) => register.sampled !== true);
    const slow = this.rows.filter(({ register }) => register.sampled === true);
    let value = selectedValue(prompt, "value");
    if (slow.length > 0) {
      const sampled = reg(Bool, 0).named("sampled");
      const sample = reg(Word, 0).named("sample");
      const takes = this.samples.and(sampled.not());
      sampled.set(takes);
      sample.set(gate(selectedValue(slow, "value"), takes));
      when(sampled, () => done.set(1));
      value = value.or(sample);
    }
    data.set(value);
    oddData.set(selectedValue(prompt, "oddValue"));
  }
}

/** Drives the device's whole side of `bus`. `registers` are those of `map` that this device holds. */
export function serveRegisters<N extends string>(
  bus: DeviceBus,
  map: RegisterMap<N>,
  registers: Partial<Record<NoInfer<N>, Register>>,
  interrupts: readonly Interrupt[] = [],
): void {
  const rows = (Object.entries(registers) as [N, Register][]).map(([name, register]) => ({
    entry: map[name],
    register,
    selected: wire(Bool).named(`${name}Selected`),
  }));
  new RegisterDecoder(bus, rows).build();
  bus.interrupts.set(interruptLines(interrupts));
}

/** Plays the processor to a UCU whose memory answers each access with its physical address. */

import { ASI, FIRST_USER_ASI, PHYSICAL_ALIAS } from "../../../hdl/defs/asi.js";
import { type MachineParameters, setting } from "../../../hdl/defs/parameters.js";
import { DataResponse, Word } from "../../../hdl/defs/processor-ports.js";
import { SPACE_REGISTERS } from "../../../hdl/defs/registers.js";
import { PAGE_SHIFT } from "../../../hdl/defs/translation.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { all, cat, instance, mux, reg, when } from "../../../hdl/lang/index.js";
import type { Bool, UInt } from "../../../hdl/lang/index.js";
import { Ucu } from "../../../hdl/ucu/ucu.js";
import type { Thread } from "../../lang/index.js";
import { type BusAccess, refusalsOf } from "../bus-master.js";
import type { Mode } from "./model.js";

export interface Access {
  readonly asi: number;
  readonly address?: number;
  /** Makes it a store. */
  readonly data?: number;
  readonly mode?: Mode;
  readonly operation?: BusAccess["operation"];
  readonly size?: BusAccess["size"];
}

/** The word that is read, or the trap; and the cycles that the access may be held. */
export type Expected = ({ readonly data?: number } | { readonly trap: number }) & {
  readonly patience?: number;
  /** Whether the CMMU sees it. */
  readonly passes?: boolean;
};

const LONGEST_HOLD = 300;

export const OWN_REGISTERS = (
  Object.keys(SPACE_REGISTERS) as (keyof typeof SPACE_REGISTERS)[]
).filter((name) => /^(tlb|secondary|dma)/.test(name));

export class UcuDriver {
  readonly ucu: Ucu;
  private readonly ends: Bool;
  private readonly fetched: Bool;

  constructor(
    private readonly t: Thread,
    parameters: MachineParameters,
    name: string,
  ) {
    const ucu = (this.ucu = instance(Ucu, parameters, name));
    this.ends = ucu.data.response.done.or(ucu.data.response.fault).named(`${name}Ends`);
    this.fetched = ucu.fetch.done.or(ucu.fetch.fault).named(`${name}Fetched`);
    const ways = setting(parameters, "cache.ways");
    this.answerAccesses(parameters.cache.dataKiB / ways);
    this.answerFetches(parameters.cache.instructionKiB / ways);
  }

  private checkIndex(indexed: UInt, physical: UInt, wayKiB: number): void {
    this.t.check(
      indexed
        .xor(physical)
        .and(wayKiB * 1024 - 1)
        .eq(0),
      "the cache was read at the wrong index",
    );
  }

  private answerAccesses(wayKiB: number): void {
    const { request, response, nextAddress } = this.ucu.cmmuData;
    const indexed = reg(Word, 0);
    indexed.set(nextAddress);
    const { asi, address } = request.payload;
    const { untranslated, leavesPage } = this.ucu.cmmu;
    const fault = all(request.valid, asi.is(ASI.gather, ASI.scatter), leavesPage);
    const done = request.valid.and(fault.not());
    response.set(DataResponse.zero.with({ done, fault, trap: TRAP.badDma, data: address }));
    this.checkPassing();
    when(request.valid.and(asi.eq(ASI.io)), () =>
      this.t.check(
        untranslated.valid.and(untranslated.payload.eq(address.slice(31, PAGE_SHIFT))),
        "the registers were not given the access",
      ),
    );
    when(request.valid.and(asi.ne(ASI.io)), () => this.checkIndex(indexed, address, wayKiB));
  }

  /** What reaches the CMMU is the processor's access, and is not for the UCU's own registers. */
  private checkPassing(): void {
    const { t } = this;
    const { request, response } = this.ucu.data;
    const passed = this.ucu.cmmuData.request;
    const { asi } = request.payload;
    const plain = mux(asi.lt(FIRST_USER_ASI), asi.and(0xff - PHYSICAL_ALIAS), asi);
    const own = asi.is(...OWN_REGISTERS.map((name) => ASI[name]));
    const right = all(request.valid, own.not(), passed.payload.asi.eq(plain));
    t.check(passed.valid.implies(right), "the CMMU was given the wrong access");
    t.check(this.ends.implies(request.valid), "an answer with no request");
    t.check(response.done.and(response.fault).not(), "an access both ended and faulted");
  }

  private answerFetches(wayKiB: number): void {
    const { cmmuFetch, cmmu } = this.ucu;
    const indexed = reg(Word, 0);
    const physical = cat(cmmu.fetchPage.payload, indexed.truncate(PAGE_SHIFT));
    indexed.set(cmmuFetch.address);
    cmmuFetch.done.set(cmmu.fetchPage.valid);
    cmmuFetch.instruction.set(physical);
    when(cmmu.fetchPage.valid, () => this.checkIndex(indexed, physical, wayKiB));
  }

  /** Each access that the register's map forbids takes its trap. */
  trespass(name: (typeof OWN_REGISTERS)[number], address = 0): void {
    for (const { access, trap = 0 } of refusalsOf(SPACE_REGISTERS[name], this.t.random)) {
      const mode = access.user === true ? "user" : "supervisor";
      this.access({ ...access, asi: ASI[name], address, mode }, { trap });
    }
  }

  access(access: Access, expected: Expected = {}): void {
    const { asi, address = 0, data, mode = "supervisor", size = "word" } = access;
    const { t } = this;
    const { nextAddress, request, response } = this.ucu.data;
    const { operation = data === undefined ? "load" : "store" } = access;
    t.set(nextAddress, address);
    t.tick();
    t.set(request, {
      valid: 1,
      payload: {
        operation,
        size,
        asi,
        address,
        data: data ?? 0,
        supervisor: mode === "supervisor",
      },
    });
    t.waitUntil(this.ends, { timeout: 1 + (expected.patience ?? LONGEST_HOLD) });
    const ending =
      "trap" in expected
        ? { fault: true, trap: expected.trap }
        : { fault: false, data: expected.data };
    t.expect(response, ending, `ASI ${asi} at ${address.toString(16)}`);
    if (expected.passes !== undefined) t.expect(this.ucu.cmmuData.request.valid, expected.passes);
    t.tick();
    t.set(request, { valid: 0, payload: { data: ~(data ?? 0) >>> 0 } });
  }

  /** Without a physical address, the fetch must fault. It then goes back to the kernel's code. */
  fetch(address: number, mode: Mode, physical: number | undefined): void {
    const { t } = this;
    const { fetch } = this.ucu;
    t.set(fetch.address, address);
    t.set(fetch.supervisor, mode === "supervisor");
    t.tick();
    t.waitUntil(this.fetched, { timeout: 5 });
    t.expect(fetch.fault, physical === undefined, `a fetch at ${address.toString(16)}`);
    if (physical !== undefined) t.expect(fetch.instruction, physical);
    t.tick();
    t.set(fetch.address, 0);
    t.tick(2);
  }
}

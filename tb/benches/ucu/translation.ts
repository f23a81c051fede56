/** The TLB against its model: every right, and then random operations. */

import { ASI, PHYSICAL_ALIAS, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import {
  FAULT_CODE,
  LOCAL_CONTEXT,
  PAGE_BYTES,
  TLB_ELEMENT_FIELDS,
} from "../../../hdl/defs/translation.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { all, Bool, reg, UInt, when, wire } from "../../../hdl/lang/index.js";
import { toOneHot } from "../../../hdl/lib/index.js";
import { PackedWord } from "../../../hdl/lib/packed-word.js";
import { bench } from "../../lang/index.js";
import type { Bench, Thread } from "../../lang/index.js";
import { OWN_REGISTERS, UcuDriver } from "./driver.js";
import type { Access } from "./driver.js";
import { TlbModel } from "./model.js";
import type { Kind, Mode } from "./model.js";

const MODES = ["user", "supervisor"] as const;
const ONE_WORD = 0x1_0001;

const ACCESSES: readonly (Access & { readonly kind: Kind })[] = [
  { kind: "read", asi: ASI.userData },
  { kind: "write", asi: ASI.userData, data: 0 },
  { kind: "write", asi: ASI.synchronising + SYNCHRONISING.modify },
  { kind: "dmaRead", asi: ASI.gather, data: 1 },
  { kind: "dmaWrite", asi: ASI.scatter, data: ONE_WORD },
  { kind: "dmaRead", asi: ASI.dmaReadProbe },
  { kind: "dmaWrite", asi: ASI.dmaWriteProbe },
];

/** The other ways to read and to write, which need only be told apart. */
const FLAVOURS: typeof ACCESSES = [
  ...[ASI.userInstruction, ASI.supervisorInstruction, ASI.supervisorData].map(
    (asi) => ({ kind: "read", asi }) as const,
  ),
  { kind: "read", asi: ASI.synchronising + SYNCHRONISING.trap + SYNCHRONISING.hold },
  { kind: "read", asi: ASI.supervisorData, operation: "flush" },
  { kind: "read", asi: ASI.synchronising + SYNCHRONISING.modify, operation: "flush" },
  { kind: "write", asi: ASI.storeAndEmpty, data: 0 },
  { kind: "write", asi: ASI.userData, operation: "swap" },
  { kind: "write", asi: ASI.userData, operation: "compareSwap" },
];

/** Does each operation to the hardware and the model, and expects the model's answer. */
class Session {
  private readonly driver: UcuDriver;
  private readonly model: TlbModel;

  constructor(
    private readonly t: Thread,
    private readonly parameters: MachineParameters,
  ) {
    this.driver = new UcuDriver(t, parameters, "ucu");
    this.model = new TlbModel(parameters.ucu);
  }

  control(contextId: number, enabled: boolean): void {
    this.driver.access({ asi: ASI.tlbControl, data: contextId * 16 + Number(enabled) * 8 });
    Object.assign(this.model, { contextId, enabled });
    const running = { local: contextId >= LOCAL_CONTEXT, group: contextId % LOCAL_CONTEXT };
    this.t.expect(this.driver.ucu.cmmu.running, running);
  }

  readControl(): void {
    const { fault, contextId, enabled } = this.model;
    this.driver.access(
      { asi: ASI.tlbControl },
      { data: fault.page * PAGE_BYTES + contextId * 16 + Number(enabled) * 8 + fault.code },
    );
    fault.code = FAULT_CODE.none;
  }

  enter(
    page: number,
    frame: number,
    protection: number,
    wanted = this.t.random.below(this.parameters.ucu.tlbColumns),
  ): void {
    const column = this.model.find(page)?.column ?? wanted;
    this.driver.access({
      asi: ASI.tlbData,
      address: page * PAGE_BYTES + column * 256,
      data: frame * PAGE_BYTES + protection,
    });
    this.model.enter({ page, column, frame, protection });
  }

  inspect(page: number): void {
    const found = this.model.find(page);
    const probed = found
      ? found.frame * PAGE_BYTES + found.column * 256 + 16 + found.protection
      : 0;
    this.driver.access({ asi: ASI.tlbProbe, address: page * PAGE_BYTES }, { data: probed });
    const column = this.t.random.below(this.parameters.ucu.tlbColumns);
    const entry = this.model.at(page, column);
    if (entry === undefined) return;
    const address = page * PAGE_BYTES + column * 256;
    this.driver.access(
      { asi: ASI.tlbData, address },
      { data: entry.frame * PAGE_BYTES + entry.protection },
    );
    this.driver.access(
      { asi: ASI.tlbTag, address },
      { data: entry.page * PAGE_BYTES + entry.contextId * 16 },
    );
  }

  access({ kind, ...access }: (typeof ACCESSES)[number], address: number, mode: Mode): void {
    const { code, physical } = this.model.translate(address, mode, kind);
    const probes = access.asi === ASI.dmaReadProbe || access.asi === ASI.dmaWriteProbe;
    const sameIndex = (physical - address) % (this.parameters.cache.dataKiB * 1024) === 0;
    const hit = {
      data: physical - (probes ? physical % 8 : 0),
      patience: sameIndex && !probes ? 0 : 1,
    };
    const trap = code === FAULT_CODE.refill ? TRAP.dataTlbMiss : TRAP.dataAccess;
    this.driver.access({ ...access, address, mode }, code === FAULT_CODE.none ? hit : { trap });
    if (code !== FAULT_CODE.none && this.model.fault.code === FAULT_CODE.none) {
      this.model.fault = { code, page: Math.floor(address / PAGE_BYTES) };
    }
  }

  fetch(address: number, mode: Mode): void {
    const { code, physical } = this.model.translate(address, mode, "read");
    this.driver.fetch(address, mode, code === FAULT_CODE.none ? physical : undefined);
  }

  /** A prefetch that may not pass loads zero, and is not a fault. */
  prefetch(kind: "read" | "write", address: number, mode: Mode): void {
    const asi = kind === "read" ? ASI.prefetchRead : ASI.prefetchWrite;
    const passes = this.model.translate(address, mode, kind).code === FAULT_CODE.none;
    this.driver.access({ asi, address, mode }, { data: 0, passes });
  }

  /** The address is of a page that is mapped, so that only the register's rights can refuse. */
  trespass(address: number): void {
    this.readControl();
    for (const name of OWN_REGISTERS)
      if (!name.startsWith("secondary")) this.driver.trespass(name, address);
  }

  /** Refills at a fixed interval reach every column. It leaves the model behind. */
  randomColumns(): void {
    const { driver, t } = this;
    const { tlbColumns, tlbRows } = this.parameters.ucu;
    const { request, response } = driver.ucu.data;
    const { hit, column } = PackedWord(TLB_ELEMENT_FIELDS).fromBits(response.data);
    const counting = wire(Bool).named("countsColumns");
    const reached = reg(UInt(tlbColumns), 0).named("columnsReached");
    when(all(counting, response.done, request.payload.asi.eq(ASI.tlbProbe)), () => {
      t.check(hit.bit(0), "a page that was just entered is not in the TLB");
      reached.set(reached.or(toOneHot(column, tlbColumns)));
    });
    this.control(201, true);
    t.set(counting, true);
    for (let i = 0; i < 16 * tlbColumns; i++) {
      const address = (0x4000 + i * tlbRows) * PAGE_BYTES;
      driver.access({ asi: ASI.tlbRandom, address, data: 1 });
      driver.access({ asi: ASI.tlbProbe, address });
    }
    t.expect(reached, 2 ** tlbColumns - 1);
    t.set(counting, false);
  }

  /** Leaves the model behind, so it comes late. */
  bypasses(): void {
    const { driver } = this;
    const address = 0xabcd_eff8;
    this.control(200, true);
    driver.access({ asi: ASI.supervisorData + PHYSICAL_ALIAS, address }, { data: address });
    driver.access({ asi: ASI.io, address, mode: "user" }, { data: address });
    for (const prefetched of [address, PAGE_BYTES]) {
      driver.access({ asi: ASI.prefetchRead, address: prefetched }, { data: 0 });
    }
    driver.access(
      { asi: ASI.tlbProbe, address, mode: "user" },
      { trap: TRAP.privilegedInstruction },
    );
    this.readControl();
    driver.access({ asi: ASI.tlbRandom, address, data: 0x700b });
    driver.access({ asi: ASI.gather, address, data: 2, mode: "user" }, { data: 0x7ff8 });
    for (const [asi, words] of [
      [ASI.gather, 3],
      [ASI.gather, 0x800],
      [ASI.scatter, 3 << 16],
    ]) {
      driver.access({ asi, address, data: words, mode: "user" }, { trap: TRAP.badDma });
    }
    driver.access({ asi: ASI.scatter, address, data: (2 << 16) + 3 }, { data: 0x7ff8 });
    driver.access({ asi: ASI.gather, address: 0xff8, data: 3 }, { data: 0xff8 });
  }
}

function everyRight(session: Session): void {
  const page = 0x400;
  session.control(5, true);
  for (let protection = 0; protection < 16; protection++) {
    session.enter(page, 0x8_0400, protection);
    for (const mode of MODES) {
      session.fetch(page * PAGE_BYTES + 8, mode);
      for (const access of ACCESSES) {
        session.access(access, page * PAGE_BYTES + 12, mode);
        session.readControl();
      }
    }
  }
}

/** Each column checks rights by itself. */
function everyColumn(session: Session, columns: number): void {
  const kinds = ["read", "write", "dmaRead", "dmaWrite"];
  const accesses = kinds.flatMap((kind) => ACCESSES.find((each) => each.kind === kind) ?? []);
  for (let column = 0; column < columns; column++) {
    const page = 0x1000 * (column + 1);
    for (let protection = 0; protection < 16; protection++) {
      session.enter(page, page, protection, column);
      for (const mode of MODES) {
        for (const access of accesses) session.access(access, page * PAGE_BYTES, mode);
      }
    }
    session.inspect(page);
  }
}

function everyFlavour(session: Session): void {
  const [page, readOnly, everything] = [0x777, 1, 11];
  session.enter(page, 0x12340, readOnly);
  for (const access of FLAVOURS) session.access(access, page * PAGE_BYTES, "user");
  session.readControl();
  for (const kind of ["read", "write"] as const) session.prefetch(kind, page * PAGE_BYTES, "user");
  session.enter(page, 0x12340, everything);
  session.trespass(page * PAGE_BYTES);
  session.readControl();
  session.inspect(page);
}

export function translationBench(parameters: MachineParameters, operations = 200): Bench {
  return bench("ucu-translation", (t) => {
    const { random } = t;
    const session = new Session(t, parameters);
    const pages = [3, 0x100, 0x101, 0x200, 0x300, 0x301, 0x8_0000, 0xf_ff00];
    session.readControl();
    everyRight(session);
    everyColumn(session, parameters.ucu.tlbColumns);
    everyFlavour(session);
    for (let i = 0; i < operations; i++) {
      const page = random.pick(pages);
      const address = page * PAGE_BYTES + 4 * random.below(PAGE_BYTES / 4);
      const choice = random.below(20);
      if (choice < 1) session.control(random.pick([0, 1, 5, 0x81]), random.chance(0.9));
      else if (choice < 6)
        session.enter(page, random.below(2 ** 20), random.pick([11, random.below(16)]));
      else if (choice < 8) session.inspect(page);
      else if (choice < 10) session.readControl();
      else if (choice < 14) session.fetch(address, random.pick(MODES));
      else session.access(random.pick(ACCESSES), address, random.pick(MODES));
    }
    session.bypasses();
    session.randomColumns();
  });
}

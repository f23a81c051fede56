/** The null guard, between a scripted processor and cache. */

import { NULL_PAGE_BYTES, SHARED_BASE } from "../../../hdl/defs/address-map.js";
import { ASI, PHYSICAL_ALIAS, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import { DataResponse } from "../../../hdl/defs/processor-ports.js";
import type { DataRequest } from "../../../hdl/defs/processor-ports.js";
import { REGISTERS } from "../../../hdl/defs/registers.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import { NullGuard } from "../../../hdl/guards/null-guard.js";
import { Bool, instance, wire } from "../../../hdl/lang/index.js";
import type { Like } from "../../../hdl/lang/index.js";
import { bench, type Bench } from "../../lang/index.js";

type Access = readonly [operation: Like<DataRequest["operation"]>, asi: number];

const GUARDED: readonly Access[] = [
  ["load", ASI.supervisorData],
  ["store", ASI.userData],
  ["swap", ASI.supervisorData],
  ["compareSwap", ASI.userData],
  ["load", ASI.supervisorInstruction],
  ["load", ASI.synchronising | SYNCHRONISING.trap | SYNCHRONISING.modify],
  ["store", ASI.storeAndEmpty],
  ["store", ASI.gather],
  ["store", ASI.scatter],
];

const UNGUARDED: readonly Access[] = [
  ["flush", ASI.supervisorData],
  ["load", ASI.prefetchRead],
  ["load", ASI.prefetchWrite],
  ["store", ASI.io],
  ["load", ASI.tlbData],
  ["store", ASI.supervisorData + PHYSICAL_ALIAS],
];

export function guardBench(): Bench {
  return bench("null-guard", (t) => {
    const { data, cmmuData } = instance(NullGuard, undefined, "guard");
    const { request, response } = data;
    const holds = wire(Bool).named("holds");
    cmmuData.response.set(
      DataResponse.zero.with({ done: cmmuData.request.valid.and(holds.not()) }),
    );

    const access = (
      [operation, asi]: Access,
      address: number,
      outcome: "passes" | "done" | number,
    ): void => {
      const faults = typeof outcome === "number";
      t.set(data.nextAddress, address);
      t.tick();
      t.set(request.valid, 1);
      t.set(request.payload.operation, operation);
      t.set(request.payload.asi, asi);
      t.set(request.payload.address, address);
      t.expect(cmmuData.request.valid, outcome === "passes", "whether the cache sees the access");
      t.expect(response.done, !faults);
      t.expect(response.fault, faults);
      if (faults) t.expect(response.trap, outcome);
      t.tick();
      t.set(request.valid, 0);
      t.expect(response.fault, 0, "a fault with no request");
    };
    const turn = (on: number, supervisor: 0 | 1): void => {
      t.set(request.payload.data, on);
      t.set(request.payload.size, "word");
      t.set(request.payload.supervisor, supervisor);
      access(["store", ASI.io], REGISTERS.nullGuard.offset, supervisor ? "done" : TRAP.dataAccess);
    };

    for (const each of GUARDED) access(each, 0, "passes");
    turn(1, 1);
    turn(0, 0);
    for (const each of GUARDED) {
      for (const address of [0, NULL_PAGE_BYTES - 4]) access(each, address, TRAP.nullPointer);
    }
    for (const each of UNGUARDED) access(each, 0, "passes");
    for (let address = NULL_PAGE_BYTES; address <= SHARED_BASE; address *= 2) {
      access(GUARDED[1], address, "passes");
    }

    t.tick();
    t.set(holds, 1);
    t.set(request.valid, 1);
    t.set(data.nextAddress, 0);
    t.tick(2);
    t.set(holds, 0);
    t.expect(response.done, 1, "a held access, with one through a null pointer behind it");
    t.tick();
    t.set(request.payload.address, 0);
    t.expect(response.fault, 1);
    t.tick();
    t.set(request.valid, 0);

    turn(0, 1);
    access(GUARDED[1], 0, "passes");
  });
}

/** What the UCU should do, written from the manual's tables. */

import type { UcuParameters } from "../../../hdl/defs/parameters.js";
import { FAULT_CODE, PAGE_BYTES, UNMAPPED_BYTES } from "../../../hdl/defs/translation.js";

export type Kind = "read" | "write" | "dmaRead" | "dmaWrite";
export type Mode = "user" | "supervisor";

/** By G and PP. With PP = 00 the page is invalid unless D is set. */
const RIGHTS: readonly Record<Mode, "" | "r" | "rw">[] = [
  { user: "", supervisor: "r" },
  { user: "r", supervisor: "r" },
  { user: "r", supervisor: "rw" },
  { user: "rw", supervisor: "rw" },
  { user: "", supervisor: "r" },
  { user: "", supervisor: "r" },
  { user: "", supervisor: "rw" },
  { user: "r", supervisor: "rw" },
];

export function faultFor(protection: number, mode: Mode, kind: Kind): number {
  const [dma, guarded] = [protection >= 8, protection % 8 >= 4];
  const rights = RIGHTS[protection % 8][mode];
  const writes = kind === "write" || kind === "dmaWrite";
  if (!dma && protection % 4 === 0) return FAULT_CODE.invalid;
  if (mode === "user" && (rights === "" || (writes && guarded))) return FAULT_CODE.user;
  if (kind === "dmaWrite" && !(dma && rights === "rw")) return FAULT_CODE.dmaWrite;
  if (kind === "dmaRead" && !dma) return FAULT_CODE.dmaRead;
  return writes && rights !== "rw" ? FAULT_CODE.write : FAULT_CODE.none;
}

export interface Entry {
  readonly page: number;
  readonly contextId: number;
  readonly column: number;
  readonly frame: number;
  readonly protection: number;
}

export class TlbModel {
  contextId = 0;
  enabled = false;
  fault = { code: FAULT_CODE.none as number, page: 0 };
  private entries: Entry[] = [];

  constructor(private readonly parameters: UcuParameters) {}

  /** The entry in this column of the page's row. */
  at(page: number, column: number): Entry | undefined {
    const row = (page ^ this.contextId) % this.parameters.tlbRows;
    return this.entries.find(
      (entry) =>
        entry.column === column && (entry.page ^ entry.contextId) % this.parameters.tlbRows === row,
    );
  }

  find(page: number): Entry | undefined {
    return this.entries.find(
      (entry) =>
        entry.page === page &&
        entry.contextId === this.contextId &&
        page * PAGE_BYTES >= UNMAPPED_BYTES,
    );
  }

  enter(entry: Omit<Entry, "contextId">): void {
    const replaced = this.at(entry.page, entry.column);
    this.entries = [
      ...this.entries.filter((each) => each !== replaced),
      { ...entry, contextId: this.contextId },
    ];
  }

  translate(address: number, mode: Mode, kind: Kind): { code: number; physical: number } {
    if (!this.enabled || address < UNMAPPED_BYTES) {
      return {
        code: this.enabled && mode === "user" ? FAULT_CODE.user : FAULT_CODE.none,
        physical: address,
      };
    }
    const entry = this.find(Math.floor(address / PAGE_BYTES));
    if (entry === undefined) return { code: FAULT_CODE.refill, physical: 0 };
    return {
      code: faultFor(entry.protection, mode, kind),
      physical: entry.frame * PAGE_BYTES + (address % PAGE_BYTES),
    };
  }
}

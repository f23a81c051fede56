/** The UCU as software sees it. Fields are given by their widths, from bit 0 up. */

import { Bool, Bundle, cat, Flipped, reg, Struct, UInt, Valid } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { NODE_BITS } from "./address-map.js";
import { Process } from "./messages.js";
import type { DataPort, FetchPort } from "./processor-ports.js";

export const PAGE_SHIFT = 12;
export const PAGE_BYTES = 2 ** PAGE_SHIFT;
export const PageNumber = UInt(32 - PAGE_SHIFT);

export function pageOf(address: UInt): UInt {
  return address.slice(31, PAGE_SHIFT);
}

export function onPage(page: UInt, address: UInt): UInt {
  return cat(page, address.truncate(PAGE_SHIFT));
}

/** The supervisor reaches the addresses below this as they are, and a user not at all. */
export const UNMAPPED_BYTES = 2 ** 20;

/** The physical page of the last cycle's fetch, if it is known and the cache was indexed by it. */
export const FetchPage = Valid(PageNumber);
export type FetchPage = ValueOf<typeof FetchPage>;

const TRANSLATION_FIELDS = {
  fetchPage: FetchPage,
  /** The processor's access and its page, for the devices, which need not wait for the TLB. */
  untranslated: Valid(PageNumber),
  /** If the access names a block for DMA, that block runs off the end of a mapped page. */
  leavesPage: Bool,
  running: Process,
};

/** All that the CMMU knows of translation and protection. */
export const Translation = Struct(TRANSLATION_FIELDS);
export type Translation = ValueOf<typeof Translation>;

/** What passes between the UCU and the CMMU besides accesses, from the UCU's side. */
export const UcuPort = Bundle({
  ...TRANSLATION_FIELDS,
  /** The message at the head is for another group. */
  foreignMessage: Flipped(Bool),
});

type TranslationFields = Pick<Translation, keyof typeof TRANSLATION_FIELDS>;

/** Either may be part of a `UcuPort`. */
export function setTranslation(sink: TranslationFields, source: TranslationFields): void {
  sink.fetchPage.set(source.fetchPage);
  sink.untranslated.set(source.untranslated);
  sink.leavesPage.set(source.leavesPage);
  sink.running.set(source.running);
}

/** For a CMMU whose addresses are all physical. */
export function noTranslation(fetch: FetchPort, { request }: DataPort): Translation {
  const fetchPage = reg(PageNumber, 0).named("fetchPage");
  fetchPage.set(pageOf(fetch.address));
  return Translation.of({
    fetchPage: { valid: 1, payload: fetchPage },
    untranslated: { valid: request.valid, payload: pageOf(request.payload.address) },
    leavesPage: 0,
    running: Process.zero,
  });
}

/** DGPP, as masks. */
export const PROTECTION = { dma: 0x8, guarded: 0x4, rights: 0x3 } as const;

export const FAULT_CODE = {
  refill: 0,
  invalid: 1,
  write: 2,
  user: 3,
  dmaWrite: 4,
  dmaRead: 5,
  none: 7,
} as const;

/** A context ID with this bit is a local process. The bits below are its group. */
export const LOCAL_CONTEXT = 0x80;

export const TLB_CONTROL_FIELDS = {
  fault: 3,
  enabled: 1,
  contextId: 8,
  page: PageNumber.width,
} as const;

/** An element's data and a probe's result. An element's address has the page and column alike. */
export const TLB_ELEMENT_FIELDS = {
  protection: 4,
  hit: 1,
  unused: 3,
  column: 3,
  spare: 1,
  page: PageNumber.width,
} as const;

export const SECONDARY_WORDS = 8;

export const SECONDARY_MACHINE_FIELDS = { node: 16, nodes: NODE_BITS + 1 } as const;

/** The strobes, as masks. */
export const SECONDARY_COMMAND = {
  /** Sends the output buffer to the node in the low bits of its first word. */
  send: 0x01,
  /** Frees the input buffer, and clears `received`. */
  enableReceive: 0x02,
  disableReceive: 0x04,
  /** One node must do this once, before anything can be sent. */
  makeToken: 0x08,
  reset: 0x10,
  clearGroupFlag: 0x20,
} as const;

/** The last two interrupt. */
export const SECONDARY_STATUS = {
  sending: 0x1,
  /** The last packet sent came back untaken. */
  refused: 0x2,
  receiving: 0x4,
  received: 0x1_0000,
  /** A user looked for a message, and another group's was at the head. */
  groupFlag: 0x2_0000,
} as const;

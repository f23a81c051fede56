/** Where a device's registers are, and who may reach them. */

import { WORD_BYTES } from "./address-map.js";

interface Rights {
  readonly access: "read" | "write" | "read/write";
  /** How much of that access user mode has. */
  readonly user: "none" | "read" | "all";
  readonly meaning: string;
  /** A size of access that works besides a word. */
  readonly also?: "byte" | "double";
}

/** A register at ASI `io`. */
export interface OffsetEntry extends Rights {
  readonly offset: number;
  /** It is the first of this many. */
  readonly words?: number;
  readonly asi?: never;
}

/** A register that takes a whole address space, so that the address can be an operand. */
export interface SpaceEntry extends Rights {
  readonly asi: number;
  readonly offset?: never;
}

export type RegisterEntry = OffsetEntry | SpaceEntry;
export type RegisterMap<N extends string> = Readonly<Record<N, RegisterEntry>>;

export function offsetsOf(entry: RegisterEntry): number[] {
  if (entry.offset === undefined) return [];
  return Array.from({ length: entry.words ?? 1 }, (_, i) => entry.offset + WORD_BYTES * i);
}

type Options = Partial<Pick<OffsetEntry, "user" | "words" | "also">>;

export function read(offset: number, meaning: string, options?: Options): OffsetEntry {
  return { offset, access: "read", user: "read", meaning, ...options };
}

export function privileged(offset: number, meaning: string, options?: Options): OffsetEntry {
  return read(offset, meaning, { user: "none", ...options });
}

export function write(offset: number, meaning: string, options?: Options): OffsetEntry {
  return { offset, access: "write", user: "none", meaning, ...options };
}

export function readWrite(offset: number, meaning: string, options?: Options): OffsetEntry {
  return { offset, access: "read/write", user: "none", meaning, ...options };
}

export function space(
  asi: number,
  access: Rights["access"],
  meaning: string,
  { user = "none" }: Pick<Options, "user"> = {},
): SpaceEntry {
  return { asi, access, user, meaning };
}

/** All that the rest of the machine and the tools know of a directory scheme. */

import type { MachineParameters, Needs } from "../../../defs/parameters.js";
import type { Type } from "../../../lang/index.js";
import type { Entry, Layout } from "../layouts/layout.js";
import type { SharerFormat } from "./format.js";

/** The keys under `directory` that only some schemes read. */
export const SCHEME_KEYS = ["pointers", "region"] as const;
export type SchemeKey = (typeof SCHEME_KEYS)[number];

/** Why a config is refused. */
export interface Refusal {
  readonly key: string;
  /** What follows "KEY is". */
  readonly problem: string;
}

export interface DirectoryScheme<Reads extends SchemeKey = SchemeKey> {
  /** Its value of `directory.scheme`. */
  readonly name: string;
  /** It ignores the others. */
  readonly reads: readonly Reads[];
  /** It is given the number of nodes, and the keys that it reads. */
  format(size: Readonly<Record<"nodes" | NoInfer<Reads>, number>>): SharerFormat;
  /** By default, 0. */
  readonly leastPointers?: number;
  /** @internal What is wrong with fewer. */
  readonly withFewerPointers?: string;
  /** The reason, if it cannot be sparse. */
  readonly neverSparse?: string;
  /** Any other configs that it cannot serve. */
  refusals?(machine: MachineParameters): readonly Refusal[];
  /** @internal A reader that overflows an entry is recorded by the runtime's handler. */
  readonly software?: boolean;
  /** @internal Its own arrangement of the directory memory, in place of an entry for each line. */
  layout?(Entry: Type<Entry>, machine: LayoutParameters): Layout;
  /**
   * @internal Before a cache asks to read a line, it must drop its other read-only lines of that
   * home and cache index.
   */
  readonly cacheDropsConflicts?: boolean;
}

/** @internal */
export type LayoutParameters = Needs<
  "nodes" | "cache.dataKiB" | "cache.lineBytes" | "memory.sharedKiB"
>;

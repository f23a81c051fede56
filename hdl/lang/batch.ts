/** Speeds up the elaboration of many designs that have modules in common, and are likely right. */

import { ElaborationError } from "./diagnostics.js";
import type { Definition } from "./netlist.js";

export interface Elaborated {
  readonly definition: Definition;
  readonly module: object;
  /** What it placed, in the order of first use. */
  readonly children: ReadonlySet<Elaborated>;
}

export interface Batch {
  /** By class and parameters. */
  readonly elaborated: Map<string, Elaborated>;
  /** Numbers for classes, and for parameters that can only be compared by identity. */
  readonly identities: Map<object, number>;
}

let current: Batch | undefined;

export function currentBatch(): Batch | undefined {
  return current;
}

/**
 * The designs that `body` elaborates share their definitions, and note no origins. So their
 * warnings are of no use. After an error, `body` runs again in the usual way, to place it.
 */
export function inBatch<T>(body: () => T): T {
  const outer = current;
  current = { elaborated: new Map(), identities: new Map() };
  try {
    return body();
  } catch (error) {
    if (!(error instanceof ElaborationError)) throw error;
  } finally {
    current = outer;
  }
  return body();
}

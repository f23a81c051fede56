/** Finds why a shared line was missed, by following it through caches that never replace a line. */

import type { MissClasses } from "./stats.js";

/** The protocol on a set of units, one bit each: a whole line, or each of its words. */
class IdealCopies {
  /** For each node, the units that it may read, and may write, and has ever had. */
  private readonly copies = new Map<number, { readable: number; writable: number; used: number }>();
  private written = 0;

  /** Makes an access. Says whether it misses, and whether another node is why. */
  access(node: number, units: number, write: boolean): "hit" | "cold" | "shared" {
    const own = this.copies.get(node) ?? { readable: 0, writable: 0, used: 0 };
    this.copies.set(node, own);
    const missing = units & ~(write ? own.writable : own.readable);
    if (missing === 0) return "hit";
    let others = 0;
    for (const copy of this.copies.values()) {
      if (copy === own) continue;
      others |= copy.used;
      // A read takes a writable copy away altogether.
      copy.readable &= ~(write ? missing : missing & copy.writable);
      copy.writable &= ~missing;
    }
    const contested = missing & others & (write ? missing : this.written);
    own.used |= units;
    own.readable |= units;
    if (write) own.writable |= units;
    if (write) this.written |= units;
    return contested === 0 ? "cold" : "shared";
  }

  hasHad(node: number): boolean {
    return this.copies.has(node);
  }
}

const WHOLE = 1;

/**
 * A miss that even unbounded caches would have is cold, or else it is due to sharing. That is true
 * sharing if, before the node misses the line again, it uses a word that it would also have missed,
 * because of another node, with lines of one word.
 */
export class SharedLineHistory {
  private readonly line = new IdealCopies();
  private readonly words = new IdealCopies();
  /** The nodes whose last miss stands as false sharing. */
  private readonly unproven = new Set<number>();

  /** A miss that is due to sharing is false until {@link use} says otherwise. */
  fill(node: number, write: boolean): Exclude<keyof MissClasses, "trueSharing"> {
    const isFirst = !this.line.hasHad(node);
    const outcome = this.line.access(node, WHOLE, write);
    this.unproven.delete(node);
    if (outcome === "hit") return "capacityOrConflict";
    if (outcome === "cold" || isFirst) return "cold";
    this.unproven.add(node);
    return "falseSharing";
  }

  /** True if this shows that the node's last miss was true sharing. */
  use(node: number, words: number, write: boolean): boolean {
    return this.words.access(node, words, write) === "shared" && this.unproven.delete(node);
  }
}

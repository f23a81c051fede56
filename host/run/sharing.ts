/** Finds why a shared line was missed, by following it through caches that never replace a line. */

import type { MissClasses } from "./stats.js";

/** What one node knows of the line. Sets of words have a bit for each. */
interface Sharer {
  copy: "none" | "readOnly" | "writable";
  /** Since its last miss that was needed: the words that others have written, and have used at all. */
  written: number;
  used: number;
  /** The words that it was the last to write. */
  own: number;
  /** Its last miss stands as false sharing. */
  unproven: boolean;
}

/**
 * A miss that even unbounded caches would have is cold, or else it is due to sharing. That is true
 * sharing if, before it misses the line again, the node needs what passed through the miss: it uses a
 * word that another has written, or takes back one that another has used. One miss does that for all
 * the line's words, so the others that are then spent on them are false.
 */
export class SharedLineHistory {
  private readonly sharers = new Map<number, Sharer>();
  private used = 0;

  /** A miss that is due to sharing is false until {@link use} says otherwise. */
  fill(node: number, write: boolean): Exclude<keyof MissClasses, "trueSharing"> {
    const isFirst = !this.sharers.has(node);
    const sharer = this.sharerFor(node);
    sharer.unproven = false;
    if (sharer.copy === "writable" || (sharer.copy === "readOnly" && !write))
      return "capacityOrConflict";
    // A read takes a writable copy away altogether.
    for (const other of this.sharers.values())
      if (write || other.copy === "writable") other.copy = "none";
    sharer.copy = write ? "writable" : "readOnly";
    sharer.unproven = !isFirst && this.sharers.size > 1;
    return sharer.unproven ? "falseSharing" : "cold";
  }

  /** True if this shows that the node's last miss was true sharing. */
  use(node: number, words: number, write: boolean): boolean {
    const sharer = this.sharerFor(node);
    const takenAway = write ? sharer.used : sharer.used & sharer.own;
    const needed = (words & (sharer.written | takenAway)) !== 0;
    for (const other of this.sharers.values()) {
      if (other === sharer) continue;
      other.used |= words;
      if (write) [other.written, other.own] = [other.written | words, other.own & ~words];
    }
    this.used |= words;
    if (write) sharer.own |= words;
    if (!needed) return false;

    const proves = sharer.unproven;
    Object.assign(sharer, { written: 0, unproven: false }, write ? { used: 0 } : { own: 0 });
    return proves;
  }

  private sharerFor(node: number): Sharer {
    const sharer = this.sharers.get(node) ?? {
      copy: "none",
      written: 0,
      used: this.used,
      own: 0,
      unproven: false,
    };
    this.sharers.set(node, sharer);
    return sharer;
  }
}

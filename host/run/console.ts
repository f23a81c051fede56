const NEWLINE = 0x0a;

/** Merges the bytes of many nodes into one stream, a whole line at a time. */
export class LineMerger {
  private readonly unfinished = new Map<number, number[]>();

  constructor(private readonly write: (bytes: Buffer) => void) {}

  push(node: number, bytes: readonly number[]): void {
    for (const byte of bytes) {
      const line = this.unfinished.get(node) ?? [];
      this.unfinished.set(node, line);
      line.push(byte);
      if (byte === NEWLINE) this.release(node);
    }
  }

  /** Writes the lines that never ended, in the order of their nodes. */
  flush(between = ""): void {
    for (const node of [...this.unfinished.keys()].sort((a, b) => a - b)) {
      this.release(node);
      if (between !== "" && this.unfinished.size > 0) this.write(Buffer.from(between));
    }
  }

  private release(node: number): void {
    this.write(Buffer.from(this.unfinished.get(node) ?? []));
    this.unfinished.delete(node);
  }
}

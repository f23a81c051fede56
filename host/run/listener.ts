import { FINAL_EVENT_KINDS } from "../../hdl/defs/host.js";
import { LineMerger } from "./console.js";
import { type Frame, FrameReader, type Report } from "./protocol.js";

/** Output that has no sink is kept. */
export interface Sinks {
  readonly stdout?: (bytes: Buffer) => void;
  readonly stderr?: (bytes: Buffer) => void;
}

function bytesOf({ kind, data }: Frame): number[] {
  const shifts = kind === "stdoutWord" || kind === "stderrWord" ? [24, 16, 8, 0] : [0];
  return shifts.map((shift) => (data >>> shift) & 0xff);
}

/** Sorts what a machine says: output goes to its sinks, and the rest is kept. */
export class Listener {
  readonly frames: Frame[] = [];
  readonly reports: Report[] = [];
  private readonly reader = new FrameReader();
  private readonly keptStdout: Buffer[] = [];
  private readonly keptStderr: Buffer[] = [];
  private readonly writeStderr: (bytes: Buffer) => void;
  private readonly stdout: LineMerger;
  private readonly stderr: LineMerger;

  constructor(sinks: Sinks) {
    this.writeStderr = sinks.stderr ?? ((bytes) => this.keptStderr.push(bytes));
    this.stdout = new LineMerger(sinks.stdout ?? ((bytes) => this.keptStdout.push(bytes)));
    this.stderr = new LineMerger(this.writeStderr);
  }

  /** Whether the run's last frame has come. */
  get ended(): boolean {
    return FINAL_EVENT_KINDS.some((kind) => kind === this.frames.at(-1)?.kind);
  }

  /** Takes a line that is not the program's, and shows it among the program's errors. */
  takeRemark(line: string): void {
    this.writeStderr(Buffer.from(`${line}\n`));
  }

  /** Takes a byte from the host bridge. */
  takeByte(byte: number): void {
    const frame = this.reader.push(byte);
    if (frame === undefined) return;
    if (frame.kind.startsWith("stdout")) this.stdout.push(frame.node, bytesOf(frame));
    else if (frame.kind.startsWith("stderr")) this.stderr.push(frame.node, bytesOf(frame));
    else this.frames.push(frame);
  }

  flush(): void {
    this.stdout.flush();
    // Nodes tend to fail together, and the first to finish its message cuts off the others'.
    this.stderr.flush("\n");
  }

  kept(): { stdout: Buffer; stderr: Buffer } {
    return { stdout: Buffer.concat(this.keptStdout), stderr: Buffer.concat(this.keptStderr) };
  }
}

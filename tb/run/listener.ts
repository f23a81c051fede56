import { ASSERTION_MARK } from "../../gen/verilog/index.js";
import { LineMerger } from "./console.js";
import { BYTE_MARK, type Frame, FrameReader, parseReport, type Report } from "./protocol.js";

export interface Sinks {
  readonly stdout: (bytes: Buffer) => void;
  readonly stderr: (bytes: Buffer) => void;
  readonly trace: (report: Report) => void;
}

function bytesOf({ kind, data }: Frame): number[] {
  const shifts = kind === "stdoutWord" || kind === "stderrWord" ? [24, 16, 8, 0] : [0];
  return shifts.map((shift) => (data >>> shift) & 0xff);
}

/** Sorts a simulator's lines: output and the trace go to their sinks, and the rest is kept. */
export class Listener {
  readonly frames: Frame[] = [];
  readonly reports: Report[] = [];
  private readonly reader = new FrameReader();
  private readonly stdout: LineMerger;
  private readonly stderr: LineMerger;

  constructor(private readonly sinks: Sinks) {
    this.stdout = new LineMerger(sinks.stdout);
    this.stderr = new LineMerger(sinks.stderr);
  }

  take(line: string): void {
    if (line.startsWith(BYTE_MARK)) {
      const frame = this.reader.push(Number(`0x${line.slice(BYTE_MARK.length)}`));
      if (frame) this.takeFrame(frame);
      return;
    }
    const report = parseReport(line);
    if (report?.kind === "trace") this.sinks.trace(report);
    else if (report) this.reports.push(report);
    // A `print` that someone has added to the RTL, or a warning from the simulator.
    else if (!line.startsWith(ASSERTION_MARK)) this.sinks.stderr(Buffer.from(`${line}\n`));
  }

  flush(): void {
    this.stdout.flush();
    this.stderr.flush();
  }

  private takeFrame(frame: Frame): void {
    if (frame.kind.startsWith("stdout")) this.stdout.push(frame.node, bytesOf(frame));
    else if (frame.kind.startsWith("stderr")) this.stderr.push(frame.node, bytesOf(frame));
    else this.frames.push(frame);
  }
}

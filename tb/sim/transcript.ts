/** Reads the lines that a simulator prints. Those of every run and bench pass through here. */

import { ToolError } from "../../gen/system/errors.js";
import { ASSERTION_MARK } from "../../gen/verilog/text.js";
import { CYCLE_LIMIT_LINE, tidyAssertion } from "./mains.js";
import type { Launch, SimulationResult } from "./types.js";

export class Transcript {
  private readonly lines: string[] = [];
  private readonly failedAssertions: string[] = [];
  private finished = true;
  private last = "";

  constructor(private readonly launch: Launch) {}

  get result(): SimulationResult {
    const { finished, lines, failedAssertions } = this;
    return { finished, lines, failedAssertions };
  }

  take(line: string): void {
    const { executable, restore, onLine } = this.launch;
    this.last = line;
    if (line === CYCLE_LIMIT_LINE) this.finished = false;
    else if (executable.chatter?.test(line) !== true) {
      const failed = line.startsWith(ASSERTION_MARK);
      const text = restore(failed ? tidyAssertion(executable.tidy?.(line) ?? line) : line);
      if (failed) this.failedAssertions.push(text);
      if (onLine) onLine(text);
      else this.lines.push(text);
    }
  }

  /** The error for a simulator that has ended badly. `complaints` is its standard error. */
  crash(failure: string, complaints: string): ToolError {
    return new ToolError(
      `the simulator failed (${failure}):\n${this.last}\n${complaints}`.trimEnd(),
    );
  }
}

/** What a live bench has to say of its run, in the lines that a recorded bench prints. */

import { siteText } from "../../gen/verilog/index.js";
import { ElaborationError, frames, isInLibrary } from "../../hdl/lang/diagnostics.js";
import { nameInProject, type Site } from "../../hdl/lang/sites.js";
import { FAIL_PREFIX, PASS_PREFIX, Verdict } from "../lang/verdict.js";
import { UnreadableValue } from "./samples.js";

/** Of an error's message. The report shows only its last lines, and must keep the first. */
const MOST_LINES = 25;

export function at(site: Site | undefined, reason: string): string {
  return site === undefined ? reason : `${siteText(site)}: ${reason}`;
}

/** What was thrown, after the line of the bench that it came from, or else that of `site`. */
export function describeThrown(error: unknown, site: Site | undefined): string {
  if (!(error instanceof Error)) return at(site, `the bench threw ${String(error)}`);
  if (error instanceof UnreadableValue) return at(site, error.message);
  const frame = frames(error).find(
    ({ file }) => !isInLibrary(file) && !file.includes("node_modules"),
  );
  const located = error instanceof ElaborationError ? error.diagnostics[0] : undefined;
  const reason = located
    ? `${located.code}: ${located.message}\n  fix: ${located.fix}`
    : `${error.name}: ${error.message}`;
  const place = located ? located.location : frame;
  if (place === undefined || (located && site)) return at(site, reason);
  return `${nameInProject(place.file)}:${place.line}: ${reason}`;
}

export class Findings {
  /** Whether anything has been read or compared. */
  checked = false;
  /** What the bench's code threw, if that is why it failed. */
  cause: unknown;
  private readonly failures: string[] = [];
  private readonly warnings: string[] = [];
  private failedIn: number | undefined;

  constructor(
    private readonly name: string,
    private readonly seed: number,
  ) {}

  get failed(): boolean {
    return this.failedIn !== undefined;
  }

  /** The bench may have run ahead of its checks, so only the first cycle that fails is reported. */
  fail(reason: string, cycle: number): void {
    if ((this.failedIn ??= cycle) !== cycle || this.failures.length >= MOST_LINES) return;
    const [first, ...rest] = reason.trimEnd().split("\n", MOST_LINES);
    this.failures.push(`${FAIL_PREFIX}${this.name}: ${first}${this.when(cycle)}`, ...rest);
  }

  /** Adds to a failure. */
  note(text: string): void {
    this.failures.push(`note: ${text}`);
  }

  warn(reason: string, cycle: number): void {
    this.warnings.push(`${Verdict.warningMark(this.name)}${reason}${this.when(cycle)}`);
  }

  /** `cycles` is undefined if the hardware ended the run. */
  lines(cycles: number | undefined): string[] {
    const { name, seed, warnings } = this;
    if (this.failed || cycles === undefined) return [...warnings, ...this.failures];
    if (!this.checked) return [`${FAIL_PREFIX}${name}: the bench checked nothing`];
    return [...warnings, `${PASS_PREFIX}${name} (${cycles} cycles, seed ${seed})`];
  }

  private when(cycle: number): string {
    return ` (cycle ${cycle}, seed ${this.seed})`;
  }
}

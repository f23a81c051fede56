import {
  Bool,
  finish,
  isKnown,
  print,
  type Printable,
  reg,
  type SInt,
  text,
  UInt,
  when,
} from "../../hdl/lang/index.js";
import { IMAGE_VERSION, type Images } from "./images.js";

export const PASS_PREFIX = "PASS ";
export const FAIL_PREFIX = "FAIL ";

/** Counts a bench's cycles, prints how it ended, and finishes the simulation. */
export class Verdict {
  readonly cycle = reg(UInt(32), 0).named("cycle");
  private readonly checked = reg(Bool, 0).named("checked");
  /** Rises in the cycle after the script's last. */
  readonly done = reg(Bool, 0).named("done");
  // Icarus drops the prints that share a cycle with `finish`, so the end takes a cycle of its own.
  private readonly over = reg(Bool, 0).named("over");
  private readonly seed: SInt;

  constructor(
    private readonly name: string,
    givenSeed: number,
    images: Images,
  ) {
    const version = images.setting("image_version", IMAGE_VERSION);
    const seed = (this.seed = images.wholeNumber("seed", givenSeed));
    when(isKnown(version).and(version.eq(IMAGE_VERSION)).not().and(this.open), () => {
      print(FAIL_PREFIX, name, ": its .hex files are missing: run it in its own folder");
      this.over.set(1);
    });
    this.cycle.set(this.cycle.add(1));
    when(this.over, finish).elseWhen(this.done, () => {
      this.over.set(1);
      when(this.checked, () =>
        print(text`${PASS_PREFIX}${name} (${this.cycle} cycles, seed ${seed})`),
      ).otherwise(() => print(FAIL_PREFIX, name, ": the bench checked nothing"));
    });
  }

  /** Low once the script has ended or failed. */
  private get open(): Bool {
    return this.over.not().and(this.done.not());
  }

  /** Notes that something was checked, under the conditions in force. */
  countCheck(): void {
    this.checked.set(1);
  }

  /** Prints `reason` the first time that `holds` is true. */
  warn(holds: Bool, reason: string): void {
    const { name, cycle, seed } = this;
    const warned = reg(Bool, 0).named("warned");
    when(holds.and(this.open).and(warned.not()), () => {
      print(Verdict.warningMark(name), reason, text` (cycle ${cycle}, seed ${seed})`);
      warned.set(1);
    });
  }

  /** The start of each line that `warn` prints. */
  static warningMark(name: string): string {
    return `warning: ${name}: `;
  }

  fail(...reason: readonly Printable[]): void {
    when(this.open, () => {
      const { name, cycle, seed } = this;
      print(FAIL_PREFIX, name, ": ", ...reason, text` (cycle ${cycle}, seed ${seed})`);
    });
    this.over.set(1);
  }
}

/** A bench that runs one program on the platform, and checks the words that it sends. */

import type { CpuParameters } from "../../../hdl/defs/parameters.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { hex, instance, memory, reg, text, UInt, when } from "../../../hdl/lang/index.js";
import { Sparcle } from "../../../hdl/sparcle/sparcle.js";
import { type Bench, bench, type Random } from "../../lang/index.js";
import { PROGRAM_BYTES } from "../../model/sparcle/platform.js";
import { Disturbances, Noise, SparclePlatform } from "./hardware/platform.js";

export interface Trial {
  readonly words: readonly number[];
  readonly expected: readonly number[];
  readonly disturbances?: Partial<Record<"stalls" | "faults" | "interrupts", boolean>>;
  readonly cycleLimit?: number;
}

const INDEX_BITS = 16;
/** Where things lie in the script. The expected words come last. */
const SCRIPT = { disturbances: 0, cycleLimit: 1, end: 2, expected: 3 };
const MOST_CYCLES = 2 ** 31;
const USUAL_CYCLE_LIMIT = 200_000;

function image(words: readonly number[]): string {
  return words.map((word) => (word >>> 0).toString(16)).join("\n");
}

function scriptOf(trial: Trial): number[] {
  const { words, expected, disturbances = {}, cycleLimit = USUAL_CYCLE_LIMIT } = trial;
  if (4 * words.length > PROGRAM_BYTES) throw new Error("The program overlaps its data");
  const { stalls = false, faults = false, interrupts = false } = disturbances;
  const flags = [stalls, faults, interrupts].reduce((sum, flag) => 2 * sum + Number(flag), 0);
  return [flags, cycleLimit, SCRIPT.expected + expected.length, ...expected];
}

/** The trial is data, so benches of one name, seed and processor share a compiled model. */
export function programBench(
  name: string,
  cpu: CpuParameters,
  makeTrial: (random: Random) => Trial,
  Processor = Sparcle,
): Bench {
  return bench(name, (t) => {
    const platform = instance(SparclePlatform, { Processor, cpu });
    const script = memory(Word, 2 ** INDEX_BITS, { latency: 0 }).named("script");
    const at = (index: number): UInt => script.read(UInt(INDEX_BITS).of(index));
    const next = reg(UInt(INDEX_BITS), SCRIPT.expected).named("next");
    const end = at(SCRIPT.end).truncate(INDEX_BITS);
    const flags = at(SCRIPT.disturbances).truncate(Disturbances.width);
    script.preload("script");
    platform.disturbances.set(Disturbances.fromBits(flags));
    platform.noise.set(Noise.fromBits(t.noise(Noise.width)));

    const { sent, finishes, errorMode } = platform;
    const word = text`word ${next.sub(SCRIPT.expected)}, sent near 0x${hex(platform.near)},`;
    const expected = script.read(next);
    when(sent.valid, () => {
      next.set(next.add(1));
      when(next.ne(end), () => {
        const values = text` is 0x${hex(sent.payload)}, expected 0x${hex(expected)}`;
        t.check(sent.payload.eq(expected), word, values);
      });
      t.check(next.ne(end), word, " is one too many");
    });
    t.check(errorMode.not(), "the processor is in error mode");
    const inTime = t.cycle.resize(Word.width).lt(at(SCRIPT.cycleLimit));
    t.check(inTime, text`the program is stuck near 0x${hex(platform.near)}`);
    t.waitUntil(finishes, { timeout: MOST_CYCLES });
    t.expect(end.sub(next), 0, "the number of words missing");

    const trial = makeTrial(t.random);
    t.preload("program", image(trial.words));
    t.preload("script", image(scriptOf(trial)));
  });
}

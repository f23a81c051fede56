/** Benches, and how one becomes a design. */

import { UsageError } from "../../gen/system/errors.js";
import { unsigned } from "../../hdl/lang/bits.js";
import { builderFor } from "../../hdl/lang/builder.js";
import { captureOrigin, formatLocation, locate } from "../../hdl/lang/diagnostics.js";
import {
  type Design,
  elaborate,
  ElaborationError,
  Module,
  net,
  UInt,
  when,
} from "../../hdl/lang/index.js";
import { Images } from "./images.js";
import { caller, misuse } from "./places.js";
import { Random } from "./random.js";
import { Recorder } from "./recorder.js";
import type { Targets } from "./script.js";
import { Sequencer } from "./sequencer.js";
import { Stimulus } from "./stimulus.js";
import { sortedBy } from "./table.js";
import { Texts } from "./texts.js";
import { type BenchContext, runBody, Thread } from "./thread.js";
import { nameOf, Shapes } from "./values.js";
import { Verdict } from "./verdict.js";

export const DEFAULT_SEED = 1;

/** What recorded and live benches have in common. */
export abstract class NamedBench {
  readonly name: string;
  /** @internal Where it was declared. */
  readonly origin = captureOrigin();

  /** @internal */
  constructor(name: string) {
    // The name becomes a folder, a make target and part of a Verilog name.
    if (typeof name !== "string" || !/^[A-Za-z]\w*([-.]\w+)*$/.test(name)) {
      const rule = "use letters, digits, _, - and ., starting with a letter";
      throw new UsageError(`${JSON.stringify(name)} cannot be a bench's name: ${rule}`);
    }
    this.name = name;
  }
}

export class Bench extends NamedBench {
  /** @internal */
  readonly body: (thread: Thread) => void;
  /** @internal Its Verilog takes the place of the module with the same name. */
  readonly standIn?: () => Design;

  /** @internal */
  constructor(name: string, body: (thread: Thread) => void, standIn?: () => Design) {
    super(name);
    this.body = body;
    this.standIn = standIn;
  }
}

/**
 * A self-checking bench. `body` places hardware as a module's `build` would, and tells the thread
 * what to do with it. The bench passes if the thread ends with something checked and nothing failed.
 */
export function bench(name: string, body: (thread: Thread) => void): Bench {
  return new Bench(name, body);
}

export interface ElaboratedBench {
  readonly design: Design;
  /** The data files that it reads, and the plusargs that name them. */
  readonly files: ReadonlyMap<string, string>;
  readonly plusargs: Readonly<Record<string, string>>;
}

function checkSoleDriver(targets: Targets): void {
  for (const [signal, location] of targets) {
    if (signal.assignments.length === 0) continue;
    const name = nameOf(unsigned(signal)) ?? "this signal";
    misuse(`both a thread and hardware set ${name}`, "drive it in one way only", location);
  }
}

function tieOffInputs(): void {
  for (const { connections } of builderFor("a bench").definition.instances) {
    for (const [{ role }, signal] of connections) {
      if (role === "output" || signal.assignments.length > 0) continue;
      unsigned(signal).set(role === "inout" ? net(UInt(signal.width)) : 0);
    }
  }
}

/** An error in the hardware that runs a bench has no line of its own, and gets the bench's. */
export function placingErrors<T>(placed: NamedBench, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof ElaborationError)) throw error;
    const outside = formatLocation(caller());
    throw new ElaborationError(
      error.diagnostics.map((each) =>
        each.location === undefined || formatLocation(each.location) === outside
          ? { ...each, location: locate(placed.origin) }
          : each,
      ),
    );
  }
}

export function elaborateBench(given: Bench, seed: number): ElaboratedBench {
  const { name, body } = given;
  let images = new Images();

  class BenchModule extends Module {
    static override readonly moduleName = `${name}_bench`;

    protected build(): void {
      images = new Images();
      const verdict = new Verdict(name, seed, images);
      const shapes = new Shapes();
      const recorder = new Recorder(shapes);
      const context: BenchContext = {
        random: new Random(seed),
        verdict,
        watches: new Map(),
        images,
      };
      recorder.record(() => runBody(body, new Thread(recorder, context)));
      checkSoleDriver(recorder.targets);

      const stimulus = new Stimulus(shapes);
      const texts = new Texts(recorder.script, images);
      const around = { verdict, stimulus, shapes, images, texts };
      const main = new Sequencer("main", recorder.script, verdict.done.not(), around);
      when(main.finishing, () => verdict.done.set(1));
      for (const [, watch] of sortedBy(context.watches, ([valid]) => shapes.of(valid))) {
        watch.build(main.finishing, verdict);
      }
      stimulus.drive();
      tieOffInputs();
      images.finish(builderFor("a bench").definition.memories);
    }
  }
  const design = placingErrors(given, () => elaborate(BenchModule));
  return { design, files: images.files, plusargs: images.plusargs };
}

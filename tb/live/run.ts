/** Builds a live bench's design, and runs its function against it. */

import { closeSync, openSync } from "node:fs";
import { devNull } from "node:os";
import path from "node:path";
import { startRedirected } from "../../gen/system/child.js";
import { notesCoverage } from "../../hdl/lang/coverage.js";
import type { ModuleClass, ResetStyle } from "../../hdl/lang/index.js";
import { type NamedBench, placingErrors } from "../lang/bench.js";
import { emitElaborated } from "../lang/emit.js";
import { Images } from "../lang/images.js";
import { Random } from "../lang/random.js";
import type { BenchOutcome, PreparedBench } from "../lang/run.js";
import { simulate } from "../sim/simulate.js";
import { Transcript } from "../sim/transcript.js";
import type { Launch, SimulationResult } from "../sim/types.js";
import { AddonChannel, mayRunInProcess, UnloadableAddon } from "./addon.js";
import { Device } from "./device.js";
import { FifoChannel } from "./fifos.js";
import { Findings } from "./findings.js";
import { elaborateHarness, type Harness } from "./harness.js";
import { type Channel, Link } from "./link.js";
import { Probes } from "./probes.js";
import { type Limits, Scheduler } from "./scheduler.js";
import { Simulation } from "./simulation.js";
import { LiveThread } from "./thread.js";
import { hasOneEdge, ignoresClock, withoutHarness, wrapped } from "./wrapper.js";

const LOG = "commands.log";

export interface LiveDefinition {
  readonly Class: ModuleClass<unknown>;
  readonly params: unknown;
  readonly body: (t: LiveThread, dut: object) => unknown;
  readonly limits: Limits;
  readonly resetStyle: ResetStyle | undefined;
  readonly preload: Readonly<Record<string, string>>;
}

interface Session extends LiveDefinition {
  readonly name: string;
  readonly seed: number;
  readonly harness: Harness;
  readonly probes: Probes;
  readonly pulses: boolean;
}

async function converse(
  session: Session,
  launch: Launch,
  channel: Channel,
  log: string,
): Promise<BenchOutcome> {
  const { name, seed, harness, limits } = session;
  const { hangSeconds } = limits;
  const findings = new Findings(name, seed);
  const transcript = new Transcript({
    ...launch,
    executable: { ...launch.executable, tidy: withoutHarness },
  });
  // The simulator may have run on past a failure.
  const onLine = (line: string): void => (findings.failed ? undefined : transcript.take(line));
  const link = new Link(channel, { hangSeconds, log, onLine });
  const device = new Device(harness, session.probes);
  const simulation = new Simulation(link, device, harness.inputs, session.pulses);
  const scheduler = new Scheduler(simulation, findings, limits, hasOneEdge(harness));
  const thread = new LiveThread(scheduler, device, new Random(seed));

  let interrupted: boolean;
  let completed = false;
  try {
    const running = scheduler.run(() => session.body(thread, device.view), launch.signal);
    interrupted = await Promise.race([
      running.then(() => link.watchdog.benchHung),
      link.watchdog.interrupted.then(() => true),
    ]);
    launch.signal?.throwIfAborted();
    if (!interrupted) {
      if (!scheduler.over) thread.checkSurplus();
      scheduler.finish();
      completed = !link.ended;
    }
  } catch (error) {
    scheduler.close();
    await link.close(false);
    throw error;
  }
  const { simulatorHung, benchHung } = link.watchdog;
  if (benchHung) {
    findings.fail(`the bench's code ran for ${hangSeconds} s without waiting`, scheduler.cycle);
  } else if (simulatorHung) {
    findings.fail(`the simulator gave no answer for ${hangSeconds} s`, scheduler.cycle);
  }
  scheduler.close();
  const { failure, complaints } = await link.close(!interrupted);
  launch.signal?.throwIfAborted();
  if (failure !== undefined && !findings.failed) throw transcript.crash(failure, complaints);

  const { lines, ...result } = transcript.result;
  return {
    ...result,
    lines: [...lines, ...findings.lines(completed ? scheduler.cycle : undefined)],
    cause: findings.cause,
    unrepeatable: interrupted || failure !== undefined,
  };
}

/** The simulator does again what it was told, so that the bench's code runs only once. */
async function replay(launch: Launch, log: string): Promise<SimulationResult> {
  const { executable, plusargs, cwd, signal } = launch;
  const files = [openSync(log, "r"), openSync(devNull, "w")];
  try {
    const [args, stdio] = [
      [...executable.args, ...plusargs],
      [...files, files[1]],
    ];
    await startRedirected(executable.command, args, stdio, { cwd, signal, detached: false }).ended;
  } finally {
    for (const file of files) closeSync(file);
  }
  signal?.throwIfAborted();
  return new Transcript(launch).result;
}

export function prepareLive(
  bench: NamedBench,
  definition: LiveDefinition,
  seed: number,
): PreparedBench {
  const { Class, params, resetStyle, preload } = definition;
  const harness = placingErrors(bench, () => elaborateHarness(Class, params, resetStyle));
  const images = new Images();
  for (const [name, contents] of Object.entries(preload)) images.preload(name, contents);
  const { files, plusargs } = images;
  // The probes of coverage add state, so this is asked first.
  const pulses = notesCoverage() && ignoresClock(harness);
  const emitted = emitElaborated(bench.name, { design: harness.design, files, plusargs });
  const probes = new Probes(emitted.printed);
  const [design, addon] = [false, true].map((asAddon) =>
    wrapped(emitted, harness, [...probes.byPath.values()], asAddon),
  );
  const session = { ...definition, name: bench.name, seed, harness, probes, pulses };
  return {
    design,
    async run(options, scratch) {
      const over = (built: typeof design, open: (launch: Launch) => Channel | Promise<Channel>) =>
        simulate(built, {
          ...options,
          execute: async (launch) =>
            converse(session, launch, await open(launch), path.join(scratch, LOG)),
        });
      if (options.simulator !== "icarus" && !options.waves && mayRunInProcess(harness)) {
        try {
          return await over(addon, (launch) => new AddonChannel(launch));
        } catch (error) {
          if (!(error instanceof UnloadableAddon)) throw error;
        }
      }
      return over(design, (launch) => FifoChannel.open(launch));
    },
    rerun: (options, scratch) =>
      simulate(design, {
        ...options,
        execute: (launch) => replay(launch, path.join(scratch, LOG)),
      }),
  };
}

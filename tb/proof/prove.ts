/** Proves a module's assertions for all inputs. */

import { tmpdir } from "node:os";
import path from "node:path";
import fs from "fs-extra";
import { ExpectedError } from "../../gen/system/errors.js";
import { withScratchDirectory, writeFiles } from "../../gen/system/files.js";
import { emitVerilog } from "../../gen/verilog/index.js";
import { elaborate, type ElaborationOptions, type ModuleClass } from "../../hdl/lang/index.js";
import { expectInteger, expectOneOf } from "../../hdl/lang/value.js";
import { Properties } from "./properties.js";
import { check, writeModel } from "./solver.js";

export interface ProofOptions extends ElaborationOptions {
  /**
   * "inductive", the default, shows that the assertions always hold, and "bounded" that they hold
   * for `depth` cycles from power-up. "cover" shows that every cover point can be reached in those.
   */
  readonly mode?: "inductive" | "bounded" | "cover";
  /** In cycles; 20 by default. */
  readonly depth?: number;
  /** The VCD file for a counterexample. By default it goes to a temporary folder. */
  readonly waves?: string;
  readonly signal?: AbortSignal;
}

export interface ProofResult {
  /** The number of assertions proved, or of cover points reached. */
  readonly properties: number;
}

/** A proof failed. The message has the cause, the properties' source lines and the waveform. */
export class ProofFailure extends ExpectedError {
  /** @internal */
  constructor(
    message: string,
    /** The counterexample, if there is one. */
    readonly waves?: string,
  ) {
    super(waves === undefined ? message : `${message}\nwaveform: ${waves}`);
  }
}

const TRACE = "trace.vcd";
const CONSTRAINTS = "running.smtc";

interface Run {
  readonly flags: readonly string[];
  readonly explain: (log: string) => string;
}

function runsFor(mode: NonNullable<ProofOptions["mode"]>, depth: number, assumes: boolean): Run[] {
  const steps = ["-t", String(depth)];
  if (mode === "cover") {
    return [{ flags: ["-c", ...steps], explain: () => `not reached in ${depth} cycles` }];
  }
  const bounded: Run = {
    flags: [...steps, "--dump-vcd", TRACE],
    explain: (log) => `fails in cycle ${[...log.matchAll(/in step (\d+)/g)].at(-1)?.[1] ?? "0"}`,
  };
  // Assumptions that nothing satisfies would prove anything.
  const possible: Run = {
    flags: ["-g", ...steps, "--smtc", CONSTRAINTS],
    explain: () => `the assumptions cannot all hold for ${depth} cycles without a reset`,
  };
  const induction: Run = {
    flags: ["-i", ...steps, "--dump-vcd", TRACE],
    explain: () =>
      `holds for ${depth} cycles, but not by induction. The waveform may start in a state that ` +
      "cannot be reached: assert what rules that state out, or raise the depth",
  };
  return [bounded, ...(assumes ? [possible] : []), ...(mode === "inductive" ? [induction] : [])];
}

async function keepTrace(cwd: string, top: string, wanted?: string): Promise<string | undefined> {
  if (!(await fs.pathExists(path.join(cwd, TRACE)))) return undefined;
  const file =
    wanted ?? path.join(await fs.mkdtemp(path.join(tmpdir(), "alewife-waves-")), `${top}.vcd`);
  await fs.outputFile(file, await fs.readFile(path.join(cwd, TRACE)));
  return file;
}

/** Resolves if the proof succeeds, and rejects with a {@link ProofFailure} if not. */
export async function prove<P>(
  Class: ModuleClass<P>,
  params: P,
  options: ProofOptions = {},
): Promise<ProofResult> {
  const { mode = "inductive", depth = 20, waves, signal } = options;
  expectOneOf(mode, ["inductive", "bounded", "cover"], "the mode");
  expectInteger(depth, "the depth", 1, 100_000);
  const goal = mode === "cover" ? "cover" : "assert";
  const design = elaborate(Class, params, options);
  const properties = new Properties(design, goal);
  const verilog = emitVerilog(design, { proofRole: properties.roleOf });
  const severalClocks = design.definitions.some(({ otherDomains }) => otherDomains.size > 0);
  const hasReset = /^ +input +wire reset,?$/m.test(verilog.files.get(`${verilog.top}.v`) ?? "");
  const count = properties.count(goal);
  if (count === 0) throw new ProofFailure(`${verilog.top}: there is no ${goal} to prove`);

  return withScratchDirectory(async (cwd) => {
    const constraints = hasReset ? "always\nassume (not [reset])\n" : "";
    await writeFiles(cwd, new Map([...verilog.files, [CONSTRAINTS, constraints]]));
    await writeModel(verilog, severalClocks, { cwd, signal });
    for (const { flags, explain } of runsFor(mode, depth, properties.count("assume") > 0)) {
      const { passed, log } = await check(flags, { cwd, signal });
      if (passed) continue;
      const blamed = log.split("\n").filter((line) => /Assert failed|Unreached cover/.test(line));
      const lines = [`${verilog.top}: ${explain(log)}`, ...properties.describe(blamed.join())];
      throw new ProofFailure(lines.join("\n"), await keepTrace(cwd, verilog.top, waves));
    }
    return { properties: count };
  });
}

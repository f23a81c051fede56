/** Everything that is generated for one machine. */

import { withoutIgnoredKeys } from "../gen/config/keys.js";
import { MODULE_PREFIX } from "../gen/system/layout.js";
import type { Files } from "../gen/system/files.js";
import { emitVerilog } from "../gen/verilog/index.js";
import { Reuse } from "../gen/verilog/reuse.js";
import { type DirectoryBits, directoryBits } from "../hdl/cmmu/directory/layouts/index.js";
import type { MachineParameters } from "../hdl/defs/parameters.js";
import { inBatch } from "../hdl/lang/batch.js";
import { elaborate } from "../hdl/lang/index.js";
import { Machine } from "../hdl/machine/machine.js";
import { machineBenches } from "./benches/index.js";
import { DEFAULT_SEED } from "./lang/bench.js";
import { emitBench, type EmittedBench } from "./lang/emit.js";
import { benchFolder } from "./lang/folder.js";

export interface GeneratedMachine {
  readonly rtl: Files;
  readonly tb: Files;
  /** For the manifest. */
  readonly description: {
    readonly top: string;
    readonly config: MachineParameters;
    /** At each home. */
    readonly directoryBits: DirectoryBits;
    readonly seed: number;
    readonly benches: readonly string[];
  };
}

export interface EmittedMachine {
  readonly top: string;
  readonly rtl: Files;
  /** A module that is also in `rtl` has the same name and text in each. */
  readonly benches: readonly EmittedBench[];
}

export function emitMachine(config: MachineParameters, seed = DEFAULT_SEED): EmittedMachine {
  return inBatch(() => {
    const [prefix, reuse] = [MODULE_PREFIX, new Reuse()];
    const machine = withoutIgnoredKeys(config);
    const { top, files: rtl } = emitVerilog(elaborate(Machine, machine), {
      prefix,
      reuse,
      ships: true,
    });
    const benches = machineBenches(machine).map((bench) => emitBench(bench, seed, prefix, reuse));
    return { top, rtl, benches };
  });
}

export function generateMachine(config: MachineParameters, seed = DEFAULT_SEED): GeneratedMachine {
  const { top, rtl, benches } = emitMachine(config, seed);
  const description = {
    top,
    config,
    directoryBits: directoryBits(config),
    seed,
    benches: benches.map(({ name }) => name),
  };
  return { rtl, tb: benchFolder(benches, rtl), description };
}

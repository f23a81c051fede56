/** The package's public API. Whatever is exported here must keep working in later releases. */

// Describing hardware, and writing it as Verilog.
export * from "./hdl/lang/index.js";
export * from "./hdl/lib/index.js";
export { emitVerilog } from "./gen/verilog/index.js";
export type { Verilog, VerilogOptions } from "./gen/verilog/index.js";

// Testing and proving it.
export * from "./tb/lang/index.js";
export * from "./tb/live/index.js";
export { ProofFailure, prove } from "./tb/proof/prove.js";
export type { ProofOptions, ProofResult } from "./tb/proof/prove.js";
export { simulate } from "./tb/sim/simulate.js";
export type {
  BuildOptions,
  RunOptions,
  SimulatedDesign,
  SimulationResult,
  Simulator,
  Waves,
} from "./tb/sim/types.js";
export { ToolError, UsageError } from "./gen/system/errors.js";

// The machine and its blocks.
export { checkConfig } from "./gen/config/check.js";
export { loadConfig } from "./gen/config/load.js";
export type { ConfigSource } from "./gen/config/load.js";
export { ConfigError } from "./gen/config/problems.js";
export { Cmmu } from "./hdl/machine/cmmu.js";
export type { SharerFormat } from "./hdl/cmmu/directory/schemes/format.js";
export { directoryScheme } from "./hdl/cmmu/directory/schemes/index.js";
export type { DirectoryScheme } from "./hdl/cmmu/directory/schemes/scheme.js";
export { summarisedPointers } from "./hdl/cmmu/directory/schemes/summarised.js";
export { Channel, Flit, Header, Link, NetworkPort } from "./hdl/defs/network.js";
export type { CpuParameters, MachineParameters } from "./hdl/defs/parameters.js";
export { Machine } from "./hdl/machine/machine.js";
export { MachineNode } from "./hdl/machine/node.js";
export { SerialMachine } from "./hdl/machine/serial-machine.js";
export type { SerialMachineParameters } from "./hdl/machine/serial-machine.js";
export { joinMesh, meshPlaces } from "./hdl/router/mesh.js";
export { Router } from "./hdl/router/router.js";
export type { RouterParameters } from "./hdl/router/router.js";
export { Sparcle } from "./hdl/sparcle/sparcle.js";
export { Ucu } from "./hdl/ucu/ucu.js";
export { runProgram } from "./host/run/run-program.js";
export type { RunProgramOptions } from "./host/run/run-program.js";
export type { RunResult } from "./host/run/session.js";
export type { Stats } from "./host/run/stats.js";

/** The package's public API. Whatever is exported here must keep working in later releases. */

export * from "./hdl/lang/index.js";
export * from "./hdl/lib/index.js";
export { emitVerilog } from "./gen/verilog/index.js";
export type { Verilog, VerilogOptions } from "./gen/verilog/index.js";

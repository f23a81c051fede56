/** Modules that exist in Verilog already. */

import { toSettings } from "./attributes.js";
import type { VerilogValues } from "./attributes.js";
import { builderFor, report } from "./builder.js";
import { EXTERNAL } from "./definition.js";
import { Module } from "./module.js";

/**
 * Existing Verilog, or a vendor's cell. The module, its ports and its parameters have exactly the
 * names of the class, its fields and its `params`. Its clocks are ordinary inputs.
 */
export abstract class BlackBox<P = undefined> extends Module<P> {
  /** @internal */
  static readonly [EXTERNAL] = true;
  /** The module's text, to be written out and simulated with the design. */
  declare static readonly verilog?: string;

  /** The Verilog parameters, if they are not simply `params`. */
  protected parameters(): VerilogValues {
    return this.params as VerilogValues;
  }

  protected build(): void {
    const { external, signals, ports, memories, instances } = builderFor("build").definition;
    if (external !== undefined) external.parameters = toSettings(this.parameters());
    if (signals.length === ports.length && memories.length + instances.length === 0) return;
    report({
      code: "bad-black-box",
      message: "a black box has hardware other than ports",
      fix: "move it to a Module that instantiates the black box",
    });
  }
}

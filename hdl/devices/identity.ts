/** The registers that tell a program which node it is on, and of what machine. */

import { DeviceBus } from "../defs/device-bus.js";
import { NodeNumber } from "../defs/host.js";
import { serveRegisters } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import { Module } from "../lang/index.js";
import { recordOf } from "../lib/index.js";

export interface IdentityParameters {
  readonly nodes: number;
  readonly contexts: number;
  readonly windows: number;
  readonly privateBytes: number;
  readonly sharedBytes: number;
  readonly directorySoftware: number;
}

export class Identity extends Module<IdentityParameters> {
  readonly bus = this.input(DeviceBus);
  readonly node = this.input(NodeNumber);

  protected build(): void {
    const constants = Object.keys(this.params) as (keyof IdentityParameters)[];
    serveRegisters(this.bus, NODE_REGISTERS, {
      node: { value: this.node },
      ...recordOf(constants, (name) => ({ value: this.params[name] })),
    });
  }
}

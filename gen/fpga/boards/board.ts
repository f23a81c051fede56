/** What a project needs to know of a board. */

import type { Bool } from "../../../hdl/lang/index.js";
import type { Files } from "../../system/files.js";

export const BOOT_IMAGE = "boot.hex";

/** The package pin of each port of the top level. */
export interface Pins {
  readonly oscillator: string;
  readonly reset_button: string;
  readonly rx: string;
  readonly tx: string;
  readonly "led[0]": string;
  readonly "led[1]": string;
  readonly "led[2]": string;
  readonly "led[3]": string;
}

export interface Pll {
  readonly clock: Bool;
  readonly locked: Bool;
}

export interface Board {
  /** Also the name of its file in `configs/`. */
  readonly name: string;
  readonly part: string;
  /** No machine has been routed for either board, so these are cautious. */
  readonly defaultMhz: number;
  /** Whether the top level has `esp32_boot` ports to hold high. */
  readonly hasEsp32: boolean;
  /** Places the PLL in the current module. */
  readonly pll: (oscillator: Bool, mhz: number) => Pll;
  /** The constraints and the scripts. */
  readonly files: (top: string, modules: readonly string[]) => Files;
}

/** What both PLLs can make exactly. Each is a whole number of cycles a bit on the serial line. */
export const CLOCK_RATES_MHZ = [10, 12, 15, 20, 24, 25, 30, 40, 50, 60];

export function lines(...texts: readonly string[]): string {
  return `${texts.join("\n")}\n`;
}

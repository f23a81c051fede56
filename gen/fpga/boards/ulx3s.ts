/** Radiona's ULX3S with an ECP5 85F, built with Yosys and nextpnr. */

import { attributes, BlackBox, Bool, instance } from "../../../hdl/lang/index.js";
import type { VerilogValues } from "../../../hdl/lang/index.js";
import type { Files } from "../../system/files.js";
import { GENERATED_MARK } from "../../system/output-folder.js";
import { NETLIST, SCRIPT } from "../yosys.js";
import { type Board, BOOT_IMAGE, lines, type Pins, type Pll } from "./board.js";

const OSCILLATOR_MHZ = 25;
const VCO_MHZ = 600;
const CONSTRAINTS = "pins.lpf";

/**
 * From the maker's ulx3s_v20.lpf and ulx3s_v316.lpf. The ESP32's GPIO0 is on L2 up to revision 3.1.5
 * and on F1 from 3.1.6. The other pin is then its enable or its GPIO22, and may be high too.
 */
const PINS: Pins & Record<"esp32_boot" | "esp32_boot_v316", string> = {
  oscillator: "G2",
  reset_button: "R1",
  rx: "M1",
  tx: "L4",
  "led[0]": "B2",
  "led[1]": "C2",
  "led[2]": "C1",
  "led[3]": "D2",
  esp32_boot: "L2",
  esp32_boot_v316: "F1",
};
const PULLS = new Map([
  ["reset_button", "DOWN"],
  ["rx", "UP"],
  ["tx", "UP"],
]);

class EHXPLLL extends BlackBox<VerilogValues> {
  readonly CLKI = this.input(Bool);
  readonly CLKFB = this.input(Bool);
  readonly RST = this.input(Bool);
  readonly STDBY = this.input(Bool);
  readonly CLKOP = this.output(Bool);
  readonly CLKOS = this.output(Bool);
  readonly LOCK = this.output(Bool);
}

/** The primary output closes the loop at the oscillator's rate, and the secondary is the clock. */
function pll(oscillator: Bool, mhz: number): Pll {
  const feedbackDivisor = VCO_MHZ / OSCILLATOR_MHZ;
  const phase = feedbackDivisor / 2 - 1;
  const settings = {
    CLKI_DIV: 1,
    CLKFB_DIV: 1,
    FEEDBK_PATH: "CLKOP",
    CLKOP_ENABLE: "ENABLED",
    CLKOP_DIV: feedbackDivisor,
    CLKOP_CPHASE: phase,
    CLKOS_ENABLE: "ENABLED",
    CLKOS_DIV: VCO_MHZ / mhz,
    CLKOS_CPHASE: Math.min(phase, VCO_MHZ / mhz - 1),
  };
  const cell = attributes(instance(EHXPLLL, settings, "pll"), {
    FREQUENCY_PIN_CLKI: String(OSCILLATOR_MHZ),
    FREQUENCY_PIN_CLKOP: String(OSCILLATOR_MHZ),
    FREQUENCY_PIN_CLKOS: String(mhz),
    // The loop filter that Project Trellis's ecppll chooses.
    ICP_CURRENT: "12",
    LPF_RESISTOR: "8",
    MFG_ENABLE_FILTEROPAMP: "1",
    MFG_GMCREF_SEL: "2",
  });
  cell.CLKI.set(oscillator);
  cell.CLKFB.set(cell.CLKOP);
  cell.RST.set(0);
  cell.STDBY.set(0);
  return { clock: cell.CLKOS, locked: cell.LOCK };
}

/** A jumper can ground the ESP32's enable, so its pins get the weakest drive, as in the maker's files. */
function driveOf(port: string): string {
  return port.startsWith("esp32") ? " DRIVE=4" : "";
}

function files(top: string): Files {
  const constraints = lines(
    `# ${GENERATED_MARK}.`,
    ...Object.entries<string>({ ...PINS }).flatMap(([port, pin]) => [
      `LOCATE COMP "${port}" SITE "${pin}";`,
      `IOBUF PORT "${port}" PULLMODE=${PULLS.get(port) ?? "NONE"} IO_TYPE=LVCMOS33${driveOf(port)};`,
    ]),
    "# nextpnr derives the machine's clock from this one, through the PLL.",
    `FREQUENCY PORT "oscillator" ${OSCILLATOR_MHZ} MHZ;`,
  );
  const makefile = lines(
    `# ${GENERATED_MARK}. "make" builds the bitstream, and "make load" sends it to the board.`,
    "YOSYS ?= yosys",
    "NEXTPNR ?= nextpnr-ecp5",
    "ECPPACK ?= ecppack",
    "LOADER ?= openFPGALoader",
    "SEED ?= 1",
    "",
    ".PHONY: load",
    ".DELETE_ON_ERROR:",
    "",
    `${top}.bit: routed.config`,
    "\t$(ECPPACK) --compress $< $@",
    "",
    `routed.config: ${NETLIST} ${CONSTRAINTS}`,
    `\t$(NEXTPNR) --85k --package CABGA381 --speed 6 --seed $(SEED) --json $< --lpf ${CONSTRAINTS} --textcfg $@`,
    "",
    `${NETLIST}: ${SCRIPT} $(wildcard rtl/*.v ${BOOT_IMAGE})`,
    "\t$(YOSYS) -q -l yosys.log -s $<",
    "",
    `load: ${top}.bit`,
    "\t$(LOADER) --board ulx3s $<",
  );
  return new Map([
    [CONSTRAINTS, constraints],
    ["Makefile", makefile],
  ]);
}

export const ULX3S: Board = {
  name: "ulx3s",
  part: "85f",
  defaultMhz: 20,
  hasEsp32: true,
  pll,
  files,
};

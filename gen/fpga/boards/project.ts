/** A board's project: everything that its tools need to make a bitstream. */

import { MODULE_PREFIX } from "../../system/layout.js";
import { elaborate } from "../../../hdl/lang/index.js";
import type { Design } from "../../../hdl/lang/netlist.js";
import { UsageError } from "../../system/errors.js";
import type { Files } from "../../system/files.js";
import { emitVerilog } from "../../verilog/index.js";
import { repeatedInstances, type Subject } from "../subjects.js";
import type { Target } from "../targets.js";
import { synthesisFiles } from "../yosys.js";
import { ARTY_A7 } from "./arty-a7.js";
import { type Board, BOOT_IMAGE, lines } from "./board.js";
import { BoardTop, type BoardTopParameters } from "./top.js";
import { ULX3S } from "./ulx3s.js";

const BOARDS = [ULX3S, ARTY_A7];
export const BOARD_MODULE = `${MODULE_PREFIX}${BoardTop.moduleName}`;

export function boardNamed(given: string): Board {
  const board = BOARDS.find(({ name }) => name === given.toLowerCase());
  if (board !== undefined) return board;
  throw new UsageError(
    `--board is "${given}". Allowed: ${BOARDS.map(({ name }) => name).join(" or ")}`,
  );
}

/** Synthesis tools read a file much faster than a statement for each byte. */
function moveRomToImage({ definitions }: Design): Files {
  const rom = definitions
    .flatMap(({ instances }) => instances)
    .find(({ name }) => name === "boot_rom")
    ?.definition.memories.at(0);
  if (rom?.contents === undefined) return new Map();
  rom.image = BOOT_IMAGE;
  const bytes = rom.contents.map((byte) => byte.toString(16).padStart(2, "0"));
  return new Map([[BOOT_IMAGE, lines("// alewife-hdl boot ROM, version 1", bytes.join("\n"))]]);
}

export function boardSubject(params: BoardTopParameters): Subject {
  const design = elaborate(BoardTop, params);
  const images = moveRomToImage(design);
  const prefix = MODULE_PREFIX;
  const verilog = emitVerilog(design, { prefix });
  const mappedOnce = repeatedInstances(params.machine);
  return { Class: BoardTop, params, prefix, design, verilog, images, mappedOnce };
}

export function projectFiles(board: Board, subject: Subject, target: Target): Files {
  const { top, files } = subject.verilog;
  return new Map([...synthesisFiles({ subject, target }), ...board.files(top, [...files.keys()])]);
}

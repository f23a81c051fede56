import type { CommandModule } from "yargs";
import { homeOf } from "../gen/firmware/program.js";
import { UsageError } from "../gen/system/errors.js";
import { sliceBase, WORD_BYTES } from "../hdl/defs/address-map.js";
import type { MachineParameters } from "../hdl/defs/parameters.js";
import { boardOf, type PortArguments, portOptions, schemeOption, wholeNumber } from "./options.js";
import { catchInterrupts, reportFailure, result } from "./terminal.js";

const ROW_BYTES = 16;

interface Arguments extends PortArguments {
  readonly port: string;
  readonly address: number;
  readonly words?: number;
  readonly node?: number;
}

function hex(value: number): string {
  return value.toString(16).padStart(8, "0");
}

function checkRange(
  { nodes, memory }: MachineParameters,
  { address, words = 1, node = 0 }: Arguments,
): void {
  const home = homeOf(address);
  const highest = Math.max(node, home ?? 0);
  if (highest >= nodes) throw new UsageError(`there is no node ${highest}: the board has ${nodes}`);
  const end =
    home === undefined ? 1024 * memory.privateKiB : sliceBase(home) + 1024 * memory.sharedKiB;
  if (address + WORD_BYTES * words > end) {
    throw new UsageError(`that memory ends at 0x${hex(end)}`);
  }
}

async function dump(args: Arguments): Promise<void> {
  const { address, words = 1, node = 0 } = args;
  if (address % WORD_BYTES !== 0) throw new UsageError("--address must be a multiple of 4");
  const { Board } = await import("../host/board/board.js");
  const bytes = await Board.use({ ...boardOf(args), signal: catchInterrupts() }, async (board) => {
    checkRange(board.parameters, args);
    await board.stop();
    return board.read(node, address, WORD_BYTES * words);
  });
  for (let offset = 0; offset < bytes.length; offset += ROW_BYTES) {
    const digits = bytes.toString("hex", offset, offset + ROW_BYTES);
    result(`${hex(address + offset)}:${digits.replace(/.{8}/g, " $&")}`);
  }
}

export const peek: CommandModule<object, Arguments> = {
  command: "peek",
  describe: "Stop the machine on a board, and print words of its memory",
  builder: (parser) =>
    parser
      .options({
        ...portOptions,
        scheme: schemeOption,
        address: wholeNumber("address", 0, "The first word's, such as 0x80000000"),
        words: wholeNumber("words", 1, "How many (default 1)"),
        node: wholeNumber("node", 0, "Whose private memory (default 0)"),
      })
      .demandOption(["port", "address"]),
  handler: (args) => dump(args).catch(reportFailure),
};

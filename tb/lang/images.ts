/** Keeps a bench's data in memory images, so that neither its amount nor the seed shapes the Verilog. */

import { GENERATED_MARK } from "../../gen/system/output-folder.js";
import { cat, indexWidth, memory, type Memory, SInt, UInt, wire } from "../../hdl/lang/index.js";
import type { MemoryBlock } from "../../hdl/lang/netlist.js";

export const IMAGE_VERSION = 1;
const WORD_BITS = 32;
/** With an address, the simulators take it that a file is meant to be shorter than its memory. */
const START = "@0\n";
/** The depths of ROMs are far apart, so that scripts of a like length share a model. */
const DEPTHS = [2 ** 8, 2 ** 12, 2 ** 16, 2 ** 18, 2 ** 20];

/** The depth of a ROM that holds `words`, and at least `least`. */
export function depthFor(words: number, least = 0): number {
  return DEPTHS.find((depth) => depth >= Math.max(words, least)) ?? 2 ** indexWidth(words);
}

export class Images {
  readonly files = new Map<string, string>();
  readonly plusargs: Record<string, string> = {};
  private readonly settings: { output: UInt; value: bigint }[] = [];

  /** A ROM whose first words are in a file. The rest must not be read. */
  rom(name: string, width: number, depth: number, words: readonly bigint[]): Memory<UInt> {
    const rom = memory(UInt(width), depth, { latency: 0 }).named(name);
    this.store(rom.block, words);
    return rom;
  }

  /** Gives the text of a `$readmemh` file to the memories that called `preload(name)`. */
  preload(name: string, contents: string): void {
    const file = `${encodeURIComponent(name)}.hex`;
    // Verilator drops a last word that no line end follows.
    this.files.set(file, `${START}${contents}\n`);
    this.plusargs[name] = file;
  }

  /** A 32-bit constant. */
  setting(name: string, value: number | bigint): UInt {
    const output = wire(UInt(WORD_BITS)).named(name);
    this.settings.push({ output, value: BigInt.asUintN(WORD_BITS, BigInt(value)) });
    return output;
  }

  /** A constant that is any whole number of JavaScript's. */
  wholeNumber(name: string, value: number): SInt {
    const high = this.setting(`${name}_high`, BigInt(value) >> BigInt(WORD_BITS));
    return SInt(2 * WORD_BITS).fromBits(cat(high, this.setting(`${name}_low`, value)));
  }

  /** Builds the ROM of settings, and moves the contents of the bench's own memories to files. */
  finish(memories: readonly MemoryBlock[]): void {
    for (const block of memories) {
      if (block.contents !== undefined && block.contents.length > 0)
        this.store(block, block.contents);
    }
    const values = this.settings.map(({ value }) => value);
    const rom = this.rom("settings", WORD_BITS, values.length, values);
    const Address = UInt(indexWidth(values.length));
    this.settings.forEach(({ output }, i) => output.set(rom.read(Address.of(i))));
  }

  private store(block: MemoryBlock, words: readonly bigint[]): void {
    const stem = `bench.${block.name ?? "memory"}`;
    let name = `${stem}.hex`;
    for (let i = 2; this.files.has(name); i++) name = `${stem}.${i}.hex`;
    block.image = name;
    const head = `// ${GENERATED_MARK}. Bench image, version ${IMAGE_VERSION}.\n${START}`;
    this.files.set(name, head + words.map((word) => `${word.toString(16)}\n`).join(""));
  }
}

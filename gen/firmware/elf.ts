/** Reads a 32-bit big-endian SPARC executable. */

import { RESET_ADDRESS } from "../../hdl/defs/address-map.js";
import { disassemble } from "../../hdl/sparcle/isa/disassembler.js";
import { FirmwareError } from "./errors.js";
import type { Program, Segment, SymbolLocation } from "./program.js";

const MAGIC = Buffer.from("\x7fELF", "latin1");

// Byte offsets of the fields that we read, from the System V ABI.
const FILE = { class: 4, order: 5, type: 16, machine: 18, entry: 24 };
const SEGMENT_TABLE = { start: 28, stride: 42, count: 44 };
const SECTION_TABLE = { start: 32, stride: 46, count: 48 };
const SEGMENT = { type: 0, offset: 4, address: 12, fileSize: 16, size: 20 };
const SECTION = { type: 4, flags: 8, address: 12, offset: 16, size: 20, link: 24 };
const SYMBOL = { name: 0, address: 4, size: 8, info: 12, section: 14, stride: 16 };

const CLASS_32 = 1;
const BIG_ENDIAN = 2;
const EXECUTABLE = 2;
const SPARC = 2;
const SEGMENT_TYPE = { load: 1, interpreter: 3 };
const SYMBOL_TABLE = 2;
const NOTE = 7;
const ALLOCATED = 0x2;
/** Symbol types up to this one are labels, variables and functions. */
const FUNCTION = 2;

const MACHINE_NAMES = new Map([
  [2, "SPARC"],
  [3, "x86"],
  [8, "MIPS"],
  [18, "SPARC V8+"],
  [20, "PowerPC"],
  [40, "Arm"],
  [43, "SPARC V9"],
  [62, "x86-64"],
  [183, "AArch64"],
  [243, "RISC-V"],
]);

interface ElfSymbol {
  readonly name: string;
  readonly address: number;
  readonly end: number;
  /** False for a label, which reaches to the end of its section. */
  readonly sized: boolean;
}

/** The bytes of a file, with every read checked against its length. */
class ElfFile {
  constructor(
    private readonly bytes: Buffer,
    private readonly name: string,
  ) {}

  refuse(reason: string): never {
    throw new FirmwareError("bad-elf", `${this.name} ${reason}.`);
  }

  slice(offset: number, length: number): Buffer {
    if (length > 0 && offset + length > this.bytes.length) {
      this.refuse(
        `is truncated or damaged: it has ${String(this.bytes.length)} bytes, ` +
          `and needs at least ${String(offset + length)}`,
      );
    }
    return this.bytes.subarray(offset, offset + length);
  }

  byte(offset: number): number {
    return this.slice(offset, 1)[0];
  }

  half(offset: number): number {
    return this.slice(offset, 2).readUInt16BE();
  }

  word(offset: number): number {
    return this.slice(offset, 4).readUInt32BE();
  }

  /** The offset of each entry in the segment or section table. */
  entries(table: typeof SEGMENT_TABLE): number[] {
    const [start, stride] = [this.word(table.start), this.half(table.stride)];
    const count = this.half(table.count);
    this.slice(start, count * stride);
    return Array.from({ length: count }, (_, index) => start + index * stride);
  }

  contents(section: number): Buffer {
    return this.slice(this.word(section + SECTION.offset), this.word(section + SECTION.size));
  }
}

function checkTarget(file: ElfFile): void {
  const bigEndian = file.byte(FILE.order) === BIG_ENDIAN;
  const machine = bigEndian ? file.half(FILE.machine) : file.slice(FILE.machine, 2).readUInt16LE();
  if (machine !== SPARC || !bigEndian || file.byte(FILE.class) !== CLASS_32) {
    const name = MACHINE_NAMES.get(machine) ?? `machine type ${String(machine)}`;
    file.refuse(`is an ELF file for ${name}, not for 32-bit big-endian SPARC V8`);
  }
  if (file.half(FILE.type) !== EXECUTABLE) {
    file.refuse("is not an executable: link it with -static -no-pie");
  }
}

/**
 * A linker's default script leaves its build-id note 64 KiB up, wherever the code is moved to. No
 * program needs it, so a segment that ends in notes is cut back to what else it holds.
 */
function withoutTrailingNotes(file: ElfFile, segment: Segment): Segment[] {
  const { address, size, data } = segment;
  const ends = { notes: address, others: address };
  for (const section of file.entries(SECTION_TABLE)) {
    const start = file.word(section + SECTION.address);
    const end = start + file.word(section + SECTION.size);
    const loaded = file.word(section + SECTION.flags) & ALLOCATED;
    if (!loaded || start < address || start >= address + size) continue;
    const kind = file.word(section + SECTION.type) === NOTE ? "notes" : "others";
    ends[kind] = Math.max(ends[kind], end);
  }
  if (ends.notes <= ends.others) return [segment];
  const kept = ends.others - address;
  return kept === 0 ? [] : [{ address, size: kept, data: data.subarray(0, kept) }];
}

function readSegments(file: ElfFile): Segment[] {
  const segments: Segment[] = [];
  for (const entry of file.entries(SEGMENT_TABLE)) {
    const type = file.word(entry + SEGMENT.type);
    if (type === SEGMENT_TYPE.interpreter) file.refuse("is dynamically linked: link it -static");
    const size = file.word(entry + SEGMENT.size);
    if (type !== SEGMENT_TYPE.load || size === 0) continue;
    const data = file.slice(file.word(entry + SEGMENT.offset), file.word(entry + SEGMENT.fileSize));
    if (data.length > size) file.refuse("is damaged: a segment has more data than memory");
    segments.push({ address: file.word(entry + SEGMENT.address), size, data });
  }
  return segments.flatMap((segment) => withoutTrailingNotes(file, segment));
}

function readSymbols(file: ElfFile): ElfSymbol[] {
  const sections = file.entries(SECTION_TABLE);
  const tableEntry = sections.find((entry) => file.word(entry + SECTION.type) === SYMBOL_TABLE);
  if (tableEntry === undefined) return [];
  const table = file.contents(tableEntry);
  const names = file.contents(
    sections.at(file.word(tableEntry + SECTION.link)) ??
      file.refuse("is damaged: its symbols have no names"),
  );

  const symbols: ElfSymbol[] = [];
  for (let entry = 0; entry + SYMBOL.stride <= table.length; entry += SYMBOL.stride) {
    const section = sections.at(table.readUInt16BE(entry + SYMBOL.section));
    if (section === undefined || !(file.word(section + SECTION.flags) & ALLOCATED)) continue;
    const nameStart = table.readUInt32BE(entry + SYMBOL.name);
    const name = names.toString("utf8", nameStart, names.indexOf(0, nameStart));
    if (name === "" || (table[entry + SYMBOL.info] & 0xf) > FUNCTION) continue;
    const address = table.readUInt32BE(entry + SYMBOL.address);
    const size = table.readUInt32BE(entry + SYMBOL.size);
    const sectionEnd = file.word(section + SECTION.address) + file.word(section + SECTION.size);
    symbols.push({ name, address, end: size > 0 ? address + size : sectionEnd, sized: size > 0 });
  }
  // The best match comes first: a function before a label, then the nearest.
  return symbols.sort((a, b) => Number(b.sized) - Number(a.sized) || b.address - a.address);
}

function hex(address: number): string {
  return `0x${address.toString(16)}`;
}

/** A trap table whose first entry leads to the entry point is as it should be. */
function leadsTo(entry: number, { address, data }: Segment): boolean {
  if (entry === address) return true;
  const first = data.length < 4 ? "" : disassemble(Buffer.from(data).readUInt32BE(), address);
  return Number(/^(?:ba?(?:,a)?|call) +(\w+)$/.exec(first)?.[1]) === entry;
}

/** Parses an executable, which error messages call `name`. */
export function readElf(bytes: Buffer, name: string, start = RESET_ADDRESS): Program {
  const file = new ElfFile(bytes, name);
  if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) {
    file.refuse("is not an ELF executable, nor named as C (.c) or assembly (.S, .s)");
  }
  checkTarget(file);
  const segments = readSegments(file);
  const entry = file.word(FILE.entry);
  const first =
    segments.find(({ address, data }) => address === start && data.length > 0) ??
    file.refuse(
      `has no code at address ${String(start)}, where the processors start ` +
        `(its entry point is ${hex(entry)}): link it with -Wl,-Ttext=0`,
    );
  const symbols = readSymbols(file);
  const label = symbols.find(({ address }) => address === entry)?.name;
  const warning =
    `warning: ${name} has its entry point at ${hex(entry)}${label === undefined ? "" : ` (${label})`}, but the ` +
    `processors start at address ${String(start)}. Put that code first, or a branch to it.`;
  return {
    segments,
    warning: leadsTo(entry, first) ? undefined : warning,
    symbolAt(address: number): SymbolLocation | undefined {
      const symbol = symbols.find((each) => each.address <= address && address < each.end);
      return symbol && { name: symbol.name, offset: address - symbol.address };
    },
  };
}

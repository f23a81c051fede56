import { countWidth, indexWidth, UInt, wire } from "../../hdl/lang/index.js";
import { depthFor, type Images } from "./images.js";

/** Simulators copy a whole word at each read, so a very wide table is split. */
const WORD_BITS = 1024;
const LEAST_DEPTH = 4096;

interface Column {
  readonly output: UInt;
  readonly cells: ReadonlyMap<number, bigint | number>;
}

/**
 * A ROM with one row for each step of a script, and then an empty one. Long scripts cost data, not
 * logic: no column's width depends on what its cells hold.
 */
export class Table {
  /** That of a row's number. */
  readonly indexWidth: number;
  private readonly columns: Column[] = [];

  constructor(
    private readonly name: string,
    private readonly steps: number,
    private readonly images: Images,
  ) {
    this.indexWidth = indexWidth(depthFor(steps + 1, LEAST_DEPTH));
  }

  /** The current row's cell, which is zero in the rows that `cells` leaves out. */
  column(name: string, width: number, cells: Column["cells"]): UInt {
    const output = wire(UInt(width)).named(`${this.name}_${name}`);
    this.columns.push({ output, cells });
    return output;
  }

  /** A column of numbers from 0 to `most`. */
  counts(name: string, most: number, cells: ReadonlyMap<number, number>): UInt {
    return this.column(name, countWidth(Math.max(most, 1)), cells);
  }

  /** Builds the ROM, once every column is known. */
  read(row: UInt): void {
    let group: Column[] = [];
    let width = 0;
    for (const column of this.columns) {
      if (width > 0 && width + column.output.width > WORD_BITS) {
        this.readGroup(row, group, width);
        [group, width] = [[], 0];
      }
      group.push(column);
      width += column.output.width;
    }
    this.readGroup(row, group, width);
  }

  private readGroup(row: UInt, columns: readonly Column[], width: number): void {
    const words = new Array<bigint>(this.steps + 1).fill(0n);
    let low = 0;
    const lows = columns.map(({ output, cells }) => {
      const shift = BigInt(low);
      for (const [index, cell] of cells) words[index] |= BigInt(cell) << shift;
      return (low += output.width) - output.width;
    });
    const rom = this.images.rom(`${this.name}_script`, width, 2 ** this.indexWidth, words);
    const word = rom.read(row).named(`${this.name}_row`);
    columns.forEach(({ output }, i) => output.set(word.slice(lows[i] + output.width - 1, lows[i])));
  }
}

/** In the order of their keys, which is the same whatever a seed makes a script do first. */
export function sortedBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[] {
  const keyed = [...items].map((item) => ({ item, key: keyOf(item) }));
  return keyed
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ item }) => item);
}

/** A column that chooses among things, of which those with one key are the same. */
export class Choices<T> {
  readonly items: readonly T[];
  /** They count from 1, and 0 chooses nothing. */
  readonly cells = new Map<number, number>();

  constructor(chosen: ReadonlyMap<number, T>, keyOf: (item: T) => string) {
    const distinct = new Map<string, T>();
    for (const item of chosen.values()) {
      if (!distinct.has(keyOf(item))) distinct.set(keyOf(item), item);
    }
    this.items = sortedBy(distinct.values(), keyOf);
    const numbers = new Map(this.items.map((item, i) => [keyOf(item), i + 1]));
    for (const [row, item] of chosen) this.cells.set(row, numbers.get(keyOf(item)) ?? 0);
  }
}

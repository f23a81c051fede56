import { countWidth, memory, UInt, wire } from "../../hdl/lang/index.js";

/** Simulators copy a whole word at each read, so a very wide table is split. */
const WORD_BITS = 1024;

interface Column {
  readonly output: UInt;
  readonly cells: ReadonlyMap<number, bigint | number>;
}

/** A ROM with one row for each step of a script. Long scripts cost data, not logic. */
export class Table {
  private readonly columns: Column[] = [];

  constructor(
    private readonly name: string,
    private readonly rows: number,
  ) {}

  /** The current row's cell, which is zero in the rows that `cells` leaves out. */
  column(name: string, width: number, cells: Column["cells"]): UInt {
    const output = wire(UInt(width)).named(`${this.name}_${name}`);
    this.columns.push({ output, cells });
    return output;
  }

  /** A column as wide as its largest cell needs. */
  counts(name: string, cells: ReadonlyMap<number, number>): UInt {
    const most = [...cells.values()].reduce((a, b) => Math.max(a, b), 1);
    return this.column(name, countWidth(most), cells);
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
    const contents = new Array<bigint>(this.rows).fill(0n);
    let low = 0;
    const lows = columns.map(({ output, cells }) => {
      for (const [index, cell] of cells) contents[index] |= BigInt(cell) << BigInt(low);
      return (low += output.width) - output.width;
    });
    const rom = memory(UInt(width), this.rows, { latency: 0, contents });
    const word = rom.named(`${this.name}_script`).read(row).named(`${this.name}_row`);
    columns.forEach(({ output }, i) => output.set(word.slice(lows[i] + output.width - 1, lows[i])));
  }
}

/** A column that chooses among things. Its cells count from 1, and 0 chooses nothing. */
export class Choices<T> {
  readonly items: T[] = [];
  readonly cells = new Map<number, number>();
  private readonly numbers = new Map<unknown, number>();

  add(row: number, item: T, key: unknown = item): void {
    const number = this.numbers.get(key) ?? this.items.push(item);
    this.numbers.set(key, number);
    this.cells.set(row, number);
  }
}

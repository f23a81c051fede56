/** Prints memories in the forms that synthesis tools recognise as RAM. */

import { isConstant } from "../../hdl/lang/expression.js";
import { sameClock } from "../../hdl/lang/netlist.js";
import type { Domain, Expression, MemoryBlock, ReadPort } from "../../hdl/lang/netlist.js";
import type { ExpressionPrinter } from "./expressions.js";
import type { Namespace } from "./names.js";
import { lineComment } from "./sources.js";
import {
  attributeList,
  bitRange,
  block,
  escapeFormat,
  literal,
  range,
  simulationOnly,
} from "./text.js";

/** Yosys unrolls a clearing loop slowly, so a deeper memory relies on RAM that powers up clear. */
const DEEPEST_CLEARED_IN_SYNTHESIS = 1024;
/** The longest path that Verilator takes from a vector. */
const PATH_BYTES = 256;

export class MemoryPrinter {
  constructor(
    private readonly memory: MemoryBlock,
    private readonly name: string,
    private readonly printer: ExpressionPrinter,
    private readonly namespace: Namespace,
  ) {}

  print(): string[] {
    const { width, depth, latency, readDuringWrite, reads, writes, attributes } = this.memory;
    const unchecked = latency === 1 && readDuringWrite === "dontCare" ? "(* no_rw_check *) " : "";
    const domains = [...writes, ...(latency === 1 ? reads : [])].map(({ domain }) => domain);
    const clocks = domains.filter((a, i) => domains.findIndex((b) => sameClock(a, b)) === i);
    const clocked = clocks.flatMap((domain) => this.clocked(domain));
    const assigns = (latency === 0 ? reads : []).map(
      ({ data, address }) => `assign ${this.printer.name(data)} = ${this.word(address)};`,
    );
    return [
      `${attributeList(attributes)}${unchecked}reg ${range(width)}${this.name}[0:${depth - 1}];`,
      ...this.initialContents(),
      ...this.preload(),
      ...clocked,
      ...assigns,
    ];
  }

  private clocked(domain: Domain): string[] {
    const reads = this.memory.latency === 1 ? this.memory.reads : [];
    const body = [
      ...this.eachLane(domain, (address, lane, data, enable) =>
        this.guarded([enable], [`${this.word(address)}${lane} <= ${data};`]),
      ),
      ...reads.flatMap((read) => (sameClock(read.domain, domain) ? this.clockedRead(read) : [])),
    ];
    return body.length === 0 ? [] : this.process(this.printer.always(domain), body);
  }

  private process(head: string, body: readonly string[]): string[] {
    return [...lineComment(this.memory.site), ...block(head, body)];
  }

  private word(address: Expression): string {
    if (address.width === 0) return `${this.name}[0]`;
    // An index is self-determined in the standard, but Icarus widens a sum there.
    const text = this.printer.print(address);
    return /^\w+$|^\d+'\w+$|^\w+\[[\d:]+\]$|^\{[^{}]*\}$/.test(text)
      ? `${this.name}[${text}]`
      : `${this.name}[{${text}}]`;
  }

  private guarded(conditions: readonly (Expression | string)[], body: readonly string[]): string[] {
    const tests = conditions.filter((each) => typeof each === "string" || !isConstant(each, 1n));
    if (tests.length === 0) return [...body];
    const printed = tests.map((each) => {
      if (typeof each === "string") return each;
      return tests.length === 1 ? this.printer.print(each) : this.printer.operand(each);
    });
    const head = `if (${printed.join(" && ")})`;
    return body.length === 1 ? [`${head} ${body[0]}`] : block(head, body);
  }

  private eachLane(
    domain: Domain,
    visit: (address: Expression, lane: string, data: string, enable: Expression) => string[],
  ): string[] {
    const writes = this.memory.writes.filter((write) => sameClock(write.domain, domain));
    return writes.flatMap(({ address, data, enables }) =>
      enables.flatMap((enable, i) => {
        if (isConstant(enable, 0n) && this.isFilled()) return [];
        if (enables.length === 1) return visit(address, "", this.printer.print(data), enable);
        const [low, width] = [(i * data.width) / enables.length, data.width / enables.length];
        return visit(address, bitRange(low, width), this.printer.bits(data, low, width), enable);
      }),
    );
  }

  /** If not, the writes that never happen must stay, or a linter would find no driver. */
  private isFilled(): boolean {
    const { contents, writes } = this.memory;
    const happens = (enable: Expression): boolean => !isConstant(enable, 0n);
    return contents !== undefined || writes.some(({ enables }) => enables.some(happens));
  }

  private clockedRead(read: ReadPort): string[] {
    const target = this.printer.name(read.data);
    if (isConstant(read.enable, 0n)) {
      // A linter wants a driver for the word, and a reader for the memory.
      return [`${target} <= 1'b0 ? ${this.word(read.address)} : ${this.printer.print(read.data)};`];
    }
    const collision = (value: (lane: string, data: string) => string): string[] =>
      this.eachLane(read.domain, (address, lane, data, enable) => {
        const same =
          address.width === 0
            ? []
            : [`${this.printer.operand(address)} == ${this.printer.operand(read.address)}`];
        return this.guarded([enable, ...same], [value(lane, data)]);
      });
    const policy = {
      old: () => [],
      new: () => collision((lane, data) => `${target}${lane} <= ${data};`),
      dontCare: () => simulationOnly(collision(() => `${target} <= ~${this.word(read.address)};`)),
    }[this.memory.readDuringWrite];
    return this.guarded([read.enable], [`${target} <= ${this.word(read.address)};`, ...policy()]);
  }

  private initialContents(): string[] {
    const { contents, image, depth, width, latency, reads } = this.memory;
    const load = image === undefined ? undefined : [`$readmemh("${image}", ${this.name});`];
    if (contents === undefined) return load === undefined ? [] : this.process("initial", load);
    const zero = literal(0n, width);
    const words =
      load ?? contents.map((word, i) => `${this.name}[${i}] = ${literal(word, width)};`);
    const outputs = (latency === 1 ? reads : []).map(
      ({ data }) => `${this.printer.name(data)} = ${zero};`,
    );
    if (contents.length === depth)
      return this.process("initial", [...words, ...simulationOnly(outputs)]);
    const i = this.namespace.claim(`${this.name}_index`);
    const clear = `for (${i} = ${contents.length}; ${i} < ${depth}; ${i} = ${i} + 1) ${this.name}[${i}] = ${zero};`;
    const rest =
      depth > DEEPEST_CLEARED_IN_SYNTHESIS
        ? simulationOnly([clear, ...outputs])
        : [clear, ...simulationOnly(outputs)];
    return [`integer ${i};`, ...this.process("initial", [...words, ...rest])];
  }

  /** At a clock edge, because an index that comes from a port is not ready at time zero. */
  private preload(): string[] {
    const { preload } = this.memory;
    if (preload === undefined) return [];
    const [task, loaded, path, file] = ["load", "loaded", "path", "file"].map((part) =>
      this.namespace.claim(`${this.name}_${part}`),
    );
    const load = `$readmemh(${path}, ${this.name});`;
    const { index } = preload;
    const indexed = index !== undefined;
    const steps = indexed
      ? [
          `$sformat(${path}, "%0s%0d.hex", ${path}, ${index.width === 0 ? "0" : this.printer.print(index)});`,
          `${file} = $fopen(${path}, "r");`,
          ...block(`if (${file} != 0)`, [`$fclose(${file});`, load]),
        ]
      : [load];
    return simulationOnly([
      `reg ${loaded};`,
      `initial ${loaded} = 1'b0;`,
      ...this.process(this.printer.always(preload.domain), [
        `${loaded} <= 1'b1;`,
        `if (!${loaded}) begin : ${task}`,
        `  reg ${range(8 * PATH_BYTES)}${path};`,
        ...(indexed ? [`  integer ${file};`] : []),
        ...block(`if ($value$plusargs("${escapeFormat(preload.plusarg)}=%s", ${path}))`, steps).map(
          (line) => `  ${line}`,
        ),
        "end",
      ]),
    ]);
  }
}

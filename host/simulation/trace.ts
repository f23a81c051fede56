import type { Program } from "../../gen/firmware/index.js";
import { OutputFile } from "../../gen/system/outputs.js";
import { disassemble } from "../../hdl/sparcle/isa/disassembler.js";
import { hexField, type Report } from "../run/protocol.js";

const HEADER =
  "# alewife-hdl trace, version 1: cycle node context pc word instruction = result <symbol>\n";
const BUFFERED_CHARACTERS = 1 << 16;
const INSTRUCTION_COLUMNS = 34;
const RESULT_COLUMNS = "= 00000000".length;

/** Writes one line for each retired instruction, by cycle and then by node. */
export class TraceFile {
  private output?: OutputFile;
  private buffered = HEADER;
  /** Simulators run the nodes of one cycle in any order. */
  private thisCycle: Report[] = [];

  constructor(
    private readonly file: string,
    private readonly program: Pick<Program, "symbolAt">,
  ) {}

  /** Until the machine runs, the file keeps what it has: the model's build may yet be cut short. */
  start(): void {
    this.output ??= new OutputFile(this.file);
  }

  push(report: Report): void {
    if (report.fields.cycle !== this.thisCycle.at(0)?.fields.cycle) this.endCycle();
    this.thisCycle.push(report);
    if (this.buffered.length > BUFFERED_CHARACTERS) this.flush();
  }

  close(): void {
    this.endCycle();
    this.flush();
    this.output?.close();
  }

  private endCycle(): void {
    for (const report of this.thisCycle.sort((a, b) => a.node - b.node)) {
      this.buffered += this.format(report);
    }
    this.thisCycle = [];
  }

  private flush(): void {
    this.output?.write(this.buffered);
    this.buffered = "";
  }

  private format(report: Report): string {
    const { cycle = "", context = "", pc = "", instruction = "" } = report.fields;
    const address = hexField(report, "pc");
    const text = disassemble(hexField(report, "instruction"), address).padEnd(INSTRUCTION_COLUMNS);
    const result = "result" in report.fields ? `= ${report.fields.result}` : "";
    const symbol = this.program.symbolAt(address);
    const place = symbol ? ` <${symbol.name}+0x${symbol.offset.toString(16)}>` : "";
    const who = `${cycle.padStart(8)} ${String(report.node).padStart(3)} ${context}`;
    return `${who} ${pc} ${instruction} ${text} ${result.padEnd(RESULT_COLUMNS)}${place}\n`;
  }
}

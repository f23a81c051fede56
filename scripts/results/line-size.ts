/** The section of docs/results.md on the size of a line. */

import { checkConfig } from "../../gen/config/check.js";
import { packageFile } from "../../gen/system/locations.js";
import { runProgram } from "../../host/run/run-program.js";
import { table } from "../manual/markdown.js";
import type { Section } from "./sections.js";

const SIZES = [16, 32, 64];
/** The words in each run that a node owns. */
const PROGRAMS = { "One band a node": 256, "Runs of 16 bytes": 4 };

export async function lineSize(): Promise<Section> {
  const lines: Record<string, number[]> = {};
  const rows: string[][] = [];
  for (const [name, run] of Object.entries(PROGRAMS)) {
    lines[name] = [];
    for (const lineBytes of SIZES) {
      const { status, stdout, diagnostics, stats } = await runProgram({
        files: [packageFile("scripts/results/exchange.c")],
        cflags: [`-DRUN=${run}`],
        parameters: checkConfig({ cache: { lineBytes } }),
        explainMisses: true,
      });
      if (status !== 0 || !stats?.misses) throw new Error(`the exchange failed: ${diagnostics}`);
      const cycles = Number(stdout.toString());
      const { trueSharing, falseSharing } = stats.misses.totals;
      lines[name].push(cycles);
      rows.push([
        name,
        ...[lineBytes, cycles, trueSharing, falseSharing].map((figure) =>
          figure.toLocaleString("en"),
        ),
      ]);
    }
  }
  return {
    title: "Line size and false sharing",
    method:
      "Four nodes each write their own quarter of a 4 KiB array and then read the next node's, four times over. The two programs differ only in how the array is dealt out.",
    chart: {
      x: { label: "Bytes in a line", values: SIZES, log: true },
      y: { label: "Cycles" },
      lines,
    },
    table: table(["Program", "Line", "Cycles", "True sharing", "False sharing"], rows),
    comparison:
      "The last two columns [count misses](simulation.md#misses). With bands, a longer line brings more of what is wanted. With short runs it brings other nodes' words, and the writers take it from each other. Alewife's lines had 16 bytes.",
  };
}

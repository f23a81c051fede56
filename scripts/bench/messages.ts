/** The costs of messages, in cycles, beside those of shared memory. */

import { loadConfig } from "../../gen/config/load.js";
import { packageFile } from "../../gen/system/locations.js";
import { runProgram } from "../../host/run/run-program.js";
import { type Benchmark, example, type Figure } from "./measure.js";

const PROGRAM = packageFile("scripts/bench/messages.c");
const KIB = 1024;

async function output(file: string, nodes: number, cflags: string[]): Promise<string> {
  const parameters = await loadConfig({ set: [`nodes=${nodes}`] });
  const result = await runProgram({ files: [file], cflags, parameters, maxCycles: 10_000_000 });
  if (result.status !== 0) {
    throw new Error(`${file} failed:\n${result.stderr.toString()}${result.diagnostics}`);
  }
  return result.stdout.toString();
}

/** The program prints a name and a number on each line. */
async function times(nodes: number, cflags: string[] = []): Promise<Record<string, number>> {
  const lines = (await output(PROGRAM, nodes, cflags)).trim().split("\n");
  const pairs = lines.map((line) => line.split(" "));
  return Object.fromEntries(pairs.map(([name, cycles]) => [name, Number(cycles)]));
}

function cycles(what: string, count: number, target?: string): Figure {
  return { what: `${what}, cycles`, value: String(count), target };
}

function rate(what: string, count: number, target?: string): Figure {
  return { what: `${what}, bytes/cycle`, value: (KIB / count).toFixed(2), target };
}

function compared(what: string, byMemory: number, byMessages: number): Figure {
  return { what: `${what}, cycles`, value: `shared memory ${byMemory}; messages ${byMessages}` };
}

export const messageCosts: Benchmark = async () => {
  const sent = await times(4);
  const stored = await times(4, ["-DSPAWN=AW_SPAWN_THROUGH_MEMORY"]);
  return [
    cycles("Null send, each of eight", sent.nullSend, "5"),
    cycles("Null send, alone", sent.singleSend),
    cycles("Send of 12 words", sent.calledSend),
    cycles("Null receive", sent.nullReceive, "45"),
    cycles("Launch to handler", sent.latency, "35"),
    rate("DMA of 1 KiB", sent.dma, "3.4"),
    rate("DMA of 1 KiB, dirty at both ends", sent.dirtyDma),
    rate("aw_send_block of 1 KiB", sent.sendBlock),
    compared("Remote spawn, the call", stored.spawnCall, sent.spawnCall),
    compared("Remote spawn, until the thread runs", stored.threadStart, sent.threadStart),
    compared("Copy of 256 bytes", sent.shortMemcpy, sent.shortCopy),
    compared("Copy of 4 KiB", sent.longMemcpy, sent.longCopy),
  ];
};

export function barriers(nodes: number): Benchmark {
  return async () => {
    const { memoryBarrier, messageBarrier } = await times(nodes, ["-DONLY_BARRIERS"]);
    return [compared(`Barrier on ${nodes} nodes`, memoryBarrier, messageBarrier)];
  };
}

export const em3dByMessages: Benchmark = async () => {
  const variants = [
    ["shared memory", "em3d.c"],
    ["interrupts", "em3d-messages.c"],
    ["polling", "em3d-messages.c", "-DPOLLING"],
    ["bulk transfer", "em3d-messages.c", "-DBULK"],
  ];
  const values: string[] = [];
  for (const [name, file, ...cflags] of variants) {
    const text = await output(example(file), 4, ["-DVERTICES=512", "-DCHECK=0", ...cflags]);
    values.push(`${name} ${/in (\d+) cycles/.exec(text)?.[1] ?? text}`);
  }
  return [{ what: "EM3D on 4 nodes, cycles", value: values.join("; ") }];
};

/** Times the built `alewife` command, as a user would run it. */

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { packageFile } from "../../gen/system/locations.js";

export interface Figure {
  readonly what: string;
  readonly value: string;
  readonly target?: string;
}

/** `scratch` is a folder that starts empty, and that all the benchmarks of one run share. */
export type Benchmark = (scratch: string) => Promise<Figure[]>;

export interface Measurement {
  readonly seconds: number;
  /** The most that the command and its descendants held at once. Sampled, and on Linux alone. */
  readonly megabytes: number;
}

const SAMPLE_MS = 100;

function processTreeMegabytes(root: number): number {
  const processes = readdirSync("/proc").flatMap((pid) => {
    try {
      const status = /^\d+$/.test(pid) ? readFileSync(`/proc/${pid}/status`, "utf8") : "";
      const field = (name: string): number =>
        Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0);
      return [{ pid: Number(pid), parent: field("PPid"), kibibytes: field("VmRSS") }];
    } catch {
      return [];
    }
  });
  const total = (pid: number): number =>
    processes.reduce((sum, each) => {
      if (each.pid === pid) return sum + each.kibibytes;
      return each.parent === pid ? sum + total(each.pid) : sum;
    }, 0);
  return (total(root) * 1024) / 1e6;
}

/** Runs `alewife` in `scratch`, with a cache there. It must end with `status`. */
export async function alewife(
  scratch: string,
  args: readonly string[],
  status = 0,
): Promise<Measurement> {
  const child = execa(process.execPath, [packageFile("dist/cli/main.js"), ...args], {
    cwd: scratch,
    env: { ALEWIFE_CACHE: path.join(scratch, "cache") },
    reject: false,
  });
  let megabytes = 0;
  const sampler = setInterval(() => {
    if (process.platform !== "linux" || child.pid === undefined) return;
    megabytes = Math.max(megabytes, processTreeMegabytes(child.pid));
  }, SAMPLE_MS);
  const { exitCode, stderr, durationMs } = await child;
  clearInterval(sampler);
  if (exitCode !== status) throw new Error(`alewife ${args.join(" ")} failed:\n${stderr}`);
  return { seconds: durationMs / 1000, megabytes };
}

/** The CPU time of `alewife` and all that it starts, by the shell's count. */
export async function cpuSeconds(scratch: string, args: readonly string[]): Promise<number> {
  const command = [process.execPath, packageFile("dist/cli/main.js"), ...args];
  const { stdout } = await execa("sh", ["-c", '"$@" >&2 && times', "sh", ...command], {
    cwd: scratch,
    env: { ALEWIFE_CACHE: path.join(scratch, "cache") },
  });
  return [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds),
    0,
  );
}

/** The run with the median time, of three. */
export async function median(measure: () => Promise<Measurement>): Promise<Measurement> {
  const runs = [await measure(), await measure(), await measure()];
  return runs.sort((a, b) => a.seconds - b.seconds)[1];
}

export function timeAndMemory({ seconds, megabytes }: Measurement): string {
  return `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
}

export function example(name: string): string {
  return packageFile("sw/examples", name);
}

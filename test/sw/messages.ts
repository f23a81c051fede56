/** What the ordinary and the full tests of messages share. */

import { expect } from "vitest";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { programFile } from "./qemu.js";
import { runOnRtl } from "./rtl.js";

const lines = (names: string) => `${names.trim().split(/\s+/).join("\n")}\n`;

export async function checkCalls(parameters: MachineParameters, options?: string) {
  const result = await runOnRtl(programFile("messages.c"), parameters, { options });
  const stdout = lines(`lengths shared_words registers polling long_section waiting_handler
    blocks buffered_blocks copies featherweight collectives after_main`);
  expect(result).toMatchObject({ stdout, stderr: "", status: 0 });
}

export async function checkRaces(parameters: MachineParameters) {
  const result = await runOnRtl(programFile("message-races.c"), parameters);
  const stdout = lines(`interrupted_sends annulled_launch preempted_sends revoked_receives
    cached_lines spin_on_target misses_behind_messages deadlocks`);
  expect(result).toMatchObject({ stdout, stderr: "", status: 0 });
}

/** Gives the totals of the counters, having checked that overflow recovery ran. */
export async function checkFlood(
  parameters: MachineParameters,
  cflags: string[] = [],
  options?: string,
) {
  const { stats, ...result } = await runOnRtl(programFile("flood.c"), parameters, {
    cflags,
    options,
  });
  expect(result).toMatchObject({ stderr: "", status: 0 });
  expect(result.stdout).toMatch(/^\d+ requests\n$/);
  const { totals } = stats!;
  expect(totals.messagesReceived).toBe(totals.messagesSent);
  expect(totals.congestions).toBeGreaterThan(0);
  expect(totals.messagesDiverted).toBeGreaterThan(0);
  return totals;
}

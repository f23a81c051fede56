/** Check: nothing samples a signal of another clock domain, except through `crossing`. */

import { describe, report } from "../builder.js";
import { members } from "../dependencies.js";
import { sameClock } from "../netlist.js";
import type { Definition, MemoryBlock } from "../netlist.js";
import type { Clock } from "./clock-roots.js";
import { timingOf } from "./timing.js";

/** The definitions with a clock other than their own, inside them or further down. */
const multiClock = new WeakSet<Definition>();

export function isMultiClock(definition: Definition): boolean {
  return multiClock.has(definition);
}

/** The clocks of a definition and its instances, but for its own `clk`. */
export function otherClocks(definition: Definition): Clock[] {
  const { clocks } = timingOf(definition, "related").roots;
  return clocks.filter(({ root }) => root?.node !== definition.domain.clock);
}

function checkMemory(memory: MemoryBlock): void {
  const { name = "memory", latency, reads, writes, readDuringWrite, origin } = memory;
  const ports = latency === 1 ? [...writes, ...reads] : writes;
  const oneClock = writes.every((write) =>
    ports.every((port) => sameClock(write.domain, port.domain)),
  );
  if (oneClock || readDuringWrite === "dontCare") return;
  report({
    code: "clock-crossing",
    message: `'${name}' has ports on different clocks, so it cannot order a read and a write`,
    fix: 'declare it with readDuringWrite: "dontCare", and keep the two apart',
    origin,
  });
}

export function checkCrossings(definition: Definition): void {
  const below = definition.instances.some((instance) => multiClock.has(instance.definition));
  const clocks = [...definition.otherDomains.keys()].map(({ clock }) => clock);
  if (!below && clocks.every((clock) => clock === definition.domain.clock)) return;
  multiClock.add(definition);
  definition.memories.forEach(checkMemory);

  const timing = timingOf(definition, "related");
  for (const { what, clock, values, origin } of timing.samplers) {
    for (const value of values) {
      const others = (timing.changedBy.get(value) ?? 0n) & ~clock.bit;
      for (const other of members(timing.roots.clocks, others)) {
        const source = describe(timing.culprit(value, other));
        report({
          code: "clock-crossing",
          message: `${source} changes with ${other.name}, but ${what} samples it with ${clock.name}`,
          fix: "pass it through synchronise, synchroniseReset or asyncQueue; or crossing, if it is safe",
          origin,
        });
      }
    }
  }
}

/** Random traffic through the machine's own CMMU. The bench plays its processor and the other nodes. */

import { schemeOf } from "../../../../hdl/cmmu/directory/schemes/index.js";
import { isPrefetch, isUncached } from "../../../../hdl/defs/access-kinds.js";
import { sliceBase, SLICE_BYTES } from "../../../../hdl/defs/address-map.js";
import { ChannelMask } from "../../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../../hdl/defs/parameters.js";
import { Word } from "../../../../hdl/defs/processor-ports.js";
import { type CounterName, counterOffset } from "../../../../hdl/defs/registers.js";
import {
  all,
  Bool,
  connect,
  instance,
  mux,
  plusarg,
  print,
  reg,
  text,
  typeOf,
  type UInt,
  when,
  wire,
} from "../../../../hdl/lang/index.js";
import { type Bench, bench, type Thread } from "../../../lang/index.js";
import { upTo } from "../../words.js";
import { Driver, DriverNoise, patience } from "../driver.js";
import { checkFetches, preloadCode } from "../fetches.js";
import { PRIVATE_SLOTS, SHARED_SLOTS, Slot, slotAddresses } from "../lines.js";
import { Reference } from "../reference.js";
import { type LoneCmmu, placeCmmu } from "./place.js";
import { RemoteCaches } from "./remote-caches.js";
import { RemoteHomes, type SlotLine } from "./remote-homes.js";

/** New accesses begin for so long. `+cycles=N` overrides it. */
const CYCLES = 20_000;
const MOST_PLAYERS = 8;
/** The smallest slice has room for so many lines of any size. */
const LINES_AT_A_HOME = 16;

/** The nodes that take part, spread over the machine. The CMMU is the first. */
function playersOf(nodes: number): number[] {
  const count = Math.min(nodes, MOST_PLAYERS);
  return upTo(count).map((i) => nodes - 1 - Math.round((i * (nodes - 1)) / Math.max(1, count - 1)));
}

/** The channels that are open. Now and then a few stay shut for a while. */
function openChannels(t: Thread): UInt {
  const [a, b, c, d] = upTo(4).map(() => t.noise(ChannelMask.width));
  const shut = reg(ChannelMask, 0);
  when(t.noise(7).eq(0), () => shut.set(a.and(b).and(c)));
  return shut.or(a.and(d)).not();
}

function countOf(name: string, event: Bool): UInt {
  const count = reg(Word, 0).named(name);
  when(event, () => count.set(count.add(1)));
  return count;
}

/** Halts the node, and reads each line as the host would: once to send it home, and once to see it. */
function inspectLines(
  t: Thread,
  { cmmu }: LoneCmmu,
  reference: Reference,
  lines: readonly SlotLine[],
  own: readonly SlotLine[],
): void {
  const { request, accepted, line } = cmmu.inspection;
  const slot = wire(Slot).named("inspectedSlot");
  const expected = reference.line(slot).data;
  const wait = { timeout: 20_000 };
  t.set(cmmu.halt, true);
  for (const pass of [lines, own]) {
    for (const each of pass) {
      t.set(slot, each.slot);
      t.set(request.address, each.address);
      t.tick();
      t.set(request.read, true);
      t.waitUntil(accepted, wait);
      t.set(request.read, false);
      t.waitUntil(line.valid, wait);
      if (pass === own) t.expect(line.payload, expected, "the host's read");
    }
    t.tick(500);
  }
}

export function cmmuBench(machine: MachineParameters): Bench {
  return bench("cmmu", (t) => {
    const players = playersOf(machine.nodes);
    const [here, ...others] = players;
    const sharedLines = Math.min(SHARED_SLOTS, LINES_AT_A_HOME * players.length);
    const slots = slotAddresses(machine, players).map((address, slot) => ({ slot, address }));
    const [shared, local] = [slots.slice(0, sharedLines), slots.slice(-PRIVATE_SLOTS)];
    const homed = shared.filter(
      ({ address }) => address - (address % SLICE_BYTES) === sliceBase(here),
    );
    const node = placeCmmu(t, machine, here, {
      memories: t.cycle.bit(11),
      outward: openChannels(t),
      inward: openChannels(t),
    });
    const { cmmu, shape, messages } = node;
    const reference = new Reference(t, 1, shape);
    const running = t.cycle.lt(plusarg("cycles", Word.width, CYCLES)).named("running");
    const fresh = t
      .noise(Word.width)
      .repeat(shape.words + 1)
      .truncate(shape.Shared.width)
      .add(t.cycle.extend(shape.Shared.width).shl((shape.Shared.width / 3) | 0));
    const around = { t, node, reference, running, fresh };
    const oneLineEach = schemeOf(machine).cacheDropsConflicts === true;
    const homes =
      others.length > 0
        ? new RemoteHomes(
            around,
            shared.filter((line) => !homed.includes(line)),
          )
        : undefined;
    const caches =
      others.length > 0 ? new RemoteCaches(around, homed, others, oneLineEach) : undefined;
    messages.toCmmu.valid.set(0);
    messages.toCmmu.payload.set(typeOf(messages.toCmmu.payload).zero);
    messages.fromCmmu.ready.set(1);
    t.check(
      cmmu.inject.transfer.valid.implies(
        messages.fromCmmu.valid.not().and(Bool.of(others.length > 0)),
      ),
      "a stray flit",
    );

    const driver = instance(
      Driver,
      { machine, players, sharedLines, locality: 3, trapAlways: true },
      "driver",
    );
    const { valid, payload } = driver.completed;
    const { request, response } = cmmu.data;
    connect(cmmu.data, driver.port);
    driver.node.set(here);
    driver.noise.set(DriverNoise.fromBits(t.noise(DriverNoise.width)));
    driver.running.set(running);
    driver.interruptLevel.set(cmmu.interruptLevel);
    driver.wake.set(cmmu.wake);
    preloadCode(t, machine);
    checkFetches(t, machine, cmmu.fetch);
    when(valid, () => reference.apply(0, payload.access, payload.response));
    const quiet = reg(Word, 0).named("quietCycles");
    quiet.set(mux(valid.and(payload.access.request.address.msb), 0, quiet.add(1)));
    t.check(quiet.lt(patience(machine)), "no shared access completes: a deadlock or a livelock");

    const { asi, operation } = request.payload;
    const cached = request.valid.and(isUncached(asi).not());
    const counted: Partial<Record<CounterName, UInt>> = {
      dataAccesses: countOf(
        "accesses",
        all(cached, response.done, isPrefetch(asi).or(operation.eq("flush")).not()),
      ),
      missCycles: countOf("heldCycles", cached.and(response.done.or(response.fault).not())),
      remoteMisses: homes?.firstRequests ?? Word.zero,
    };
    const settled = all(
      running.not(),
      driver.idle,
      cmmu.interruptLevel.eq(0),
      homes?.idle ?? Bool.of(1),
      caches?.idle ?? Bool.of(1),
    );
    const calm = reg(Word, 0).named("calmCycles");
    calm.set(mux(settled.and(cmmu.inject.transfer.valid.not()), calm.add(1), 0));
    const ends = calm.eq(600 + 8 * (machine.nodes + machine.memory.latency));
    when(ends.and(cmmu.halt.not()), () => print(text`accesses ${counted.dataAccesses ?? ""}`));
    t.waitUntil(ends, { timeout: 2 ** 31 });
    inspectLines(t, node, reference, [...shared, ...local], [...homed, ...local]);
    if (homes !== undefined)
      t.expect(homes.lent, false, "a line that the host's read has not sent home");
    for (const [name, count] of Object.entries(counted) as [CounterName, UInt][]) {
      t.tick();
      t.set(cmmu.inspection.request.address, counterOffset(name));
      t.tick();
      t.expect(cmmu.inspection.counter, count, name);
    }
  });
}

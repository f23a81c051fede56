/** Directed tests of user-level atomicity. */

import {
  ATOMICITY,
  MAJOR,
  MESSAGE_CONTROL_FIELDS,
  STYMIE_MODES,
} from "../../../hdl/defs/messages.js";
import { packed } from "../words.js";
import { type Driver, header } from "./driver.js";

const { asserted, timerForce, disposePending, extend } = ATOMICITY;
const USER_BITS = asserted | timerForce;
const ALL_BITS = USER_BITS | disposePending | extend;

/** Every value of ATDE, with each mask, in both modes. */
export function atomicityBits(d: Driver): void {
  for (let bits = 0; bits <= ALL_BITS; bits++) {
    const full = (bits & asserted) !== 0;
    const failure = bits & disposePending ? "disposeFailure" : "atomicityExtend";
    const trap = bits & (disposePending | extend) ? failure : undefined;
    for (const mask of [0, asserted, timerForce, ALL_BITS]) {
      for (const user of [false, true]) {
        d.write("atomicity", bits);
        d.write("disableAtomicity", mask, trap ? { user, trap } : { user, full });
        d.read("atomicity", trap ? bits : bits & ~mask);
        d.write("atomicity", bits);
        d.write("enableAtomicity", mask, { user, full });
        d.read("atomicity", bits | (mask & USER_BITS));
      }
    }
  }
  d.arrive([header()]);
  d.expectRaised();
  d.retire();
  d.read("atomicity", ALL_BITS & ~disposePending);
  d.write("atomicity", 0);
}

/** The timer counts exactly the cycles of user mode, however the kernel interrupts them. */
export function atomicityTimer(d: Driver): void {
  const { t } = d;
  const { supervisor } = d.rig.unit;
  const timedOut = d.rig.line("atomicityTimeout");
  const timeout = 9;
  const runAsUser = (cycles: number, fires: boolean): void => {
    for (let cycle = 0; cycle < cycles; cycle++) {
      t.expect(timedOut, false, "an early time-out");
      t.set(supervisor, false);
      t.tick();
      if (cycle === cycles - 1 || t.random.chance(0.5)) continue;
      t.set(supervisor, true);
      t.tick(t.random.between(1, 3));
    }
    t.set(supervisor, true);
    t.expect(timedOut, fires, `the time-out after ${cycles} cycles`);
    d.clearInterrupts();
  };
  t.set(supervisor, true);
  d.write("atomicityTimeout", timeout);
  d.write("atomicity", asserted | timerForce);
  d.read("atomicityCountdown", timeout, { user: true });
  runAsUser(timeout, true);
  runAsUser(2, false);
  d.read("atomicityCountdown", 0, { user: true });

  d.write("atomicity", asserted);
  runAsUser(2 * timeout, false);
  d.arrive([header({ major: MAJOR.system })]);
  d.expectRaised("systemMessage");
  runAsUser(2 * timeout, false);
  d.retire();
  for (const cycles of [timeout - 1, timeout]) {
    d.arrive([header()]);
    runAsUser(cycles, cycles === timeout);
    d.retire();
  }
  d.write("atomicity", 0);
  d.write("atomicityTimeout", 0);
}

/** What the cache is told to refuse, in each mode. */
export function stymieModes(d: Driver): void {
  const { t } = d;
  const { bus, stymie, trapsEnabled } = d.rig.unit;
  d.write("atomicity", asserted);
  d.write("messageControl", packed(MESSAGE_CONTROL_FIELDS, { stymie: 1, watchSupervisor: 1 }));
  t.expect(stymie.shared, false, "a restriction while traps are disabled");
  t.tick();
  t.set(trapsEnabled, true);
  for (const waiting of [false, true]) {
    if (waiting) d.arrive([header()]);
    STYMIE_MODES.forEach((mode, code) => {
      for (const [bits, buffered, watchSupervisor] of [
        [0, 0, 1],
        [asserted, 0, 0],
        [asserted, 0, 1],
        [asserted, 1, 1],
      ]) {
        const control = { stymie: code, buffered, watchSupervisor };
        d.write("atomicity", bits);
        d.write("messageControl", packed(MESSAGE_CONTROL_FIELDS, control));
        for (const supervisor of [false, true]) {
          const applies = bits !== 0 && buffered === 0 && (!supervisor || watchSupervisor === 1);
          const misses = mode === "onMiss" || (mode === "onMissWithMessage" && waiting);
          t.set(bus.request.payload.supervisor, supervisor);
          t.expect(stymie, { shared: applies && mode === "always", misses: applies && misses });
          t.tick();
        }
      }
    });
  }
  d.retire();
  d.write("atomicity", 0);
  d.write("messageControl", 0);
}

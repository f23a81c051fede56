import { test } from "vitest";
import { Word } from "../../../hdl/defs/processor-ports.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import {
  Bool,
  clockDomain,
  currentDomain,
  instance,
  reg,
  rom,
  wire,
} from "../../../hdl/lang/index.js";
import { assemble } from "../../../hdl/sparcle/isa/assembler.js";
import { Sparcle } from "../../../hdl/sparcle/sparcle.js";
import { bench, runBench } from "../../../tb/lang/index.js";

/** Stores TBR and the limits as reset left them, sets the limits, and goes into error mode. */
const { words } = assemble(`
  rd %tbr, %g1; st %g1, [0]; rd %slim, %g1; and %g1, 1, %g1; st %g1, [4]; rd %hlim, %g1; st %g1, [8]
  wr 801, %slim; wr 401, %hlim; ld [2], %g1
  .align 64`);

test("reset keeps the type of the last trap, and turns the stack limits off", async () => {
  const restarts = bench("restarts", (t) => {
    const restart = wire(Bool);
    const { clock, reset } = currentDomain();
    const cpu = { contexts: 2, windows: 3, multiplier: "iterative" } as const;
    const sparcle = clockDomain({ clock, reset: reset.or(restart) }).run(() =>
      instance(Sparcle, cpu),
    );
    const { fetch, data } = sparcle;
    const instruction = reg(Word, 0);
    instruction.set(rom(Word, words, { latency: 0 }).read(fetch.address.slice(5, 2)));
    fetch.instruction.set(instruction);
    fetch.done.set(1);
    data.response.done.set(data.request.valid);

    for (const type of [TRAP.reset, TRAP.misalignedAddress]) {
      for (const stored of [16 * type, 0, 0]) {
        t.waitUntil(data.request.valid, { timeout: 20 });
        t.expect(data.request.payload.data, stored);
        t.tick();
      }
      t.waitUntil(sparcle.errorMode, { timeout: 100 });
      t.set(restart, 1);
      t.tick(2);
      t.set(restart, 0);
    }
  });
  await runBench(restarts, { simulator: "icarus", waves: false });
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assert, assume, Bool, cover, instance, reg, UInt, when } from "../../../hdl/lang/index.js";
import { ProofFailure, prove } from "../../../tb/proof/prove.js";
import { moduleOf } from "../../gen/verilog/tools.js";
import { scratchFolder } from "../../scratch.js";

/** Counts from 0 to 5 and round again, while `m.enable` is high. */
function counter(properties: (count: UInt, m: any) => void) {
  return moduleOf((m) => {
    const count = reg(UInt(3), 0).named("count");
    when((m.enable = m.input(Bool)), () => {
      count.set(count.add(1));
      when(count.eq(5), () => count.set(0));
    });
    properties(count, m);
  });
}

test("an invariant is proved by induction", async () => {
  const Counter = counter((count) => assert(count.le(5), "it stays in range"));
  expect(await prove(Counter, {}, { depth: 2 })).toEqual({ properties: 1 });
});

test("a false assertion gives its line, its cycle and a waveform", async () => {
  const waves = `${scratchFolder()}/a/b.vcd`;
  const Counter = counter((count) => assert(count.ne(4), "it skips four"));
  const failure = await prove(Counter, {}, { waves }).catch((error) => error);
  expect(failure).toBeInstanceOf(ProofFailure);
  expect(failure.message).toMatch(
    /^top: fails in cycle 4\n.*prove\.test\.ts:\d+: it skips four\nwaveform: /,
  );
  expect(readFileSync(waves, "utf8")).toMatch(/ count \$end[^]*\nb100 /);
  await prove(Counter, {}, { mode: "bounded", depth: 4 });
});

test("a true assertion that is too weak for induction is told apart from a false one", async () => {
  const Counter = counter((count) => assert(count.ne(7), "never seven"));
  const waves = `${scratchFolder()}/a.vcd`;
  await expect(prove(Counter, {}, { depth: 4, waves })).rejects.toThrow("but not by induction");
});

test("the top module's assumptions are taken, and an inner module's are checked", async () => {
  const Idle = counter((count, m) => {
    assume(m.enable.not(), "it is never enabled");
    assert(count.eq(0));
  });
  await prove(Idle, {}, { depth: 2 });
  const Outer = moduleOf(() => (instance(Idle, {}) as any).enable.set(1), "Outer");
  const waves = `${scratchFolder()}/a.vcd`;
  await expect(prove(Outer, {}, { waves })).rejects.toThrow("it is never enabled");
});

test("a proof of nothing fails", async () => {
  await expect(
    prove(
      counter(() => {}),
      {},
    ),
  ).rejects.toThrow("there is no assert to prove");
  const Impossible = counter((count) => {
    assume(count.ne(0));
    assert(count.eq(1));
  });
  await expect(prove(Impossible, {}, { depth: 3 })).rejects.toThrow(
    "the assumptions cannot all hold",
  );
});

test("cover points must be reached", async () => {
  const Counter = counter((count) => cover(count.eq(5), "it reaches five"));
  expect(await prove(Counter, {}, { mode: "cover", depth: 6 })).toEqual({ properties: 1 });
  await expect(prove(Counter, {}, { mode: "cover", depth: 5 })).rejects.toThrow(
    /not reached in 5 cycles\n.*it reaches five/,
  );
});

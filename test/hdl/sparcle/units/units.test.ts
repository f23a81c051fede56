import { expect, test } from "vitest";
import { ExecutionUnit } from "../../../../hdl/defs/execution-unit.js";
import { DEFAULT_PARAMETERS } from "../../../../hdl/defs/parameters.js";
import { Word } from "../../../../hdl/defs/processor-ports.js";
import { TRAP } from "../../../../hdl/defs/traps.js";
import { Bool, elaborate, mux, when } from "../../../../hdl/lang/index.js";
import { bits } from "../../../../hdl/sparcle/control.js";
import { place } from "../../../../hdl/sparcle/isa/encoding.js";
import { compute, onUnit } from "../../../../hdl/sparcle/isa/instructions.js";
import { Sparcle } from "../../../../hdl/sparcle/sparcle.js";
import { UnitDispatcher } from "../../../../hdl/sparcle/units/dispatcher.js";
import { repertoireOf } from "../../../../hdl/sparcle/units/index.js";
import { directedTrial, send } from "../../../../tb/benches/sparcle/directed/frame.js";
import { programBench } from "../../../../tb/benches/sparcle/program-bench.js";
import { unitsBench } from "../../../../tb/benches/sparcle/units.js";
import { runBench } from "../../../../tb/lang/index.js";

const { cpu } = DEFAULT_PARAMETERS;
const icarus = { simulator: "icarus", waves: false } as const;

test.for(["parallel", "iterative"] as const)(
  "each unit agrees with the model, with the %s multiplier",
  async (multiplier) => {
    await runBench(unitsBench(repertoireOf({ multiplier })), icarus);
  },
);

const [GCD, COPRIME] = [0x2c, 0x2d];
const ZERO_OPERAND = 0x70;

/** Euclid's algorithm, a remainder a cycle. It refuses a second operand of zero. */
class Euclid extends ExecutionUnit {
  private readonly started = this.reg(Bool, 0);
  private readonly pair = [this.reg(Word, 0), this.reg(Word, 0)];

  protected build() {
    const [larger, smaller] = this.pair;
    const { valid, payload } = this.port.operation.request;
    const { instruction, a, b } = payload.operands;
    const done = this.started.and(smaller.eq(0));
    this.started.set(valid.and(done.not()));
    larger.set(a);
    smaller.set(b);
    when(this.started, () => {
      larger.set(smaller);
      smaller.set(larger.rem(smaller));
    });
    this.answer({
      trap: { when: this.port.preview.operands.b.eq(0), type: ZERO_OPERAND },
      done,
      result: mux(bits(instruction, "op3").eq(GCD), larger, larger.eq(1).asUInt().extend(32)),
    });
  }
}

const rows = onUnit(
  "euclid",
  compute("gcd", GCD, {}),
  compute("coprimecc", COPRIME, { setsFlags: true }),
);

class Extended extends Sparcle {
  protected override repertoire() {
    const { instructions, units } = super.repertoire();
    return { instructions: [...instructions, ...rows], units: { ...units, euclid: Euclid } };
  }
}

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));
const euclid = (name) => (a, b) =>
  b === 0
    ? { value: 0, trap: ZERO_OPERAND }
    : { value: name === "gcd" ? gcd(a, b) : Number(gcd(a, b) === 1) };
const alone = { instructions: rows, units: { euclid: Euclid } };

test("the bench takes a new unit, and fails one that is wrong", async () => {
  await runBench(unitsBench(alone, euclid), icarus);
  const alwaysGcd = unitsBench(alone, () => euclid("gcd"));
  await expect(runBench(alwaysGcd, icarus)).rejects.toThrow(/result is \d+/);
  const neverTraps = unitsBench(alone, (name) => (a, b) => euclid(name)(a, b || 1));
  await expect(runBench(neverTraps, icarus)).rejects.toThrow(/trap_valid is 1/);
});

/** `op3 %o0, operand, %o0`, which the assembler does not know. */
function onO0(op3, operand) {
  const registers = place("rs1", 8) | place("rd", 8);
  const immediate = place("i", 1) | place("simm13", operand);
  return `.word ${(place("op", 2) | place("op3", op3) | registers | immediate) >>> 0}`;
}

function run(Processor, source, expected) {
  const trial = directedTrial([{ name: "euclid", source, expected }]);
  const stalling = { ...trial, disturbances: { stalls: true } };
  return runBench(
    programBench("extended", cpu, () => stalling, Processor),
    icarus,
  );
}

test("a new unit plugs in with its rows and a line of composition", async () => {
  const source = `
    mov 1071, %o0; ${onO0(GCD, 462)}; ${send("%o0")}
    umul %o0, 10, %o0; ${onO0(GCD, 90)}; ${onO0(GCD, 12)}; add %o0, 1, %o0; ${send("%o0")}
    ${onO0(GCD, 0)}; ${send("%o0")}
    wr 5, %y; cmp %g0, 1; ${onO0(COPRIME, 14)}; be,a .+8; mov 9, %o0; rd %y, %o1
    ${send("%o0", "%o1")}`;
  await run(Extended, source, [21, 7, ZERO_OPERAND, 7, 9, 5]);
});

test("without the unit, its opcodes are illegal", async () => {
  await run(Sparcle, onO0(GCD, 1), [TRAP.illegalInstruction]);
});

test.for([
  [{ ...alone, units: { other: Euclid } }, 'gcd needs the unit "euclid"'],
  [{ ...alone, instructions: [] }, 'No instruction names the unit "euclid"'],
] as const)("rows and units must match: %#", ([repertoire, message]) => {
  expect(() => elaborate(UnitDispatcher, repertoire)).toThrow(message);
});

/** Drives each execution unit alone, on its port, against the reference model's arithmetic. */

import { checkExecutionUnitPort } from "../../../hdl/defs/execution-unit.js";
import type { ExecutionUnitPort } from "../../../hdl/defs/execution-unit.js";
import { instance } from "../../../hdl/lang/index.js";
import { place } from "../../../hdl/sparcle/isa/encoding.js";
import type { Instruction } from "../../../hdl/sparcle/isa/instructions.js";
import type { Repertoire } from "../../../hdl/sparcle/units/index.js";
import { type Bench, bench, type Thread } from "../../lang/index.js";
import { type Flags, type Operation, operationOf } from "../../model/sparcle/arithmetic.js";
import { Choices } from "./programs/choices.js";

const TRIALS_FOR_EACH_UNIT = 120;

interface Trial {
  readonly row: Instruction;
  readonly a: number;
  readonly b: number;
  readonly y: number;
  readonly flags: Flags;
}

/** What an instruction does, by its mnemonic. */
type Model = (name: string) => Operation | undefined;

function randomTrial(random: Choices, rows: readonly Instruction[]): Trial {
  const [n, z, v, c] = Array.from({ length: 4 }, () => random.chance(0.5));
  const a = random.operand();
  // Where Y extends `a`, a quotient usually fits.
  const y = random.pick([0, (a >> 31) >>> 0, random.operand()]);
  const b = random.chance(0.05) ? 0 : random.operand();
  return { row: random.pick(rows), a, b, y, flags: { n, z, v, c } };
}

function operandsOf({ row, a, b }: Trial): { instruction: number; a: number; b: number } {
  return { instruction: (place("op", row.op) | place("op3", row.code)) >>> 0, a, b };
}

/** Plays the pipeline's part: requests come back to back, or with other instructions between. */
class UnitDriver {
  constructor(
    private readonly t: Thread,
    private readonly port: ExecutionUnitPort,
    private readonly model: Model,
  ) {}

  run(trials: readonly Trial[]): void {
    const { t } = this;
    let inMemory: Trial | undefined;
    for (const next of trials) {
      const goesOn = this.preview(next) && t.random.chance(0.8);
      if (inMemory === undefined) {
        this.present(next, false);
        t.tick();
      } else this.operate(inMemory);
      inMemory = goesOn ? next : undefined;
    }
    if (inMemory !== undefined) this.operate(inMemory);
    t.set(this.port.operation.request.valid, false);
  }

  private outcome({ row, a, b, flags, y }: Trial): ReturnType<Operation> {
    const operation = this.model(row.name);
    if (operation === undefined) throw new Error(`The model has no instruction "${row.name}"`);
    return operation(a, b, flags, y);
  }

  /** Says whether a request may follow. */
  private preview(trial: Trial): boolean {
    const { trap } = this.outcome(trial);
    const expected = trap === undefined ? { valid: false } : { valid: true, payload: trap };
    this.t.set(this.port.preview.operands, operandsOf(trial));
    this.t.expect(this.port.preview.trap, expected);
    return trap === undefined;
  }

  private present(trial: Trial, valid: boolean): void {
    const { row, y, flags } = trial;
    this.t.set(this.port.operation.request, {
      valid,
      payload: {
        operands: operandsOf(trial),
        signed: row.behaviour.signed,
        y,
        flags: { negative: flags.n, zero: flags.z, overflow: flags.v, carry: flags.c },
      },
    });
  }

  private operate(trial: Trial): void {
    const { response } = this.port.operation;
    const { value, y, v = false, c = false } = this.outcome(trial);
    this.present(trial, true);
    this.t.waitUntil(response.done);
    this.t.expect(response, {
      result: value >>> 0,
      y: y === undefined ? { valid: false } : { valid: true, payload: y },
      ...(trial.row.behaviour.setsFlags ? { overflow: v, carry: c } : {}),
    });
  }
}

export function unitsBench({ instructions, units }: Repertoire, model: Model = operationOf): Bench {
  return bench("sparcle-units", (t) => {
    const random = new Choices(t.random.below(2 ** 32));
    const threads = Object.entries(units).map(([name, Unit]) => {
      const { port } = instance(Unit, undefined, name);
      const rows = instructions.filter(({ unit }) => unit === name);
      const trials = Array.from({ length: TRIALS_FOR_EACH_UNIT }, () => randomTrial(random, rows));
      checkExecutionUnitPort(port);
      return (thread: Thread) => new UnitDriver(thread, port, model).run(trials);
    });
    t.parallel(...threads);
  });
}

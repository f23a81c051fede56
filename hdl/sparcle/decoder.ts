/** The instruction table as logic. */

import { ASR } from "../defs/control-registers.js";
import { Word } from "../defs/processor-ports.js";
import { all, cat, Module, pattern, switchOn, when } from "../lang/index.js";
import type { Like, Value } from "../lang/index.js";
import { type Behaviour, DEFAULT_BEHAVIOUR } from "./isa/behaviour.js";
import { type Instruction, INSTRUCTIONS } from "./isa/instructions.js";
import { bits, Control } from "./stages.js";

/** The ancillary registers that the stages before memory depend on. */
const STEERING = [ASR.xctl, ASR.ctx, ASR.cdm, ASR.wait];

type Literals = Record<string, string | number>;

function controlOf(behaviour: Behaviour): Literals {
  const { access, ...columns } = behaviour;
  const { result, state, context, setsFlags, size } = behaviour;
  const late = result !== "none" && result !== "alu";
  const setsWim = state === "wim" && result === "none";
  const control = {
    ...columns,
    accesses: access !== "none",
    operation: access === "none" ? "load" : access,
    late,
    readsTwice: access === "compareSwap" || (access === "store" && size === "double"),
    serialises: setsWim || context !== "stay" || access === "flush" || (late && setsFlags),
  };
  return Object.fromEntries(
    Object.entries(control).map(([key, value]) => [
      key,
      typeof value === "boolean" ? Number(value) : value,
    ]),
  );
}

/** The instruction's `op` and `op3`. Where it has no `op3`, those bits hold `op2` or an operand. */
function opcodePattern({ op, code }: Instruction): string {
  const digits = (value: number, count: number): string => value.toString(2).padStart(count, "0");
  if (op === 0) return `00 ${digits(code, 3)}???`;
  return op === 1 ? "01 ??????" : `${digits(op, 2)} ${digits(code, 6)}`;
}

export class Decoder extends Module {
  readonly instruction = this.input(Word);
  readonly control = this.output(Control);

  private readonly row = this.wire(Control);

  protected build(): void {
    const { instruction, control, row } = this;
    const usual = controlOf(DEFAULT_BEHAVIOUR);
    row.set(usual as Like<Control>);
    const table = switchOn(cat(bits(instruction, "op"), bits(instruction, "op3")).named("opcode"));
    for (const entry of INSTRUCTIONS) {
      table.is(pattern(opcodePattern(entry)), () => {
        for (const [key, value] of Object.entries(controlOf(entry.behaviour))) {
          if (value !== usual[key]) (row[key as keyof Control] as Value).set(value);
        }
      });
    }
    table.otherwise(() => row.needs.set("unimplemented"));

    control.set(row);
    const steers = bits(instruction, "rd").is(...STEERING);
    when(all(row.state.is("ancillary"), row.late.not(), steers), () => control.serialises.set(1));
  }
}

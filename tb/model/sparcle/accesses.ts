/** The reference model's loads and stores. */

import { ASI, FIRST_USER_ASI } from "../../../hdl/defs/asi.js";
import { CCC } from "../../../hdl/defs/control-registers.js";
import { TRAP, TRAP_RANGE } from "../../../hdl/defs/traps.js";
import { field } from "../../../hdl/sparcle/isa/encoding.js";
import type { Instruction } from "../../../hdl/sparcle/isa/instructions.js";
import type { Access, Memory } from "./memory.js";
import { raise, type State } from "./state.js";

/** Takes the future trap of the first operand register that holds a placeholder, if one does. */
export function trapOnPlaceholder(state: State, word: number, usesRs2 = true): void {
  if (!state.enabled("futureVectors")) return;
  const sources = [field(word, "rs1")];
  if (usesRs2 && !field(word, "i")) sources.push(field(word, "rs2"));
  const holder = sources.find((source) => state.current.get(source) & 1);
  if (holder !== undefined) raise(TRAP_RANGE.future.base + holder);
}

function addressSpace(state: State, { name, behaviour }: Instruction, word: number): number {
  if (behaviour.space === "implied") return behaviour.asi;
  if (behaviour.space === "data") return state.supervisor ? ASI.supervisorData : ASI.userData;
  const asi = field(word, "asi");
  const open =
    (state.enabled("opcodes") && asi >= FIRST_USER_ASI) ||
    (name === "casa" && asi === ASI.userData);
  if (!state.supervisor && (field(word, "i") || !open)) raise(TRAP.privilegedInstruction);
  if (field(word, "i")) raise(TRAP.illegalInstruction);
  return asi;
}

function maySwitch(state: State): boolean {
  if (!state.trapsEnabled) return false;
  if (state.enabled("hardwareSwitch")) return state.ready(1) !== state.context;
  return state.enabled("trapSwitch");
}

/** Performs a load or store whose second operand is `b`. */
export function performAccess(
  state: State,
  memory: Memory,
  instruction: Instruction,
  word: number,
  b: number,
): void {
  const { name, behaviour } = instruction;
  const { current, context, supervisor } = state;
  const rd = field(word, "rd");
  const bytes = { byte: 1, half: 2, word: 4, double: 8 }[behaviour.size];
  const asi = addressSpace(state, instruction, word);
  if (bytes === 8 && rd % 2 === 1) raise(TRAP.illegalInstruction);
  const address = (current.get(field(word, "rs1")) + (name === "casa" ? 0 : b)) >>> 0;
  if (address % bytes !== 0) {
    trapOnPlaceholder(state, word, name !== "casa");
    raise(TRAP.misalignedAddress);
  }

  const stored = (bytes === 8 ? [rd, rd + 1] : [rd]).map((index) => current.get(index));
  let update: Access["update"];
  if (name === "casa") update = (old) => (old[0] === b ? stored : old);
  else if (name.startsWith("ldstub")) update = () => [0xff];
  else if (!name.startsWith("ld")) update = () => stored;

  const request = { address, bytes, asi, context, supervisor, update };
  const { old, full } = memory.access({ ...request, maySwitch: maySwitch(state) });
  if (full !== undefined) current.conditions = (current.conditions & ~CCC.full) | Number(full);
  if (name.startsWith("st")) return;
  const spare = /^lds[bh]/.test(name) ? 32 - 8 * bytes : 0;
  old.forEach((value, index) => {
    current.set(rd + index, (value << spare) >> spare);
  });
}

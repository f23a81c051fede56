/** MULScc: one step of a multiplication by shifting and adding. It answers at once. */

import { ExecutionUnit } from "../../defs/execution-unit.js";
import { Bool, cat, mux } from "../../lang/index.js";
import { addWords } from "../alu.js";

export class MultiplyStep extends ExecutionUnit {
  protected build(): void {
    const { operands, y, flags } = this.port.operation.request.payload;
    const { a, b } = operands;
    const partial = cat(flags.negative.xor(flags.overflow), a.slice(31, 1));
    const { sum, overflow, carry } = addWords(partial, mux(y.bit(0), b, 0), Bool.of(0));
    this.answer({ result: sum, y: cat(a.bit(0), y.slice(31, 1)), overflow, carry });
  }
}

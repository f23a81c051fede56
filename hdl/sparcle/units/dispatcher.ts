/**
 * Holds the execution units behind one port, and gives each the instructions whose rows name it.
 * It adds no cycle: the unit is chosen from the preview, and is ready when the request comes.
 */

import { checkExecutionUnitPort, ExecutionUnitPort } from "../../defs/execution-unit.js";
import { fromBools, instance, Module, UInt, when } from "../../lang/index.js";
import { chooseOneHot } from "../../lib/index.js";
import { isOneOf } from "../decoder.js";
import type { Repertoire } from "./index.js";

/** Each unit's rows. A row without a unit, or a unit without rows, is a mistake. */
function rowsByUnit({ instructions, units }: Repertoire): Repertoire["instructions"][] {
  for (const { name, unit } of instructions) {
    if (unit !== undefined && !Object.hasOwn(units, unit)) {
      throw new Error(`The instruction ${name} needs the unit "${unit}", which is missing`);
    }
  }
  return Object.keys(units).map((name) => {
    const rows = instructions.filter(({ unit }) => unit === name);
    if (rows.length === 0) throw new Error(`No instruction names the unit "${name}"`);
    return rows;
  });
}

export class UnitDispatcher extends Module<Repertoire> {
  readonly port = this.input(ExecutionUnitPort);

  private readonly ports = Object.entries(this.params.units).map(
    ([name, Unit]) => instance(Unit, undefined, name).port,
  );
  /** The unit of the instruction in the memory stage, one-hot. */
  private readonly selected = this.reg(UInt(this.ports.length), 0);

  protected build(): void {
    const { request, response } = this.port.operation;
    const upcoming = this.preview();
    when(request.valid.implies(response.done), () => this.selected.set(upcoming));
    this.operate();
    checkExecutionUnitPort(this.port);
  }

  /** Gives the unit of the instruction in the execute stage, one-hot. */
  private preview(): UInt {
    const { operands, trap } = this.port.preview;
    const takes = rowsByUnit(this.params).map((rows) => isOneOf(operands.instruction, rows));
    const upcoming = fromBools(takes).named("upcoming");
    const traps = this.ports.map(({ preview }) => preview.trap);
    for (const { preview } of this.ports) preview.operands.set(operands);
    trap.valid.set(upcoming.and(fromBools(traps.map(({ valid }) => valid))).orReduce());
    trap.payload.set(chooseOneHot(upcoming, traps).payload);
    return upcoming;
  }

  private operate(): void {
    const { selected } = this;
    const { request, response } = this.port.operation;
    this.ports.forEach(({ operation }, i) =>
      operation.request.set(request.with({ valid: request.valid.and(selected.bit(i)) })),
    );
    const responses = this.ports.map(({ operation }) => operation.response);
    response.set(chooseOneHot(selected, responses));
  }
}

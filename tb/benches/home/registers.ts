/** LimitLESS's registers, between a scripted processor and engine. */

import { DirectoryRegisters } from "../../../hdl/cmmu/directory/directory-registers.js";
import { MAX_NODES, sliceBase, WORD_BYTES } from "../../../hdl/defs/address-map.js";
import {
  DIRECTORY_ACTIONS,
  DIRECTORY_MODES,
  DIRECTORY_STATES,
  DIRECTORY_TRAP_KINDS,
  MAX_POINTERS,
  RLDIR_FIELDS,
  WUDIR_FIELDS,
} from "../../../hdl/defs/directory.js";
import { AddressSpace } from "../../../hdl/defs/address-space.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { NODE_REGISTERS } from "../../../hdl/defs/registers.js";
import { INTERRUPT_LEVEL, TRAP } from "../../../hdl/defs/traps.js";
import { instance } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { type BusAccess, BusMaster, type BusOutcome } from "../bus-master.js";
import { packed, upTo } from "../words.js";

const QUEUED_TRAPS = 8;
const NAMES = [
  "directoryTrap",
  "directoryTrapNode",
  "directoryLaunch",
  "directoryMask",
  "directoryPointer",
  "directory",
] as const;

class Rig {
  readonly unit: DirectoryRegisters;
  readonly master: BusMaster;
  readonly node: number;

  constructor(
    readonly t: Thread,
    readonly machine: MachineParameters,
  ) {
    this.unit = instance(DirectoryRegisters, machine, "registers");
    this.master = new BusMaster(this.unit.bus);
    this.node = machine.nodes - 1;
    t.set(this.unit.node, this.node);
  }

  access(name: (typeof NAMES)[number], access?: BusAccess, outcome?: BusOutcome, t = this.t): void {
    this.master.access(t, NODE_REGISTERS[name], access, outcome);
  }

  randomLine(): [line: number, address: number] {
    const space = new AddressSpace(this.machine);
    const line = this.t.random.below(space.sharedLines);
    return [line, sliceBase(this.node) + line * space.line.bytes];
  }

  /** Nothing that is refused may take a trap, give a command or change the mask. */
  trespass(): void {
    for (const name of NAMES) this.master.trespass(this.t, NODE_REGISTERS[name]);
    this.t.expect(this.unit.engine.command.valid, false);
  }
}

function traps(rig: Rig): void {
  const { t, unit } = rig;
  const { trap, trapRoom, lastTrapRoom } = unit.engine;
  const expectRaised = (raised: boolean): void =>
    t.expect(unit.bus.interrupts, Number(raised) << INTERRUPT_LEVEL.directory);
  const queued = upTo(QUEUED_TRAPS).map((i) => {
    const [line, address] = rig.randomLine();
    const [kind, node] = [1 + (i % 4), t.random.below(rig.machine.nodes)];
    t.expect(trapRoom, i < QUEUED_TRAPS - 1);
    t.expect(lastTrapRoom, true);
    expectRaised(i > 0);
    t.send(trap, [{ kind: DIRECTORY_TRAP_KINDS[kind], node, line }]);
    t.tick();
    return [address + kind, node];
  });
  t.expect(lastTrapRoom, false);
  rig.trespass();
  for (const masked of [1, 0]) {
    rig.access("directoryMask", {}, { data: 1 - masked });
    rig.access("directoryMask", { data: masked });
    expectRaised(masked === 0);
  }
  for (const [word, node] of [...queued, [0, queued[QUEUED_TRAPS - 1][1]]]) {
    rig.access("directoryTrap", {}, { data: word });
    rig.access("directoryTrapNode", {}, { data: node });
  }
  expectRaised(false);
}

/** `rldir` waits for its entry, and locks the line until the next command is done. */
function inspect(rig: Rig, line: number, address: number): void {
  const { t, machine } = rig;
  const { command, entry, lock } = rig.unit.engine;
  const { random } = t;
  const nodes = upTo(machine.directory.pointers).map(() => random.below(machine.nodes));
  const [state, mode, owner, local] = [
    DIRECTORY_STATES.length,
    DIRECTORY_MODES.length,
    machine.nodes,
    2,
  ].map((count) => random.below(count));
  const pointers = random.below(nodes.length + 1);
  const data = packed(RLDIR_FIELDS, { pointers, local, mode, state, owner });
  t.parallel(
    (processor) => rig.access("directory", { offset: address }, { data, held: 3 }, processor),
    (engine) => {
      engine.tick(2);
      engine.set(entry, {
        meta: { state: DIRECTORY_STATES[state], mode, node: owner },
        pointers: { local: local === 1, count: pointers, nodes },
      });
      engine.receive(command, [{ kind: "inspect", line, setMode: false }], { timeout: 1 });
      engine.set(
        entry.pointers.nodes,
        nodes.map((node) => machine.nodes - 1 - node),
      );
    },
  );
  t.expect(lock, { valid: true, payload: line });
  for (const i of upTo(MAX_POINTERS)) {
    rig.access("directoryPointer", { offset: WORD_BYTES * i }, { data: nodes.at(i) ?? 0 });
  }
}

/** Each command waits for the one before. */
function commands(rig: Rig): void {
  const { t, machine } = rig;
  const { command, lock } = rig.unit.engine;
  DIRECTORY_ACTIONS.forEach((kind, action) => {
    const [line, address] = rig.randomLine();
    const [mode, node, acks, sharer] = [
      DIRECTORY_MODES.length,
      machine.nodes,
      machine.nodes,
      machine.nodes,
    ].map((count) => t.random.below(count));
    const data = packed(WUDIR_FIELDS, { action, mode, setMode: action % 2, node, acks });
    const given = {
      kind,
      line,
      node,
      acks,
      setMode: action % 2 === 1,
      mode: DIRECTORY_MODES[mode],
    };
    if (action < 3) inspect(rig, line, address);
    t.parallel(
      (processor) => {
        rig.access("directory", { offset: address, data }, {}, processor);
        rig.access("directoryLaunch", { data: sharer }, { held: 2 }, processor);
        rig.access("directory", { offset: address, data }, { held: 2 }, processor);
      },
      (engine) => {
        for (const expected of [
          given,
          { kind: "launch", line, node: sharer, setMode: false } as const,
          given,
        ]) {
          engine.tick(2);
          engine.receive(command, [expected], { timeout: 1 });
        }
      },
    );
    t.expect(lock.valid, false);
  });
}

/** Only a line of this home has an entry, and only five actions exist. */
function strays(rig: Rig): void {
  const { nodes, memory } = rig.machine;
  const here = sliceBase(rig.node);
  const elsewhere = [0, here + memory.sharedKiB * 1024, sliceBase(rig.node ^ 1)];
  if (nodes < MAX_NODES) elsewhere.push(sliceBase(rig.node + MAX_NODES / 2) % 2 ** 32);
  for (const offset of elsewhere) {
    for (const data of [undefined, 0])
      rig.access("directory", { offset, data }, { trap: TRAP.dataAccess });
  }
  rig.access(
    "directory",
    { offset: here, data: DIRECTORY_ACTIONS.length },
    { trap: TRAP.dataAccess },
  );
  rig.t.expect(rig.unit.engine.command.valid, false);
}

export function softwareRegisters(t: Thread, machine: MachineParameters): void {
  const rig = new Rig(t, machine);
  t.expect(rig.unit.engine.lock.valid, false);
  for (const test of [traps, commands, strays]) test(rig);
}

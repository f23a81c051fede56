/** LimitLESS's software interface: the trap queue, `rldir`, `wudir` and the launch port. */

import { DeviceBus } from "../../defs/device-bus.js";
import {
  DIRECTORY_ACTIONS,
  MAX_POINTERS,
  RLDIR_FIELDS,
  WUDIR_FIELDS,
} from "../../defs/directory.js";
import { Word } from "../../defs/processor-ports.js";
import { type Register, serveRegisters, stored } from "../../defs/register-decoder.js";
import { NODE_REGISTERS } from "../../defs/registers.js";
import { INTERRUPT_LEVEL, TRAP } from "../../defs/traps.js";
import { Bool, choose, indexWidth, Module, typeOf, UInt, when } from "../../lang/index.js";
import type { Like } from "../../lang/index.js";
import { gate, Queue } from "../../lib/index.js";
import { PackedWord } from "../../lib/packed-word.js";
import { Geometry } from "../geometry.js";
import { DirectoryMode, type HomeParameters } from "./sharer-store.js";
import { Command, CommandKind, SoftwarePort, Trap } from "./software-port.js";

const TRAP_QUEUE_DEPTH = 8;

export const RldirWord = PackedWord(RLDIR_FIELDS);
export const WudirWord = PackedWord(WUDIR_FIELDS);

/** `wudir` and a launch end at once if the last command is done. `rldir` waits for its entry. */
export class DirectoryRegisters extends Module<HomeParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(this.geometry.NodeId);
  readonly bus = this.input(DeviceBus);
  readonly engine = this.output(SoftwarePort(this.params));

  private readonly traps = this.instance(Queue<Trap>, {
    type: Trap(this.params),
    depth: TRAP_QUEUE_DEPTH,
  });
  private readonly trapNode = this.reg(this.geometry.NodeId, 0);
  private readonly masked = this.reg(UInt(1), 0);
  private readonly commanding = this.reg(Bool, 0);
  private readonly command = this.reg(Command(this.params), Command(this.params).zero);
  private readonly locked = this.reg(Bool, 0);
  private readonly entry = this.reg(typeOf(this.engine.entry), typeOf(this.engine.entry).zero);
  /** The `rldir` that is being held has its entry. */
  private readonly inspected = this.reg(Bool, 0);

  protected build(): void {
    this.talkToEngine();
    this.serveSoftware();
  }

  private talkToEngine(): void {
    const { engine, traps, command } = this;
    traps.enqueue.valid.set(engine.trap.valid);
    traps.enqueue.payload.set(engine.trap.payload);
    traps.dequeue.ready.set(0);
    engine.trapRoom.set(traps.count.lt(TRAP_QUEUE_DEPTH - 1));
    engine.lastTrapRoom.set(traps.enqueue.ready);

    engine.command.valid.set(this.commanding);
    engine.command.payload.set(command);
    engine.lock.set({ valid: this.locked, payload: command.line });
    const inspecting = command.kind.eq("inspect");
    this.inspected.set(engine.command.fire.and(inspecting));
    when(engine.command.fire, () => {
      this.commanding.set(0);
      this.locked.set(inspecting);
    });
    when(this.commanding.and(inspecting), () => this.entry.set(engine.entry));
  }

  private issue(command: Like<Command>): void {
    when(this.commanding.not(), () => {
      this.commanding.set(1);
      this.command.set(command);
    });
  }

  private serveSoftware(): void {
    const { dequeue } = this.traps;
    const { NodeId } = this.geometry;
    const { nodes } = this.entry.pointers;
    const pointers = Array.from(
      { length: MAX_POINTERS },
      (_, i) => nodes.items.at(i) ?? NodeId.zero,
    );
    const pointerNumber = this.bus.request.payload.address
      .shr(2)
      .truncate(indexWidth(MAX_POINTERS));
    const { kind, node, line } = dequeue.payload;
    const trap = this.geometry.byteAddress(this.node, line).or(kind.asUInt().extend(Word.width));
    serveRegisters(
      this.bus,
      NODE_REGISTERS,
      {
        directoryTrap: {
          value: gate(trap, dequeue.valid),
          onRead: () => {
            dequeue.ready.set(1);
            when(dequeue.valid, () => this.trapNode.set(node));
          },
        },
        directoryTrapNode: { value: this.trapNode },
        directoryLaunch: {
          onWrite: (data, access) => {
            access.waitFor(this.commanding.not());
            this.issue(
              this.command.with({ kind: "launch", node: data.truncate(NodeId.width), setMode: 0 }),
            );
          },
        },
        directoryMask: stored(this.masked),
        directoryPointer: { value: choose(pointerNumber, pointers) },
        directory: this.entryRegister(),
      },
      [[INTERRUPT_LEVEL.directory, dequeue.valid.and(this.masked.eq(0))]],
    );
  }

  /** A load is `rldir`, and a store is `wudir`. */
  private entryRegister(): Register {
    const { geometry } = this;
    const { address, data } = this.bus.request.payload;
    const { home, line } = geometry.sharedAddress(address);
    const word = WudirWord.fromBits(data.truncate(WudirWord.width));
    const command = Command(this.params).of({
      kind: CommandKind.fromBits(word.action),
      line,
      node: word.node.truncate(geometry.NodeId.width),
      acks: word.acks.truncate(geometry.NodeCount.width),
      setMode: word.setMode.bit(0),
      mode: DirectoryMode.fromBits(word.mode),
    });
    const here = geometry.isInSharedMemory(address).and(home.eq(this.node));
    return {
      value: this.entryWord(),
      onRead: (access) =>
        when(here, () => {
          access.waitFor(this.inspected);
          when(this.inspected.not(), () =>
            this.issue(command.with({ kind: "inspect", setMode: 0 })),
          );
        }).otherwise(() => access.fault(TRAP.dataAccess)),
      onWrite: (_, access) =>
        when(here.and(word.action.lt(DIRECTORY_ACTIONS.length)), () => {
          access.waitFor(this.commanding.not());
          this.issue(command);
        }).otherwise(() => access.fault(TRAP.dataAccess)),
    };
  }

  private entryWord(): UInt {
    const { meta, pointers } = this.entry;
    return RldirWord.of({
      pointers: pointers.count.extend(RLDIR_FIELDS.pointers),
      local: pointers.local.asUInt(),
      mode: meta.mode,
      state: meta.state.asUInt(),
      owner: meta.node.extend(RLDIR_FIELDS.owner),
    }).asUInt();
  }
}

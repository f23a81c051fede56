/** LimitLESS's software interface: the trap queue, `rldir`, `wudir` and the launch port. */

import { ASI } from "../../defs/asi.js";
import {
  DIRECTORY_ACTIONS,
  MAX_POINTERS,
  RLDIR_FIELDS,
  WUDIR_FIELDS,
} from "../../defs/directory.js";
import type { MachineParameters } from "../../defs/parameters.js";
import { DataRequest } from "../../defs/processor-ports.js";
import {
  all,
  Bool,
  choose,
  indexWidth,
  Module,
  typeOf,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import type { Like } from "../../lang/index.js";
import { Queue } from "../../lib/index.js";
import { PackedWord } from "../../lib/packed-word.js";
import { Geometry } from "../geometry.js";
import { RegisterBus, RegisterReply } from "../register-bus.js";
import { DirectoryMode } from "./sharer-store.js";
import { Command, CommandKind, SoftwarePort, Trap } from "./software-port.js";

const TRAP_QUEUE_DEPTH = 8;

export const RldirWord = PackedWord(RLDIR_FIELDS);
export const WudirWord = PackedWord(WUDIR_FIELDS);

/** `wudir` and a launch end at once if the last command is done. `rldir` waits for its entry. */
export class DirectoryRegisters extends Module<MachineParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(this.geometry.NodeId);
  readonly request = this.input(Valid(DataRequest));
  readonly reply = this.output(RegisterReply);
  readonly engine = this.output(SoftwarePort(this.params));
  readonly interrupt = this.output(Bool).named("interruptRequest");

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
    const bus = new RegisterBus(this.request, this.reply);
    this.registers(bus);
    this.entryAccess(bus);
  }

  private talkToEngine(): void {
    const { engine, traps, command } = this;
    traps.enqueue.valid.set(engine.trap.valid);
    traps.enqueue.payload.set(engine.trap.payload);
    traps.dequeue.ready.set(0);
    engine.trapRoom.set(traps.count.lt(TRAP_QUEUE_DEPTH - 1));
    engine.lastTrapRoom.set(traps.enqueue.ready);
    this.interrupt.set(traps.dequeue.valid.and(this.masked.eq(0)));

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

  private registers(bus: RegisterBus): void {
    const { dequeue } = this.traps;
    const { NodeId } = this.geometry;
    const { nodes } = this.entry.pointers;
    const pointers = Array.from(
      { length: MAX_POINTERS },
      (_, i) => nodes.items.at(i) ?? NodeId.zero,
    );
    const pointerNumber = this.request.payload.address.shr(2).truncate(indexWidth(MAX_POINTERS));
    bus.decode({
      directoryTrap: {
        read: () => {
          const { kind, node, line } = dequeue.payload;
          const word = this.geometry.byteAddress(this.node, line).or(kind.asUInt().extend(32));
          bus.answer();
          bus.show(word, dequeue.valid);
          dequeue.ready.set(1);
          when(dequeue.valid, () => this.trapNode.set(node));
        },
      },
      directoryTrapNode: { read: () => bus.answer(this.trapNode) },
      directoryLaunch: {
        write: (data) => {
          bus.answer(0, this.commanding.not());
          this.issue(
            this.command.with({ kind: "launch", node: data.truncate(NodeId.width), setMode: 0 }),
          );
        },
      },
      directoryMask: bus.stored(this.masked),
      directoryPointer: bus.constant(choose(pointerNumber, pointers)),
    });
  }

  private entryAccess(bus: RegisterBus): void {
    const { geometry, request } = this;
    const { address, asi, operation, size, data } = request.payload;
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
    when(all(request.valid, asi.eq(ASI.directory), size.eq("word"), here), () => {
      bus.serveLoad(asi.eq(ASI.directory), operation.eq("load"), () => {
        bus.answer(this.entryWord(), this.inspected);
        when(this.inspected.not(), () => this.issue(command.with({ kind: "inspect", setMode: 0 })));
      });
      when(operation.eq("store").and(word.action.lt(DIRECTORY_ACTIONS.length)), () => {
        bus.answer(0, this.commanding.not());
        this.issue(command);
      });
    });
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

/** Carries out the host's commands, by giving orders to every node's agent. */

import { HOME_SHIFT, WORD_BYTES } from "../defs/address-map.js";
import { AddressSpace } from "../defs/address-space.js";
import { HostAnswer, HostCommand } from "../defs/host-commands.js";
import { type Needs, networkSlowness } from "../defs/parameters.js";
import { COUNTER_NAMES } from "../defs/registers.js";
import {
  all,
  Bool,
  cat,
  countWidth,
  Enum,
  indexWidth,
  Module,
  mux,
  stateMachine,
  Stream,
  switchOn,
  UInt,
  Valid,
  when,
} from "../lang/index.js";
import { AgentReply } from "./host-agent.js";

const Step = Enum("ControlStep", ["idle", "preparing", "ordering", "settling", "answering"]);

export interface HostControlParameters extends Needs<
  "nodes" | "memory" | "cache.lineBytes" | "network.hopCycles"
> {
  readonly directoryRows: number;
}

/** Far longer than a line takes to go from a cache to its home on a quiet network. */
function patience(machine: HostControlParameters): number {
  return (256 + 8 * machine.nodes) * networkSlowness(machine) + 8 * machine.memory.latency;
}

/**
 * A command is taken in the cycle that has its answer. A shared word is read twice: the first time
 * sends home any newer copy, and the second finds it there.
 */
export class HostControl extends Module<HostControlParameters> {
  private readonly space = new AddressSpace(this.params);
  private readonly lines = Math.max(
    this.space.privateLines,
    this.space.sharedLines,
    this.params.directoryRows,
  );

  readonly command = this.input(Stream(HostCommand));
  readonly answer = this.output(HostAnswer);
  /** The run has ended, so the nodes are halted. */
  readonly over = this.input(Bool);
  /** From `clear` until `start`. */
  readonly loading = this.output(Bool);
  /** Resets the nodes. */
  readonly restart = this.output(Bool);
  readonly order = this.output(Valid(HostCommand));
  /** Done when every node is. */
  readonly replies = this.input(AgentReply);

  private readonly step = this.reg(Step, "idle");
  private readonly current = this.reg(HostCommand, HostCommand.zero);
  private readonly result = this.reg(HostAnswer, HostAnswer.zero);
  private readonly isLoading = this.reg(Bool, 0);
  private readonly restarting = this.reg(Bool, 0);
  private readonly readsAgain = this.reg(Bool, 0);
  private readonly cyclesLeft = this.reg(UInt(countWidth(patience(this.params))), 0);

  protected build(): void {
    const { step, cyclesLeft } = this;
    this.command.ready.set(step.eq("answering"));
    this.answer.set(this.result);
    this.loading.set(this.isLoading);
    this.restart.set(this.restarting);
    this.order.set({ valid: step.eq("ordering"), payload: this.current });

    this.restarting.set(0);
    when(cyclesLeft.ne(0), () => cyclesLeft.set(cyclesLeft.sub(1)));
    stateMachine(step, {
      idle: () => when(this.command.valid, () => this.begin()),
      preparing: () => this.waitIn("ordering"),
      ordering: () =>
        when(this.replies.done, () => this.goOn()).elseWhen(cyclesLeft.eq(0), () => {
          this.result.outcome.set("blocked");
          step.set("answering");
        }),
      settling: () => when(cyclesLeft.eq(0), () => step.set("preparing")),
      answering: () => step.set("idle"),
    });
  }

  private waitIn(step: "ordering" | "settling"): void {
    this.step.set(step);
    this.cyclesLeft.set(patience(this.params));
  }

  private begin(): void {
    const { space, current, isLoading, step } = this;
    const { payload } = this.command;
    const { operation, address, node } = payload;
    const shared = space.isShared(address).named("shared");
    const everyNode = all(payload.everyNode, operation.eq("write"), shared.not());
    const hasNode = everyNode.or(node.le(this.params.nodes - 1)).named("hasNode");
    const inMemory = space
      .isInSharedMemory(address)
      .or(hasNode.and(space.isInPrivateMemory(address)));
    const isCounter = hasNode.and(address.lt(WORD_BYTES * COUNTER_NAMES.length));
    const halted = isLoading.or(this.over);
    const proceed = (exists: Bool, timely: Bool): void => {
      when(exists.and(address.and(WORD_BYTES - 1).eq(0)).not(), () =>
        this.result.outcome.set("invalid"),
      )
        .elseWhen(timely.not(), () => this.result.outcome.set("untimely"))
        .otherwise(() => step.set("preparing"));
    };

    const home = address.shr(HOME_SHIFT).truncate(node.width);
    current.set(payload.with({ everyNode, node: mux(shared, home, node) }));
    this.readsAgain.set(shared.and(operation.eq("read")));
    this.result.set({ outcome: "done", data: 0 });
    step.set("answering");
    switchOn(operation)
      .is("clear", () => {
        current.set(HostCommand.zero.with({ operation: "clear" }));
        isLoading.set(1);
        this.restarting.set(1);
        step.set("preparing");
      })
      .is("start", () => {
        isLoading.set(0);
        this.restarting.set(isLoading);
      })
      .is("write", () => proceed(inMemory, isLoading))
      .is("read", () => proceed(inMemory, halted))
      .is("count", () => proceed(isCounter, halted))
      .otherwise(() => this.result.outcome.set("invalid"));
  }

  private goOn(): void {
    const { operation, address } = this.current;
    const { shift } = this.space.line;
    const line = address.shr(shift).truncate(indexWidth(this.lines));
    when(operation.eq("clear").and(line.ne(this.lines - 1)), () => {
      address.set(cat(line.add(1), UInt(shift).zero).extend(address.width));
      this.step.set("preparing");
    })
      .elseWhen(this.readsAgain, () => {
        this.readsAgain.set(0);
        this.waitIn("settling");
      })
      .otherwise(() => {
        this.result.data.set(this.replies.data);
        this.step.set("answering");
      });
  }
}

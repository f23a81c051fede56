/** Answers the host's requests, one at a time. */

import { WORD_BYTES } from "../../defs/address-map.js";
import { HostAnswer, HostCommand, HostOperation } from "../../defs/host-commands.js";
import { NodeNumber } from "../../defs/host.js";
import {
  CYCLE_LIMIT_BITS,
  EVERY_NODE,
  HEADER_BYTES,
  REPLY_OUTCOMES,
  RequestHeader,
  REQUESTS,
  UNANSWERED,
} from "../../defs/serial.js";
import type { RequestName } from "../../defs/serial.js";
import {
  any,
  Bool,
  cat,
  countWidth,
  Enum,
  Module,
  mux,
  stateMachine,
  Stream,
  switchOn,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import { EventLog, LogPosition } from "./event-log.js";
import { Byte, PacketByte, PacketLength } from "./packets.js";
import { RomPlayer } from "./rom-player.js";

export interface RequestServerParameters {
  /** The reply to `describe`. */
  readonly description: readonly number[];
  readonly hasBootProgram: boolean;
}

const Step = Enum("ServerStep", [
  "header",
  "sequence",
  "dispatch",
  "nextWord",
  "wordIn",
  "command",
  "wordOut",
  "description",
  "events",
  "outcome",
]);

const Outcome = Enum("ReplyOutcome", REPLY_OUTCOMES);

/** A reply is made as it is sent, so its outcome comes last. */
export class RequestServer extends Module<RequestServerParameters> {
  readonly request = this.input(Stream(Byte));
  readonly remaining = this.input(PacketLength);
  readonly discard = this.output(Bool);
  readonly reply = this.output(Stream(PacketByte));
  readonly command = this.output(Stream(HostCommand));
  readonly answer = this.input(HostAnswer);
  readonly events = this.input(Stream(Byte));
  /** The machine has been told to end its run. */
  readonly stopping = this.input(Bool);
  /** Strobes. `start` has the run's limit. */
  readonly cleared = this.output(Bool);
  readonly start = this.output(Valid(UInt(CYCLE_LIMIT_BITS)));
  readonly stop = this.output(Bool);
  readonly boot = this.output(Bool);

  private readonly log = this.instance(EventLog);
  private readonly description = this.instance(RomPlayer, { bytes: this.params.description });
  private readonly step = this.reg(Step, "header");
  private readonly header = this.reg(RequestHeader, RequestHeader.zero);
  private readonly word = this.reg(UInt(32), 0);
  private readonly bytesMoved = this.reg(UInt(countWidth(HEADER_BYTES)), 0);
  private readonly outcome = this.reg(Outcome, "done");
  private readonly described = this.reg(Bool, 0);

  /** The byte that is offered for the reply has gone, or is not wanted. */
  private readonly sent = this.reply.ready.or(this.header.sequence.eq(UNANSWERED));

  protected build(): void {
    const { step, header, word, log, description, sent } = this;
    this.setDefaults();
    stateMachine(step, {
      header: () => this.takeHeader(),
      sequence: () => {
        this.offer(header.sequence);
        when(sent, () => step.set("dispatch"));
      },
      dispatch: () => this.dispatch(),
      nextWord: () =>
        when(header.words.eq(0), () => step.set("outcome"))
          .elseWhen(this.is("write"), () => step.set("wordIn"))
          .otherwise(() => step.set("command")),
      wordIn: () => {
        this.request.ready.set(1);
        word.set(cat(word.truncate(24), this.request.payload));
        this.countBytes(WORD_BYTES, () => step.set("command"));
      },
      command: () => this.commandMachine(),
      wordOut: () => {
        this.offer(word.slice(31, 24));
        when(sent, () => {
          word.set(word.shl(8));
          this.countBytes(WORD_BYTES, () => step.set("nextWord"));
        });
      },
      description: () => this.relay(description.bytes, description.finished),
      events: () => this.relay(log.replay, log.replayed),
      outcome: () => {
        this.offer(this.outcome.asUInt().extend(8));
        this.reply.payload.last.set(1);
        this.discard.set(sent);
        when(sent, () => step.set("header"));
      },
    });
  }

  private setDefaults(): void {
    const { header, log, description, command } = this;
    const { operation, node, address } = header;
    const strobes = [
      ...[this.cleared, this.start.valid, this.stop, this.boot, this.reply.valid, command.valid],
      ...[this.request.ready, this.discard, log.rewind.valid, log.replay.ready],
      ...[description.rewind, description.bytes.ready],
    ];
    for (const strobe of strobes) strobe.set(0);
    this.reply.payload.set(PacketByte.zero);
    this.start.payload.set(cat(node, address));
    command.payload.set({
      operation: HostOperation.fromBits(operation.truncate(HostOperation.width)),
      everyNode: node.eq(EVERY_NODE),
      node: node.truncate(NodeNumber.width),
      address,
      data: this.word,
    });
    log.clear.set(this.cleared);
    log.stopping.set(this.stopping);
    log.rewind.payload.set(address.truncate(LogPosition.width));
    log.events.valid.set(this.events.valid);
    log.events.payload.set(this.events.payload);
    this.events.ready.set(log.events.ready);
  }

  private is(...names: RequestName[]): Bool {
    return this.header.operation.is(...names.map((name) => REQUESTS[name]));
  }

  private offer(byte: UInt, valid = Bool.of(1)): void {
    this.reply.valid.set(valid.and(this.header.sequence.ne(UNANSWERED)));
    this.reply.payload.byte.set(byte);
  }

  private relay(bytes: Stream<UInt>, finished: Bool): void {
    this.offer(bytes.payload, bytes.valid);
    bytes.ready.set(this.sent);
    when(finished, () => this.step.set("outcome"));
  }

  private countBytes(total: number, afterLast: () => void): void {
    this.bytesMoved.set(this.bytesMoved.add(1));
    when(this.bytesMoved.eq(total - 1), () => {
      this.bytesMoved.set(0);
      afterLast();
    });
  }

  /** A packet's bytes come without gaps, so a gap ends one that is too short to be a request. */
  private takeHeader(): void {
    const { request, header } = this;
    request.ready.set(1);
    this.outcome.set("done");
    when(request.valid, () => {
      const bits = cat(header.asUInt(), request.payload).truncate(RequestHeader.width);
      header.set(RequestHeader.fromBits(bits));
      this.countBytes(HEADER_BYTES, () => this.step.set("sequence"));
    }).elseWhen(this.bytesMoved.ne(0), () => {
      this.discard.set(1);
      this.bytesMoved.set(0);
    });
  }

  private dispatch(): void {
    const { header, step, outcome } = this;
    const dataBytes = mux(this.is("write"), cat(header.words, UInt(2).zero), 0);
    const isNode = header.node.shr(NodeNumber.width).eq(0).or(header.node.eq(EVERY_NODE));
    const refuse = (): void => outcome.set("invalid");
    // The boot ROM's requests want no reply, and need no introduction.
    const inTouch = any(this.described, this.is("describe"), header.sequence.eq(UNANSWERED));
    step.set("outcome");
    when(inTouch.not(), () => outcome.set("reset"))
      .elseWhen(this.remaining.ne(dataBytes), refuse)
      .otherwise(() => {
        switchOn(header.operation)
          .is([REQUESTS.clear, REQUESTS.start], () => step.set("command"))
          .is([REQUESTS.write, REQUESTS.read, REQUESTS.count], () =>
            when(isNode, () => step.set("nextWord")).otherwise(refuse),
          )
          .is(REQUESTS.describe, () => {
            this.described.set(1);
            this.description.rewind.set(1);
            step.set("description");
          })
          .is(REQUESTS.poll, () => {
            this.log.rewind.valid.set(1);
            step.set("events");
          })
          .is(REQUESTS.stop, () => this.stop.set(1))
          .is(REQUESTS.boot, this.params.hasBootProgram ? () => this.boot.set(1) : refuse)
          .otherwise(refuse);
      });
  }

  private commandMachine(): void {
    const { command, answer, header, step } = this;
    command.valid.set(1);
    this.cleared.set(this.is("clear"));
    when(command.ready, () => {
      this.start.valid.set(this.is("start"));
      this.outcome.set(Outcome.fromBits(answer.outcome.asUInt().extend(Outcome.width)));
      this.word.set(answer.data);
      header.words.set(header.words.sub(1));
      header.address.set(header.address.add(WORD_BYTES));
      when(answer.outcome.ne("done").or(this.is("clear", "start")), () => step.set("outcome"))
        .elseWhen(this.is("write"), () => step.set("nextWord"))
        .otherwise(() => step.set("wordOut"));
    });
  }
}

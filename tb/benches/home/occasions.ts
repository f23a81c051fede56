/** Events for the home's engine. */

import { usesSoftware } from "../../../hdl/cmmu/directory/sharer-store.js";
import { Geometry } from "../../../hdl/cmmu/geometry.js";
import { HOME_TABLE } from "../../../hdl/cmmu/protocol/home-table.js";
import { Age, RESERVING_AGE } from "../../../hdl/cmmu/protocol/packets.js";
import { DIRECTORY_MODES, type DirectoryState } from "../../../hdl/defs/directory.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import type { Random } from "../../lang/index.js";
import { upTo } from "../words.js";
import { type Input, type Occasion, tryEffects } from "./model.js";

type Row = (typeof HOME_TABLE.rows)[number];
type Cause = Partial<Occasion> & { readonly input: Input; readonly locked?: boolean };

const REQUESTS = ["read", "write"] as const;
const SPARSE_STATES: readonly DirectoryState[] = ["expelling", "evicting"];
const COMMANDS = {
  keep: "keep",
  inspect: "keep",
  forget: "forget",
  resumeRead: "read",
  resumeWrite: "write",
  collect: "collect",
  launch: "launch",
} as const;
const COMMAND_KINDS = Object.keys(COMMANDS) as (keyof typeof COMMANDS)[];

export class Occasions {
  private readonly geometry: Geometry;
  private readonly software: boolean;
  private readonly sparse: boolean;

  constructor(
    private readonly machine: MachineParameters,
    private readonly random: Random,
  ) {
    this.geometry = new Geometry(machine);
    this.software = usesSoftware(machine);
    this.sparse = machine.directory.sparse.entries > 0;
  }

  /** Each row of the home table, in each of its states and for each input that this machine has. */
  everyRow(): Occasion[] {
    const states = (row: Row): readonly DirectoryState[] =>
      row.states.filter((state) => this.sparse || !SPARSE_STATES.includes(state));
    return HOME_TABLE.rows
      .flatMap((row) =>
        states(row).flatMap((state) =>
          row.inputs.flatMap((input) =>
            this.causes(input).map((cause) => this.meeting(row, state, cause)),
          ),
        ),
      )
      .filter((occasion) => tryEffects(occasion, this.machine) !== undefined);
  }

  /** Each request in each LimitLESS mode: with room to trap, with none, and in a transaction. */
  everyMode(): Occasion[] {
    const settings = [
      ["readOnly", true],
      ["readWrite", true],
      ["readOnly", false],
      ["invalidating", true],
    ] as const;
    return (this.software ? DIRECTORY_MODES : []).flatMap((mode) =>
      REQUESTS.flatMap((input) =>
        settings.map(([state, trapRoom]) => {
          const drawn = this.draw({ input, trapRoom, add: input === "read" ? "trap" : "ok" });
          return { ...drawn, meta: { ...drawn.meta, state, mode } };
        }),
      ),
    );
  }

  /** The oldest refused request holds its line, from `RESERVING_AGE` on, until it is served. */
  reservations(): Occasion[] {
    const { nodes } = this.machine;
    const oldest = 2 ** Age.width - 1;
    const request = (
      node: number,
      age: number,
      busy: boolean,
      standing?: Occasion["standing"],
      line = 0,
    ): Occasion => ({
      ...this.draw({ input: "read" }),
      ...{
        source: "cache",
        input: "read",
        command: undefined,
        node,
        line,
        entryLine: line,
        age,
        standing,
      },
      meta: { state: busy ? "readTransaction" : "readOnly", mode: "normal", node: 0, acks: 1 },
      ...{
        placement: "found",
        add: "ok",
        lock: { valid: false, payload: line },
        trapRoom: false,
        lastTrapRoom: this.software,
      },
    });
    if (nodes === 1) return [request(0, oldest, true)];
    const [a, b] = [0, nodes - 1];
    const { entries, ways } = this.machine.directory.sparse;
    const overflowing = { add: this.software ? "trap" : "ok" } as const;
    return [
      request(a, RESERVING_AGE - 1, true),
      request(b, 0, false),
      request(a, RESERVING_AGE, true),
      request(b, RESERVING_AGE, false, "excluded"),
      request(b, 0, false, this.sparse && entries === ways ? "excluded" : undefined, 1),
      request(b, 0, false, "excluded"),
      request(b, RESERVING_AGE + 1, false, "excluded"),
      request(a, 0, false, "excluded"),
      request(b, oldest, true, "favoured"),
      { ...request(b, oldest, false, "favoured"), ...overflowing },
      { ...request(a, 0, false), ...overflowing },
    ];
  }

  /** The ways in which an input reaches the home table. A drain's end follows its start. */
  private causes(input: Input): Cause[] {
    const { random, software, sparse } = this;
    const request = { input: random.pick(REQUESTS) };
    const commands = (software ? COMMAND_KINDS : []).filter((kind) => COMMANDS[kind] === input);
    const commanded = commands.map((kind): Cause => {
      const acks = random.between(1, this.machine.nodes);
      const command = {
        kind,
        acks,
        setMode: random.chance(0.5),
        mode: random.pick(DIRECTORY_MODES),
      };
      return { input, source: "software", command, returned: -acks };
    });
    if (input === "ack" || input === "update") return [{ input, source: "return", returned: 1 }];
    if (input === "read") return [{ input }, ...commanded];
    if (input === "write")
      return [{ input, promptReturns: true }, { input, promptReturns: false }, ...commanded];
    if (input === "evict" && sparse) {
      return [true, false].map((promptReturns) => ({
        ...request,
        placement: "evict",
        promptReturns,
      }));
    }
    if (input === "refused" && sparse) return [{ ...request, placement: "full" }];
    if (input === "refused" && software) return [{ ...request, locked: true }];
    return commanded;
  }

  /** An occasion on which the row's conditions hold, as far as this machine lets them. */
  private meeting({ when = {} }: Row, state: DirectoryState, cause: Cause): Occasion {
    const drawn = this.draw(cause);
    const { node, meta, othersShare, trapRoom } = drawn;
    const stranger = (node + 1) % this.machine.nodes;
    const overflow = this.software && when.overflows === true ? "trap" : "ok";
    return {
      ...drawn,
      meta: {
        ...meta,
        state,
        node: when.fromOwner === true ? node : stranger,
        acks: when.complete === false ? 0 : 1,
      },
      add: when.displaces === true ? "displace" : overflow,
      othersShare: when.othersShare ?? othersShare,
      trapRoom: this.software && (when.trapRoom ?? trapRoom),
    };
  }

  /** What `cause` leaves open is random. It is by default a cache's request that nothing bars. */
  private draw({ locked = false, ...cause }: Cause): Occasion {
    const { random, software, geometry } = this;
    const [node, victim, owner] = upTo(3).map(() => random.below(this.machine.nodes));
    const [line, other] = upTo(2).map(() => random.below(geometry.sharedLines));
    const fromCache = cause.source === undefined;
    return {
      ...{ source: "cache", node, line, victim, placement: "found", add: "ok", returned: 0 },
      age: random.below(RESERVING_AGE),
      contents: {
        data: random.bits(geometry.line.Data.width),
        empty: random.bits(geometry.line.words),
      },
      meta: {
        state: "readOnly",
        mode: software && !fromCache ? random.pick(DIRECTORY_MODES) : "normal",
        node: owner,
        acks: 1,
      },
      entryLine: cause.placement === "evict" ? other : line,
      othersShare: random.chance(0.5),
      lock: {
        valid: locked || (software && line !== other && random.chance(0.5)),
        payload: locked ? line : other,
      },
      trapRoom: software && random.chance(0.5),
      lastTrapRoom: software && random.chance(0.8),
      promptReturns: random.chance(0.5),
      ...cause,
    };
  }
}

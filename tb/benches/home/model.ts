/** What a home should do with one event, by its tables and the manual's meaning of their words. */

import { usesSoftware } from "../../../hdl/cmmu/directory/sharer-store.js";
import { HOME_TABLE, MODE_TABLE } from "../../../hdl/cmmu/protocol/home-table.js";
import { Age, type PacketName } from "../../../hdl/cmmu/protocol/packets.js";
import { type DIRECTORY_ACTIONS, DIRECTORY_MODES } from "../../../hdl/defs/directory.js";
import type {
  DIRECTORY_TRAP_KINDS,
  DirectoryMode,
  DirectoryState,
} from "../../../hdl/defs/directory.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { countWidth } from "../../../hdl/lang/index.js";
import type { Row, Table } from "../../../hdl/lib/table.js";

export type Input = (typeof HOME_TABLE.inputs)[number];

/** An event, and all that the store and software tell the engine while it handles that. */
export interface Occasion {
  readonly source: "cache" | "return" | "drain" | "software";
  readonly input: Input;
  readonly node: number;
  readonly line: number;
  readonly age: number;
  readonly contents: { readonly data: bigint; readonly empty: bigint };
  readonly returned: number;
  readonly command?: {
    readonly kind: (typeof DIRECTORY_ACTIONS)[number] | "inspect" | "launch";
    readonly acks: number;
    readonly setMode: boolean;
    readonly mode: DirectoryMode;
  };
  readonly meta: {
    readonly state: DirectoryState;
    readonly mode: DirectoryMode;
    readonly node: number;
    readonly acks: number;
  };
  readonly placement: "found" | "evict" | "full";
  readonly entryLine: number;
  readonly add: "ok" | "displace" | "trap";
  readonly victim: number;
  readonly othersShare: boolean;
  readonly lock: { readonly valid: boolean; readonly payload: number };
  readonly trapRoom: boolean;
  readonly lastTrapRoom: boolean;
  /** What the reservation, which earlier events have made, means for this one. */
  readonly standing?: "favoured" | "excluded";
  /** Whether the returns all come before the end of a drain that it starts. */
  readonly promptReturns: boolean;
}

type Head = Readonly<{ opcode: PacketName; node: number; line: number; age?: number }>;

export interface Effects {
  readonly requester: number;
  readonly allocates: boolean;
  readonly close: {
    readonly meta: Readonly<{ state: DirectoryState; mode: number; node: number; acks: number }>;
    readonly update: "keep" | "add" | "displace" | "drain" | "expel" | "clear";
  };
  readonly grant?: Head;
  readonly invalidation?: Head;
  readonly drains?: "complete" | "incomplete";
  readonly trap?: Readonly<{
    kind: (typeof DIRECTORY_TRAP_KINDS)[number];
    node: number;
    line: number;
  }>;
}

function lookUp<S extends string, I extends string, C extends string, A extends string>(
  { rows }: Table<S, I, C, A>,
  state: S,
  input: I,
  conditions: Record<C, boolean>,
): Row<S, I, C, A> | undefined {
  return rows.find(
    (row) =>
      row.states.includes(state) &&
      row.inputs.includes(input) &&
      Object.entries(row.when ?? {}).every(([name, value]) => conditions[name as C] === value),
  );
}

function hasTrapRoom({ trapRoom, lastTrapRoom, standing }: Occasion): boolean {
  return trapRoom || (lastTrapRoom && standing === "favoured");
}

function isBarred({ standing, lock, line }: Occasion): boolean {
  return standing === "excluded" || (lock.valid && lock.payload === line);
}

/** The input that the home table sees, and the entry's mode afterwards. */
function admit(occasion: Occasion, software: boolean): [Input, DirectoryMode] {
  const { source, input, meta, command, placement } = occasion;
  if (source !== "cache") return [input, command?.setMode === true ? command.mode : meta.mode];
  if (isBarred(occasion) || placement === "full") return ["refused", meta.mode];
  if (!software) return [placement === "evict" ? "evict" : input, meta.mode];
  const mayTrap = hasTrapRoom(occasion) && ["readOnly", "readWrite"].includes(meta.state);
  const row = lookUp(MODE_TABLE, meta.mode, input === "write" ? "write" : "read", { mayTrap });
  const action = row?.actions.at(0);
  const outcomes = { refuse: "refused", trap: "trapped" } as const;
  return [action === undefined ? input : outcomes[action], row?.next ?? meta.mode];
}

/** Undefined if the event is a protocol error. */
export function tryEffects(occasion: Occasion, machine: MachineParameters): Effects | undefined {
  const { source, node, line, meta, entryLine } = occasion;
  const software = usesSoftware(machine);
  const remaining = (meta.acks - occasion.returned) & (2 ** countWidth(machine.nodes) - 1);
  const [input, mode] = admit(occasion, software);
  const row = lookUp(HOME_TABLE, meta.state, input, {
    fromOwner: node === meta.node,
    othersShare: occasion.othersShare,
    displaces: occasion.add === "displace",
    overflows: occasion.add === "trap",
    trapRoom: hasTrapRoom(occasion),
    complete: remaining === 0,
  });
  if (row === undefined) return undefined;
  const does = (...actions: (typeof row.actions)[number][]): boolean =>
    actions.some((action) => row.actions.includes(action));
  const requester = source === "cache" || source === "software" ? node : meta.node;
  const first = does("trapOverflow") && mode === "normal";
  const counted = does("countReturn", "countSent") ? remaining : meta.acks;
  const age = source === "cache" ? Math.min(occasion.age + 1, 2 ** Age.width - 1) : 1;
  const grants = [
    ["grantRead", { opcode: "readData", node: requester, line }],
    ["grantWrite", { opcode: "writeData", node: requester, line }],
    ["busy", { opcode: "busy", node: requester, line, age }],
  ] as const;
  const invalidations = [
    ["recall", { opcode: "invalidateWrite", node: meta.node, line: entryLine }],
    ["displace", { opcode: "invalidateRead", node: occasion.victim, line: entryLine }],
    ["launch", { opcode: "invalidateRead", node, line: entryLine }],
  ] as const;
  const request = occasion.input === "write" ? "write" : "read";
  const overflow = first ? "firstOverflow" : "overflow";
  const drains = occasion.promptReturns ? "complete" : "incomplete";
  return {
    requester,
    allocates: source === "cache" && !isBarred(occasion),
    close: {
      meta: {
        state: row.next ?? meta.state,
        mode: software ? DIRECTORY_MODES.indexOf(first ? "trapOnWrite" : mode) : 0,
        node: does("save") ? node : meta.node,
        acks: does("recall", "displace") ? 1 : counted,
      },
      update:
        (["add", "displace", "drain", "expel", "clear"] as const).find((each) => does(each)) ??
        "keep",
    },
    grant: grants.find(([action]) => does(action))?.[1],
    invalidation: invalidations.find(([action]) => does(action))?.[1],
    drains: does("drain", "expel") ? drains : undefined,
    trap: does("trapOverflow", "trapRequest")
      ? { kind: does("trapOverflow") ? overflow : request, node: requester, line }
      : undefined,
  };
}

export function effectsOf(occasion: Occasion, machine: MachineParameters): Effects {
  const effects = tryEffects(occasion, machine);
  if (effects !== undefined) return effects;
  throw new Error(`The home table has no row for ${occasion.input} in ${occasion.meta.state}`);
}

/** Directed cases for contexts: their state, NEXTF and PREVF, and switching on a miss. */

import { PSR } from "../../../../hdl/defs/control-registers.js";
import type { CpuParameters } from "../../../../hdl/defs/parameters.js";
import { TRAP, TRAP_RANGE } from "../../../../hdl/defs/traps.js";
import { ALARM_LEVEL } from "../../../model/sparcle/platform.js";
import { type Case, DISABLE_TRAPS, enable, ENABLE_TRAPS, park, send, store } from "./frame.js";
import { upTo } from "./frame.js";

const SWITCHES = ["hardwareSwitch", "trapSwitch"] as const;
type Switch = (typeof SWITCHES)[number];

const SEND_WAIT = `rd %wait, %g1; and %g1, 1, %g1; ${send("%g1")}`;

/**
 * Context 1 gives the processor back whenever it can, having changed the state that it has. Its
 * first load uses up any line that an earlier case left it.
 */
const PARTNER = `${DISABLE_TRAPS}; wr 1, %ctx; set REMOTE, %g6; ld [%g6], %g0; ba,a @start
  @partner: wr -1, %y; subcc %g0, 1, %g2; mov -1, %o0; stfn %g0, [%g7 + 64]
    ba @partner; ld [%g6], %g0
  @start: ${park(1, "@partner", "user")}`;

/** Sends how many switches `source` makes. */
function countSwitches(source: string): string {
  return `ld [SWITCHES], %g4; ${source}; ld [SWITCHES], %g5; sub %g5, %g4, %g4; ${send("%g4")}`;
}

function search(contexts: number, name: string, direction: number): Case {
  // Above four contexts, an odd stride samples the masks.
  const stride = contexts > 4 ? 2 ** (contexts - 4) - 1 : 1;
  const masks = upTo(2 ** contexts).filter((mask) => mask % stride === 0);
  const nearest = (from: number, mask: number): number => {
    const inTurn = upTo(contexts).map((step) => (from + direction * step + contexts) % contexts);
    return inTurn.slice(1).find((context) => ((mask >> context) & 1) === 0) ?? from;
  };
  return {
    name: `${name} finds the nearest ready context, and carries its sum there`,
    source: `${DISABLE_TRAPS}; wr 0, %scr0
      @mask: wr 0, %scr1; rd %scr0, %g1; wr %g1, %cdm
      @from: rd %scr1, %g1; wr %g1, %ctx; rd %scr1, %l5; ${name} %l5, 100, %o3
        rd %ctx, %g1; ${send("%g1", "%o3")}
        rd %scr1, %g1; add %g1, 1, %g1; cmp %g1, ${contexts}; bl @from; wr %g1, %scr1
      rd %scr0, %g1; add %g1, ${stride}, %g1; cmp %g1, ${2 ** contexts}; bl @mask; wr %g1, %scr0
      wr 0, %ctx; ${ENABLE_TRAPS}`,
    expected: masks.flatMap((mask) =>
      upTo(contexts).flatMap((from) => [nearest(from, mask), from + 100]),
    ),
  };
}

function ownState({ contexts, windows }: CpuParameters): Case {
  const psr = (context: number): number =>
    (context << 20) |
    PSR.ec |
    (context << 8) |
    PSR.s |
    ((context & 1) * PSR.ps) |
    (context % windows);
  const registers = ["%g2", "%o1", "%l4", "%i7"];
  const write = (context: number): string => `wr ${context}, %ctx; set ${psr(context)}, %g1
    wr %g1, %psr; wr ${context + 10}, %y; wr ${context}, %wim; wr ${context}, %ccc
    ${registers.map((name, index) => `mov ${16 * context + index}, ${name}`).join(";")}`;
  const read = (context: number): string => `wr ${context}, %ctx; ${send(...registers)}
    ${["%psr", "%y", "%wim", "%ccc"].map((name) => `rd ${name}, %g1; ${send("%g1")}`).join(";")}`;
  return {
    name: "each context has its own registers, PSR fields, Y, WIM and CCC",
    source: `${DISABLE_TRAPS}; ${[...upTo(contexts).map(write), ...upTo(contexts).map(read)].join("\n")}
      wr 0, %wim; wr 0, %ctx; ${ENABLE_TRAPS}; wr ${contexts}, %ctx; wr -8, %ctx`,
    expected: [
      ...upTo(contexts).flatMap((context) => [
        ...registers.map((_, index) => 16 * context + index),
        ...[psr(context), context + 10, context, context % 4],
      ]),
      ...[TRAP.illegalInstruction, TRAP.illegalInstruction],
    ],
  };
}

/** Every other window is invalid, the one that a switch parks the context in among them. */
function missesRunOnce(how: Switch): Case {
  return {
    name: `${how}: an access that misses runs once, in a delay slot too, and never if annulled`,
    source: `${PARTNER}; ${enable(how)}; wr 6, %y; mov 1, %o0; mov 2, %o1; wr -2, %wim; cmp %g0, 0
      ${countSwitches(`std %o0, [%g6]; mov %g6, %o2; ldd [%o2], %o2
        mov 3, %o4; ba @after; swap [%g6], %o4; unimp 0
        @after: mov 3, %o5; mov 4, %l0; casa [%g6] 0xa, %o5, %l0; bne,a .; st %g0, [%g6]`)}
      ld [%g7], %l1; rd %y, %l2; ${send("%o0", "%o2", "%o3", "%o4", "%l0", "%l1", "%l2")}`,
    expected: [8, 1, 1, 2, 1, 3, 4, 6],
  };
}

function ownCondition(how: Switch): Case {
  return {
    name: `${how}: a branch sees its own context's condition after a switch`,
    source: `${PARTNER}; ${enable(how)}; lden [%g7], %g0
      ${countSwitches("ldn [%g7], %g0; ld [%g6], %g0; mov 0, %g3; cb02,a .+8; mov 1, %g3")}
      ${send("%g3")}; st %g0, [%g7]`,
    expected: [2, 1],
  };
}

/** A lost wake would leave context 0 asleep for ever, and the bench would time out. */
function wakeSweep(how: Switch): Case {
  const latencies = 24;
  return {
    name: `${how}: no wake is lost, whenever it comes`,
    source: `${PARTNER}; ${enable(how, "switchBlocking")}; mov 0, %g3
      @next: st %g3, [LATENCY]; ld [%g6], %g0; ${SEND_WAIT}
        cmp %g3, ${latencies - 1}; bne @next; add %g3, 1, %g3`,
    expected: upTo(latencies).map(() => 0),
  };
}

/** Without switch-blocking, the two would pass the processor to and fro while they wait. */
function sleeping(how: Switch): Case {
  return {
    name: `${how}: a blocked context sleeps until its wake, and interrupts are served meanwhile`,
    source: `${PARTNER}; ${enable(how, "switchBlocking")}; ${store(300, "LATENCY")}
      ${store(100, "ALARM")}; ${countSwitches("ld [%g6], %g0")}`,
    expected: [TRAP_RANGE.interrupt.base + ALARM_LEVEL, 2],
    timed: true,
  };
}

function alone(how: Switch): Case {
  return {
    name: `${how}: with no other context ready, a miss completes where it is`,
    source: `${store(55, "%g7")}; ${store(40, "LATENCY")}; ${enable(how, "switchBlocking")}
      ${countSwitches("ld [%g6], %g2")}; ${send("%g2")}`,
    expected: [0, 55],
  };
}

const FULL_EMPTY_BLOCKS: Case = {
  name: "a full/empty fault sets WAIT only with switch-blocking, and writing 1 clears it",
  source: `stt %g0, [%g7]; ${SEND_WAIT}; ${enable("switchBlocking")}; stt %g0, [%g7]
    wr -2, %wait; ${SEND_WAIT}; wr 1, %wait; ${SEND_WAIT}`,
  expected: [TRAP.fullEmpty, 0, TRAP.fullEmpty, 1, 0],
};

export function contextCases(cpu: CpuParameters): Case[] {
  const withPartner = cpu.contexts > 1 ? [missesRunOnce, ownCondition, wakeSweep, sleeping] : [];
  return [
    search(cpu.contexts, "nextf", 1),
    search(cpu.contexts, "prevf", -1),
    ownState(cpu),
    FULL_EMPTY_BLOCKS,
    ...[alone, ...withPartner].flatMap((make) => SWITCHES.map(make)),
  ];
}

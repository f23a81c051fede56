/** Makes a memory as awkward as the rules of its port allow. */

import type { MemoryPort } from "../../hdl/defs/memory-port.js";
import {
  Bool,
  cat,
  connect,
  mux,
  reg,
  Struct,
  typeOf,
  UInt,
  when,
  wire,
} from "../../hdl/lang/index.js";
import type { Value, ValueOf } from "../../hdl/lang/index.js";

const Spell = Struct({ change: UInt(2), stall: UInt(2) });
export const StallNoise = Struct({ request: Spell, response: Spell });

export const NO_STALLS = StallNoise.of({
  request: { change: 0, stall: 1 },
  response: { change: 0, stall: 1 },
});

/** True for a quarter of the time, in spells of a few cycles. */
function stalled({ change, stall }: ValueOf<typeof Spell>): Bool {
  const state = reg(Bool, 0);
  when(change.eq(0), () => state.set(stall.eq(0)));
  return state;
}

/** Gives the port for the memory. Requests stall, responses are late, and until then are wrong. */
export function withStalls(
  master: MemoryPort<Value>,
  noise: ValueOf<typeof StallNoise>,
): MemoryPort<Value> {
  const memory = wire(typeOf(master));
  const { request, response } = master;
  const open = stalled(noise.request).not();
  const waiting = reg(Bool, 0);
  const shown = stalled(noise.response).implies(waiting);
  const contents = cat(memory.response.payload);

  connect(memory, master);
  memory.request.valid.set(request.valid.and(open));
  request.ready.set(memory.request.ready.and(open));
  response.valid.set(memory.response.valid.and(shown));
  response.payload.set(
    typeOf(response.payload).fromBits(mux(response.valid, contents, contents.not())),
  );
  memory.response.ready.set(response.ready.and(shown));
  waiting.set(response.valid.and(response.ready.not()));
  return memory;
}

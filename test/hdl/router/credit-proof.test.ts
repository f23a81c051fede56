/** Credit flow control, proved on one router against a model of its neighbours' buffers. */

import { expect, test } from "vitest";
import { CHANNELS, DIRECTIONS } from "../../../hdl/defs/network.js";
import { unsigned } from "../../../hdl/lang/bits.js";
import { builderFor } from "../../../hdl/lang/builder.js";
import { assert, assume, countWidth, fromBools, reg, UInt } from "../../../hdl/lang/index.js";
import { Router } from "../../../hdl/router/router.js";
import { prove } from "../../../tb/proof/prove.js";

const PORTS = ["local", ...DIRECTIONS];
const BUFFER_DEPTH = 4;
const PARAMETERS = { nodes: 16, flitBits: 32, bufferDepth: BUFFER_DEPTH };
const Count = UInt(countWidth(BUFFER_DEPTH + 1));

/** One channel's bit from each of the registers, held by no field, whose names start so. */
function bitsNamed(prefix: string, channel: number) {
  const { signals } = builderFor("a proof").definition;
  const masks = signals.filter((signal) => signal.name?.startsWith(prefix));
  return fromBools(masks.map((mask) => unsigned(mask).bit(channel)));
}

function routerBeside(buffersOf: number): any {
  return class Proved extends Router {
    build() {
      super.build();
      // The router's own assertions are about what it is sent, which here may be anything.
      builderFor("a proof").definition.effects.length = 0;
      for (const port of PORTS) {
        const chosen = fromBools(CHANNELS.map((_, i) => bitsNamed(`${port}_chosen`, i).bit(0)));
        assert(chosen.and(chosen.sub(1)).eq(0), "an input port chooses one channel");
        CHANNELS.forEach((_, i) => {
          const outputs = bitsNamed(`${port}_wants_`, i);
          assert(outputs.and(outputs.sub(1)).eq(0), "a packet wants one output port");
        });
      }
      for (const port of DIRECTIONS) {
        const { transfer, credits } = this.to[port];
        CHANNELS.forEach((channel, i) => {
          const stored = reg(Count, 0);
          const sent = transfer.valid.and(transfer.payload.channel.eq(channel));
          const [up, down] = [sent, credits.bit(i)].map((bit) => bit.asUInt().extend(Count.width));
          stored.set(stored.add(up).sub(down));
          assume(credits.bit(i).implies(stored.ne(0)), "a credit stands for a flit that has left");
          assert(stored.le(buffersOf), "the neighbour's buffer never overflows");
          const owed = bitsNamed(`${port}_owed_bit`, i).extend(Count.width);
          assert(stored.eq(owed), "the router knows how full it is");
          const busy = bitsNamed(`${port}_busy`, i).bit(0);
          assert(stored.ne(0).implies(busy), "no header follows until it is empty");
        });
      }
    }
  };
}

test("a router never overruns a credit", async () => {
  const result = await prove(routerBeside(BUFFER_DEPTH), PARAMETERS, { depth: 1 });
  expect(result.properties).toBe(
    (PORTS.length + 3 * DIRECTIONS.length) * CHANNELS.length + PORTS.length,
  );
});

test("the proof fails for a neighbour with smaller buffers", async () => {
  const proof = prove(routerBeside(BUFFER_DEPTH - 1), PARAMETERS, { depth: 1 });
  await expect(proof).rejects.toThrow("the neighbour's buffer never overflows");
});

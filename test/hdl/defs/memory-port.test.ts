import { expect, test } from "vitest";
import { LineShape } from "../../../hdl/defs/line.js";
import { assertMemoryRules, MemoryPort } from "../../../hdl/defs/memory-port.js";
import { typeOf, UInt, wire } from "../../../hdl/lang/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";

test.each([
  ["a read while one was outstanding", [{ read: 1 }, { read: 1 }]],
  ["a response with no read", [{ answer: 1 }]],
  ["a response was withdrawn", [{ read: 1 }, { answer: 1 }, {}]],
])("a memory port finds %s", async (message, cycles: { read?: 1; answer?: 1 }[]) => {
  const breach = bench("breach", (t) => {
    const port = wire(MemoryPort(UInt(8), 4, new LineShape({})));
    assertMemoryRules("memory", port);
    port.request.ready.set(1);
    port.request.payload.set(typeOf(port.request.payload).zero);
    port.response.ready.set(0);
    port.response.payload.set(0);
    for (const { read = 0, answer = 0 } of cycles) {
      t.set(port.request.valid, read);
      t.set(port.response.valid, answer);
      t.expect(port.response.fire, 0);
      t.tick();
    }
  });
  await expect(runBench(breach, { simulator: "icarus", waves: false })).rejects.toThrow(message);
});

import { expect, test } from "vitest";
import { checkExecutionUnitPort, ExecutionUnitPort } from "../../../hdl/defs/execution-unit.js";
import { wire } from "../../../hdl/lang/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";

/** Each cycle: the previewed `b`, whether it is refused, the requested `b` if any, and `done`. */
function play(cycles) {
  const played = bench("port", (t) => {
    const port = wire(ExecutionUnitPort);
    checkExecutionUnitPort(port);
    t.set(port.preview.trap.payload, 0);
    t.set(port.operation.response, {
      result: 0,
      y: { valid: 0, payload: 0 },
      overflow: 0,
      carry: 0,
    });
    const zeros = { a: 0, instruction: 0 };
    const flags = { negative: 0, zero: 0, overflow: 0, carry: 0 };
    for (const { previews = 0, refused = false, asks, done = false } of cycles) {
      t.set(port.preview.operands, { ...zeros, b: previews });
      t.set(port.preview.trap.valid, refused);
      const payload = { operands: { ...zeros, b: asks ?? 0 }, signed: 0, y: 0, flags };
      t.set(port.operation.request, { valid: asks !== undefined, payload });
      t.set(port.operation.response.done, done);
      t.expect(port.operation.response.done, done);
      t.tick();
    }
  });
  return runBench(played, { simulator: "icarus", waves: false });
}

test("a held request and one straight behind it keep the rules", async () => {
  const held = { previews: 2, asks: 1 };
  await play([{ previews: 1 }, held, { ...held, done: true }, { asks: 2, done: true }, {}]);
});

test.for([
  ["was not previewed", [{ previews: 1 }, { asks: 2 }]],
  ["had refused", [{ previews: 1, refused: true }, { asks: 1 }]],
  ["held request changed", [{ previews: 1 }, { previews: 2, asks: 1 }, { asks: 2 }]],
  ["held request changed", [{}, { asks: 0 }, {}]],
])("the port's assertions say: %s", async ([message, cycles]) => {
  await expect(play(cycles)).rejects.toThrow(message as string);
});

import { expect, test } from "vitest";
import { checkConfig, elaborate, emitVerilog, Ucu } from "../../../index.js";

test("the UCU needs only its own keys", () => {
  const machine = checkConfig({});
  const { nodes, cache, ucu } = machine;
  expect(emitVerilog(elaborate(Ucu, { nodes, cache, ucu })).files).toEqual(
    emitVerilog(elaborate(Ucu, machine)).files,
  );
});

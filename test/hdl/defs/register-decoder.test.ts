import { expect, test } from "vitest";
import { Timer } from "../../../hdl/devices/timer.js";
import { elaborate, emitVerilog } from "../../../index.js";

const [timer] = emitVerilog(elaborate(Timer)).files.values();

test("registers with the same rule share one named term", () => {
  expect(timer.match(/== SIZE_WORD/g)).toHaveLength(1);
  expect(timer).toContain("if (valid_word_load_or_store_by_supervisor)");
  expect(timer).toMatch(/ carry_if_all_clear = [^;]* \+ /);
  expect(timer).not.toMatch(/claimed_t\d/);
});

import { readFileSync } from "node:fs";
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

test("a device's processes cite the device", () => {
  const lines = readFileSync("hdl/devices/timer.ts", "utf8").split("\n");
  const cited = [...timer.matchAll(/Source: (.*):(\d+)/g)];
  expect(new Set(cited.map(([, file]) => file))).toEqual(new Set(["hdl/devices/timer.ts"]));
  expect(cited.map(([, , line]) => lines[Number(line) - 1])).toContain("    serveRegisters(");
});

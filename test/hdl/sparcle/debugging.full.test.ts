import { test } from "vitest";
import { checkFst, checkVcd } from "./debugging.js";

test("Verilator: a range of cycles in VCD shows what the trace does", () => checkVcd("verilator"));
test("Verilator: a range of cycles in FST", () => checkFst("verilator"));

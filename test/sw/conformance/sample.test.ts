import { describe, test } from "vitest";
import { ONE_NODE } from "../rtl.js";
import { checkAgainstHost } from "./arithmetic.js";
import { checkRandomProgram } from "./csmith.js";
import { checkProgram, LEVELS, PROGRAMS } from "./torture.js";

const STRIDE = 100;

describe.each(LEVELS)("a sample of GCC's torture programs at %s", (level) => {
  const offset = (LEVELS.indexOf(level) * STRIDE) / 2;
  const sample = PROGRAMS.filter((_, index) => index % STRIDE === offset);
  test.each(sample)("%s", (name) => checkProgram(name, level, ONE_NODE));
});

test.each([0, 1, 2])("Csmith program %i agrees with QEMU", (number) =>
  checkRandomProgram(number, ONE_NODE),
);

test("soft float, sqrt and printf agree with the host", () =>
  checkAgainstHost("reals.c", 40, ONE_NODE));

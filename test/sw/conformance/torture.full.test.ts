import { describe, expect, test } from "vitest";
import { ONE_NODE } from "../rtl.js";
import { EXCEPTIONS } from "./torture-exceptions.js";
import { checkProgram, LEVELS, PROGRAMS } from "./torture.js";

describe.each(LEVELS)("GCC's torture programs at %s", (level) => {
  test("at least 1,500 are held to passing", () => {
    const excused = EXCEPTIONS.filter(({ only = level }) => only === level);
    expect(PROGRAMS.length - excused.flatMap(({ programs }) => programs).length).toBeGreaterThan(
      1499,
    );
  });

  test.concurrent.each(PROGRAMS)("%s", (name) => checkProgram(name, level, ONE_NODE));
});

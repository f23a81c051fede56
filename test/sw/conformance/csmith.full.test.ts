import { test } from "vitest";
import { ONE_NODE } from "../rtl.js";
import { checkRandomProgram } from "./csmith.js";

test.concurrent.each([...Array(500).keys()])("Csmith program %i agrees with QEMU", (number) =>
  checkRandomProgram(number, ONE_NODE),
);

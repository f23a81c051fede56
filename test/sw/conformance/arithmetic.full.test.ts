import { test } from "vitest";
import { ONE_NODE } from "../rtl.js";
import { checkAgainstHost } from "./arithmetic.js";

test.each(["floats.c", "formats.c", "integers.c", "strings.c"])("%s agrees with the host", (name) =>
  checkAgainstHost(name, 300, ONE_NODE),
);

import { test } from "vitest";
import { expectKernel, expectLitmus, KERNELS } from "./kernels.js";
import { DEFAULT } from "./rtl.js";

test.for(KERNELS)("%s on the default machine", (name) => expectKernel(name, DEFAULT));

test("litmus tests show every allowed outcome, and no other", () => expectLitmus(DEFAULT));

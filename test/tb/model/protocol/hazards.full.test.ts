import { test } from "vitest";
import { expectCaught, HAZARDS } from "./hazards.js";

test.for(Object.keys(HAZARDS))("the check fails if %s", (name) => expectCaught(name));

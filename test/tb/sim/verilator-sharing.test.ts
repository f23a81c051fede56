import { expect, test } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { machineDesign } from "../../../host/simulation/machine-design.js";
import { sharingConfiguration } from "../../../tb/sim/verilator-sharing.js";

const rulesFor = (nodes) => sharingConfiguration(machineDesign(checkConfig({ nodes })));

test("a node and two levels of its large parts are kept whole, with their ports, and nothing below them is", () => {
  const rules = rulesFor(4);
  const kept = Array.from(rules.matchAll(/^no_inline -module "alewife_(\w+)"$/gm), (m) => m[1]);
  expect(kept.sort()).toEqual(["cmmu", "node", "node_core", "router", "sparcle", "ucu"]);
  expect(rules).toContain('-module "alewife_router" -var "from_north_transfer_valid"');
  expect(rules).not.toContain('"clk"');
});

test("a machine with too few nodes to gain is left to Verilator", () => {
  expect(rulesFor(2)).toBeUndefined();
});

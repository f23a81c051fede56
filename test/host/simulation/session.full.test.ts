import { expect, test } from "vitest";
import { runProgram } from "../../../host/run/run-program.js";
import { example, machine } from "../../sw/rtl.js";
import { expectSameAsPlain } from "./same-as-plain.js";

test.each([
  ["a router that is in no node", ["nodes=3", "network.flitBits=64"]],
  ["no UCU", ["nodes=6", "ucu.enabled=false", "network.flitBits=16", "memory.latency=7"]],
  ["sixteen nodes", ["nodes=16", "directory.scheme=associative"]],
])("partitions run as the plain build does with %s", async (_, set) => {
  const parameters = await machine(...set);
  for (const name of ["radix.c", "em3d-messages.c", "fibonacci.c"]) {
    await expectSameAsPlain(name, parameters, 60_000);
  }
});

test("all 512 nodes say hello", async () => {
  const parameters = await machine("nodes=512");
  const { stdout, status } = await runProgram({ files: [example("hello.c")], parameters });
  expect(new Set(stdout.toString().match(/node \d+ of 512/g)).size).toBe(512);
  expect(status).toBe(0);
});

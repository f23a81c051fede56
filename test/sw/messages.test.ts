import { describe, expect, test } from "vitest";
import { checkCalls, checkFlood, checkRaces } from "./messages.js";
import { programFile } from "./qemu.js";
import { DEFAULT, example, ONE_NODE, runOnRtl, SMALL } from "./rtl.js";
import { checkExample } from "./threads.js";

describe("every call works", () => {
  test("on the default machine", () => checkCalls(DEFAULT));
  test("with one context and small caches", () => checkCalls(SMALL));
  test("on one node", () => checkCalls(ONE_NODE));
});

test("nothing depends on the cycle in which an interrupt, a jam or DMA falls", () =>
  checkRaces(SMALL));

describe("a flood is handled exactly once, by way of the backlog", () => {
  test("all to all", async () => {
    expect((await checkFlood(DEFAULT)).contextSwitches).toBeGreaterThan(0);
  });
  test("all to one", () => checkFlood(DEFAULT, ["-DALL_TO_ONE"], ".remote_miss=AW_SWITCH_BY_TRAP"));
  test("between two nodes, with short time-outs", () =>
    checkFlood(SMALL, [], ".atomicity_cycles=150,.congestion_cycles=20,.time_slice=1000"));
});

test("a handler can take a lock that its node's threads use", async () => {
  const result = await runOnRtl(programFile("handler-locks.c"), DEFAULT);
  expect(result).toMatchObject({ stdout: "PASS\n", stderr: "", status: 0 });
});

test("ping-pong", () => checkExample("ping-pong.c", DEFAULT));

test("EM3D gives the same answer by interrupts, by polling and by bulk transfer", async () => {
  const verdicts = new Set();
  for (const flag of ["-Werror", "-DPOLLING", "-DBULK"]) {
    const cflags = ["-Wall", "-Wextra", "-DVERTICES=96", "-DFAR=60", flag];
    const { stdout, ...result } = await runOnRtl(example("em3d-messages.c"), DEFAULT, { cflags });
    expect(result).toMatchObject({ stderr: "", status: 0 });
    verdicts.add(stdout.split("\n")[1]);
  }
  expect([...verdicts]).toEqual([expect.stringMatching(/^PASS \(checksum/)]);
});

const run = (mistake: string, options?: string) =>
  runOnRtl(programFile("bad-messages.c"), SMALL, { cflags: [`-DMISTAKE=${mistake}`], options });

test.each([
  ["aw_send(2, nothing, 0, 0)", /aw_send was given node 2, but the nodes are 0 to 1/],
  ["aw_send(2, nothing, words, 3)", /aw_send was given node 2, but the nodes are 0 to 1/],
  ["aw_send(512, nothing, 0, 0)", /aw_send was given node 512, but the nodes are 0 to 1/],
  ["aw_send(-1, nothing, words, 1)", /aw_send was given node -1/],
  ["aw_send(1, nothing, words, 13)", /aw_send was given 13 words, but takes 0 to 12/],
  ["aw_send_block(1, words, words, 4, 0, words, -1)", /given -1 words, but takes 0 to 8/],
  ["aw_send_block(1, words, words, 6, 0, 0, 0)", /must be whole words, but is 6 bytes/],
  ["aw_send_block(1, words, words, 1 << 20, 0, 0, 0)", /not in the memory of node 0/],
  ["aw_send_block(1, (void *)&gate, words, 4, 0, 0, 0)", /not in the memory of node 1/],
  ["aw_copy((void *)0x90000000, words, 200)", /200 bytes at 0x90000000, which no one memory/],
  ["aw_atomic_end()", /aw_atomic_end was called outside an atomic section/],
])("%s stops the run at the sender, and sends nothing", async (mistake, report) => {
  const { stderr, status, stats } = await run(mistake);
  expect(stderr).toMatch(report);
  expect(stderr).toMatch(/node 0/i);
  expect({ status, sent: stats?.totals.messagesSent }).toEqual({ status: 134, sent: 0 });
});

test("a handler that waits for another is told what to do", async () => {
  const { stderr, status } = await run("aw_send(1, impatient, 0, 0)");
  expect(stderr).toMatch(/^node 1: a handler cannot wait for another/);
  expect(status).toBe(134);
});

test("a backlog that can neither grow nor shrink stops the run", async () => {
  const { stderr, status } = await run("flood_stuck_node()", ".message_bytes=2000");
  expect(stderr).toMatch(/^node 1: out of message buffers: 31 messages .*aw_options.message_bytes/);
  expect(status).toBe(134);
});

test.each(["aw_send(1, nothing, 0, 0)", "aw_send(1, stuck, 0, 0)"])(
  "a hang is still noticed after %s",
  async (call) => expect((await run(call)).status).toBe(124),
);

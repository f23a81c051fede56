import { describe, expect, test } from "vitest";
import { programFile } from "./qemu.js";
import { DEFAULT, runOnRtl, SMALL, TINY } from "./rtl.js";

const MACHINES = { default: DEFAULT, small: SMALL, tiny: TINY };

function run(code: string, name: keyof typeof MACHINES = "small", options?: string) {
  const settings = { cflags: ["-w", `-DCASE=${code}`], options, maxCycles: 1_500_000 };
  return runOnRtl(programFile("handler-waits.c"), MACHINES[name], settings);
}

async function expectDone(...args: Parameters<typeof run>) {
  expect(await run(...args)).toMatchObject({ stdout: "done\n", stderr: "", status: 0 });
}

test.each([
  ["direct_joins()", "default"],
  ["buffered_joins()", "small"],
  ["polled_joins()", "small"],
  ["wait_for_main()", "tiny"],
  ["share_lock_with_timer()", "tiny"],
  ["share_lock_with_timer()", "default"],
] as const)("a handler that waits for its own node becomes a thread: %s, %s", (code, name) =>
  expectDone(code, name),
);

test("one that waits for another node stays atomic", () => expectDone("stay_atomic()"));

test("wide atomics are shared with a timer's handler", () => expectDone("share_wide_atomics()"));

test.each([0, 12])("a timer of one cycle, whose handler nests %i calls, starves nothing", (depth) =>
  expectDone(`outrun_timer(${depth})`),
);

describe("longjmp", () => {
  test.each(["by_timer", "by_message", "by_backlog", "from_wait"])("leaves a handler %s", (how) =>
    expectDone(`jump_out(${how})`),
  );
  test("stays within one", () => expectDone("jump_in_timer()"));
  test("to another thread stops the run", async () => {
    const { stderr, status } = await run("jump_from_other_thread()");
    expect(stderr).toMatch(/longjmp from a handler must go to the thread that the handler/);
    expect(status).toBe(134);
  });
});

test.each([
  ["aw_atomic_begin(); take_for_ever()", undefined],
  ["aw_atomic_begin(); aw_await(&never, 1)", undefined],
  ["aw_atomic_begin(); aw_join(aw_spawn(0, nothing, 0))", ".time_slice=1000"],
  ["aw_send(0, stuck_handler, 0, 0); aw_await(&never, 1)", undefined],
  ["aw_send(0, join_stuck, 0, 0); aw_await(&never, 1)", undefined],
  ["aw_set_timer(9, take_for_ever); aw_await(&never, 1)", undefined],
  ["aw_spawn(0, stuck_thread, 0); take_for_ever()", ".waiting=AW_SPIN"],
  ["aw_join(aw_spawn(0, nothing, 0))", ".waiting=AW_SPIN,.time_slice=AW_NO_TIME_SLICE"],
])("with threads, %s is reported as a hang", async (code, options) => {
  const { stderr, status } = await run(`aw_spawn(1, nothing, 0); ${code}`, "small", options);
  expect(stderr).toContain("the machine has hung");
  expect(status).toBe(124);
});

import { expect, test } from "vitest";
import { programFile } from "./qemu.js";
import { example, runOnRtl, SMALL, TINY } from "./rtl.js";
import { checkExample } from "./threads.js";

const MACHINES = { small: SMALL, tiny: TINY };

function run(ending: string, name: keyof typeof MACHINES, options?: string) {
  const cflags = ["-w", `-DENDING=${ending}`];
  return runOnRtl(programFile("exhaustion.c"), MACHINES[name], { cflags, options });
}

const MAIN_STACK = /^node 0: stack overflow at 0x\w+: .* raise memory.privateKiB\n$/;
const THREAD_STACK = /^node 1: stack overflow at 0x\w+: .* raise aw_options.stack_bytes\n$/;
const HEAP = /^node \d: out of heap memory: no room for 4000 bytes: raise memory.privateKiB\n$/;

test.each([
  ["small_frames(0)", "tiny", MAIN_STACK],
  ["large_frames(0)", "small", MAIN_STACK],
  ["one_huge_frame(0)", "tiny", MAIN_STACK],
  ["huge_alloca(0)", "tiny", MAIN_STACK],
  ["in_thread(small_frames)", "small", THREAD_STACK],
  ["in_thread(large_frames)", "tiny", THREAD_STACK],
  ["in_thread(one_huge_frame)", "small", THREAD_STACK],
  ["in_thread(one_large_frame)", "small", THREAD_STACK],
  ["in_thread(huge_alloca)", "small", THREAD_STACK],
  ["leak(0)", "tiny", HEAP],
  ["leak_beneath_main()", "small", HEAP],
  ["leak_beneath_main()", "tiny", HEAP],
  ["spawn_many(33, wait_for_word); aw_peek(&word)", "small", /out of threads: all 32 are waiting/],
  ["spawn_many(9, wait_for_word); aw_peek(&word)", "tiny", /out of threads: .* room for only \d/],
  ["spawn_many(300, wait_for_word)", "tiny", /out of threads: shared memory is full/],
  ["aw_spawn(2, nothing, 0)", "small", /given node 2, but the nodes are 0 to 1/],
  ["aw_join(0)", "small", /aw_join was not given a thread/],
  ["aw_touch(0x80000001)", "small", /0x80000001 is odd, but is not the placeholder/],
  ["aw_strict_add(2, aw_future(nothing, 0) + 2)", "small", /tag overflow.* in aw_strict_add/],
  ["aw_j_write(&word, 1); aw_j_write(&word, 2)", "small", /slot at 0x8\w+ was written while full/],
  ["aw_take(&zero)", "small", /data access.* in aw_take/],
] as const)("%s stops the run on the %s machine", async (ending, name, message) => {
  const result = await run(ending, name);
  expect(result.stderr).toMatch(message);
  expect(result).toMatchObject({ stdout: "", status: 134 });
});

test.each([
  ["for (int i = 0; i < 400; i++) in_thread(nothing)", "0"],
  ["spawn_many(100, nothing); spawn_many(1, fill_word); aw_peek(&word)", ".threads=1"],
  ["in_thread(one_large_frame)", ".stack_bytes=10000"],
  ["in_thread(format_double)", ".stack_bytes=3072"],
  ["spawn_from_handler()", ".threads=1"],
  ["while (malloc(4000)) zero = 0", ".malloc_may_fail=1"],
])("%s is within the limits of %s", async (ending, options) => {
  expect(await run(ending, "tiny", options)).toMatchObject({ stdout: "survived\n", status: 0 });
});

test("the library checks its own large frames", async () => {
  const { stderr } = await run("in_thread(format_double)", "tiny", ".stack_bytes=1536");
  expect(stderr).toMatch(THREAD_STACK);
});

test("a deadlock among threads is reported as a hang", async () => {
  const { stderr, status } = await run("in_thread(wait_for_word)", "tiny");
  expect(stderr).toContain("the machine has hung");
  expect(status).toBe(124);
});

test("hello runs in 48 KiB of private and 8 KiB of shared memory", async () => {
  const { stdout, status } = await runOnRtl(example("hello.c"), TINY);
  expect(stdout.split("\n").sort()).toEqual([
    "",
    "Hello from node 0 of 2",
    "Hello from node 1 of 2",
  ]);
  expect(status).toBe(0);
});

test.each(["jacobi.c", "fibonacci.c"])("so does %s", (name) => checkExample(name, TINY));

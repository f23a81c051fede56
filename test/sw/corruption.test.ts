import { expect, test } from "vitest";
import { programFile } from "./qemu.js";
import { DEFAULT, runOnRtl, SMALL } from "./rtl.js";

function run(mistake: string, flags: string[] = [], options?: string, machine = SMALL) {
  const cflags = ["-w", `-DMISTAKE=${mistake}`, ...flags];
  return runOnRtl(programFile("corruption.c"), machine, { cflags, options });
}

async function expectStop(running: ReturnType<typeof run>, message: RegExp) {
  const result = await running;
  expect(result.stderr).toMatch(message);
  expect(result).toMatchObject({ stdout: "", status: 134 });
}

const NULL_IN_MAIN = /\(null pointer\) at 0x\w+ in main\+/;
const NULL_CALL = /call through a null pointer\n.*instruction access.* in main\+/;

test.each([
  ["null->first[0] = 1", NULL_IN_MAIN],
  ["zero = null->last", NULL_IN_MAIN],
  ["null->count++", NULL_IN_MAIN],
  ["null->wide++", /\(null pointer\)/],
  ["aw_take(&null->last)", /\(null pointer\).* in aw_take\+/],
  ["aw_send_block(1, null->first + 8, words, 16, 0, 0, 0)", /16 bytes at 0x20 .*a null pointer/],
  ["aw_copy(words, null->first + 8, 16)", /16 bytes at 0x20, .*a null pointer/],
  ["no_function()", NULL_CALL],
  ["((void (*)(void))&null->first[32])()", NULL_CALL],
  ["((void (*)(void))&null->first[21])()", NULL_CALL],
])("%s is stopped as a null pointer", (mistake, message) => expectStop(run(mistake), message));

const OVERFLOW = /^node 0: stack overflow at 0x\w+: .* raise aw_options.stack_bytes\n$/;

test.each([
  ["in_thread(creep)", "-O2"],
  ["in_thread(leaf)", "-Os"],
  ["in_thread(leaf)", "-fverbose-asm"],
  ["in_thread(variable_array)", "-O0"],
  ["in_thread(variable_array)", "-O3"],
  ["in_thread(many_allocas)", "-O1"],
  ["aw_send(0, endless_handler, 0, 0); in_thread(free)", "-O2"],
  ["aw_set_timer(9, endless); in_thread(free)", "-O2"],
])("%s with %s is stopped as an overflow", (mistake, flag) =>
  expectStop(run(mistake, [flag]), OVERFLOW),
);

test.each([
  ["unloaded", SMALL],
  ["parked", DEFAULT],
])("the limit of main's stack follows the heap while main is %s", (_, machine) => {
  const options = ".malloc_may_fail=1,.waiting=AW_SPIN";
  const waiting = machine === SMALL ? options : ".malloc_may_fail=1,.waiting=AW_SWITCH_SPIN";
  const running = run("in_thread(fill_heap); leaf(0)", [], waiting, machine);
  return expectStop(running, /stack overflow .* raise memory.privateKiB/);
});

test.each([
  "release(0); release(0)",
  "release(2); release(2)",
  "release(0); release(1); release(1)",
  "release(1); release(0); release(1)",
  "release(0); blocks[0] = realloc(blocks[0], 8)",
  "free(blocks[0] + 16)",
  "free(blocks[0] + 1)",
])("%s is stopped as a bad free", (mistake) =>
  expectStop(run(`allocate(); ${mistake}`), /(free|realloc) was given 0x\w+, .* a double free/),
);

test.each([
  ["free(aw_shared_alloc(8))", /not in this node's heap/],
  ["int f = aw_future(malloc, 0); aw_future_free(f); aw_future_free(f)", /not the placeholder/],
])("so is %s", (mistake, message) => expectStop(run(mistake), message));

test.each([
  "if (patch(__aw_trap_table) != 7) abort()",
  "if (patch(TABLE_IN_USE) != 7) abort()",
  '__asm__("wr %g0, %tbr"); descend(30)',
  "aw_prefetch(null); __builtin_prefetch(null)",
])("%s is no mistake", async (code) => {
  expect(await run(code)).toMatchObject({ stdout: "survived\n", stderr: "", status: 0 });
});

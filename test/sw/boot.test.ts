import { expect, test } from "vitest";
import { REGISTERS, type RegisterName } from "../../hdl/defs/registers.js";
import { TRAP } from "../../hdl/defs/traps.js";
import { programFile, runFromReset } from "./qemu.js";

/** How the shim shows a write to a register. */
const report = (name: RegisterName, value: number) =>
  `${REGISTERS[name].offset.toString(16)}=${value.toString(16).padStart(8, "0")}\n`;

const trap = (type: number) =>
  `${REGISTERS.trapPc.offset.toString(16)}=4000[0-9a-f]{4}\n${report("trapType", type)}`;

test.each(["-O0", "-O2"])("calls, jumps and interrupts with 3 to 32 windows, %s", async (flag) => {
  const counts = [3, 4, 5, 8, 31, 32];
  const consoles = await runFromReset(programFile("windows.c"), counts, [flag]);
  expect(consoles).toEqual(counts.map(() => `63 70 75 70 0.667\n${report("returned", 3)}`));
});

const ABORTED = report("exit", 134);

test.each([
  ["", `123456${report("returned", 7)}`],
  ["exit(9)", `123456${report("exit", 9)}`],
  ["_Exit(9)", `123${report("exit", 9)}`],
  ["abort()", `123node 0: abort was called\n${ABORTED}`],
  ["assert(zero)", `123node 0: .*endings.c:\\d+: main: assertion failed: zero\n${ABORTED}`],
  ["return (1LL << 40) / *(volatile int *)&zero", `123${trap(TRAP.divisionByZero)}`],
  // Here the trap table stands where a null pointer points on the machine.
  [
    '__asm__("call __aw_entry; nop")',
    `123node 0: call through a null pointer\n${trap(TRAP.instructionAccess)}`,
  ],
  ['__asm__("call __aw_trap_table; nop")', `123${trap(TRAP.instructionAccess)}`],
  ["free(&zero)", `123node 0: free was given 0x4000.* not in this node's heap\n${ABORTED}`],
  ["return rand() * rand()", `123node 0: signed overflow\n${ABORTED}`],
  ['__asm__("unimp")', `123${trap(TRAP.illegalInstruction)}`],
])("main ends with: %s", async (ending, expected) => {
  const [text] = await runFromReset(
    programFile("endings.c"),
    [3],
    ["-w", "-ftrapv", `-DENDING=${ending}`],
  );
  expect(text).toMatch(new RegExp(`^${expected}$`));
});

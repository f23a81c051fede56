import { once } from "node:events";
import path from "node:path";
import fs from "fs-extra";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { buildProgram } from "../../../gen/firmware/index.js";
import { withScratchDirectory } from "../../../gen/system/files.js";
import { Board } from "../../../host/board/board.js";
import { Connection } from "../../../host/board/connection.js";
import { bootScript, loadingRequests } from "../../../host/board/loading.js";
import { encodeRequest, frame, type Request } from "../../../host/board/packets.js";
import { openPort } from "../../../host/board/port.js";
import { alewife } from "../../cli/alewife.js";
import { scratchFolder } from "../../scratch.js";
import { buildBoard } from "./simulated-board.js";

const CONFIG = path.resolve("configs/ulx3s.yaml");
const SAME_MACHINE = ["--config", CONFIG, "--set", "nodes=2"];

/** These leave out printf, because the simulated line is slow. */
const PROGRAMS = {
  "boot.c": `#include <stdio.h>
    #include <alewife.h>
    int main(void) { if (aw_node() == 1) puts("from the ROM"); }`,
  "sum.c": `#include <alewife.h>
    #include <stdio.h>
    AW_SHARED static _Atomic int sum = 40;
    int main(void) {
      sum += aw_node() + 1;
      aw_barrier();
      if (aw_node() == 0) fputs("summed\\n", stderr);
      return sum;
    }`,
  "bytes.c": `#include <alewife.h>
    #include <stdio.h>
    int main(void) {
      *(volatile int *)0x9000 = 0xc0db00 + aw_node();
      if (aw_node() == 0) for (int i = 0; i < 2048; i++) putchar(i);
      else *(volatile int *)0x80001ff0 = 0x12345678;
    }`,
  "endless.c": `#include <stdio.h>
    int main(void) { puts("started"); for (;;) {} }`,
  "chatty.c": `#include <stdio.h>
    int main(void) { for (*(volatile int *)0x9000 = 7;;) puts("more"); }`,
};

let powerUp: Awaited<ReturnType<typeof buildBoard>>;
beforeAll(async () => {
  const parameters = await loadConfig({ file: CONFIG, set: ["nodes=2"] });
  const program = await withScratchDirectory(async (folder) => {
    const file = path.join(folder, "boot.c");
    await fs.writeFile(file, PROGRAMS["boot.c"]);
    return buildProgram({ files: [file], parameters });
  });
  powerUp = await buildBoard(parameters, bootScript(program));
});

/** The time-out only ends a hang: the simulated board shares the host's cores. */
function onPort(cwd: string, port: string, command: string, ...args: string[]) {
  return alewife(cwd, [command, "--port", port, "--timeout", "120", ...args]);
}

test("runs the boot program, then two others, and reads what they left", async () => {
  const { port, lines } = await powerUp();
  const cwd = scratchFolder(PROGRAMS);
  const lamps = () => lines.findLast((line) => line.startsWith("lamps"));

  expect(await onPort(cwd, port, "run")).toMatchObject({ exitCode: 0, stdout: "from the ROM\n" });
  expect(lamps()).toBe("lamps 010");

  const sum = await onPort(cwd, port, "run", "sum.c", "--stats", "board.json", ...SAME_MACHINE);
  expect(sum).toMatchObject({ exitCode: 43, stdout: "", stderr: expect.stringMatching(/summed/) });
  expect(lamps()).toBe("lamps 011");
  await alewife(cwd, ["run", "sum.c", "--stats", "rtl.json", "--sim", "icarus", ...SAME_MACHINE]);
  const stats = (name: string) => fs.readJson(path.join(cwd, name));
  // Only a simulation explains misses, since a board has no logic for it.
  const { misses, ...counted } = await stats("rtl.json");
  expect(misses.totals.cold).toBeGreaterThan(0);
  expect(await stats("board.json")).toEqual(counted);

  // This is more than the board can keep between polls, and has the framing's special bytes.
  const bytes = onPort(cwd, port, "run", "bytes.c");
  const chunks: Buffer[] = [];
  bytes.stdout.on("data", (chunk) => chunks.push(chunk));
  expect((await bytes).exitCode).toBe(0);
  expect([...Buffer.concat(chunks)]).toEqual(Array.from({ length: 2048 }, (_, i) => i % 256));

  const peek = (...args: string[]) => onPort(cwd, port, "peek", "--address", ...args);
  expect((await peek("0x9000", "--node", "1")).stdout).toBe("00009000: 00c0db01\n");
  expect((await peek("0x80001fe0", "--words", "5")).stdout).toBe(
    "80001fe0: 00000000 00000000 00000000 00000000\n80001ff0: 12345678\n",
  );
  expect(await peek("0x80001ffc", "--words", "2")).toMatchObject({
    exitCode: 2,
    stderr: "alewife: that memory ends at 0x80002000\n",
  });
});

test("repeats requests over a line that corrupts and loses bytes", async () => {
  const { port, lines } = await powerUp({ faultInterval: 1500 });
  const { exitCode, stderr } = await onPort(scratchFolder(PROGRAMS), port, "run", "sum.c");
  expect(lines.filter((line) => line === "fault").length).toBeGreaterThan(3);
  expect(stderr).toMatch(/summed\nRequests that were sent again: \d+\n$/);
  expect(exitCode).toBe(43);
});

test("stops at the cycle limit, and on Ctrl-C", async () => {
  const { port, lines } = await powerUp();
  const cwd = scratchFolder(PROGRAMS);
  const limited = await onPort(cwd, port, "run", "endless.c", "--max-cycles", "5000");
  expect(limited.stderr).toContain("stopped at the cycle limit, after 5000 cycles");
  expect(limited.exitCode).toBe(124);

  const endless = onPort(cwd, port, "run", "endless.c");
  await once(endless.stdout, "data");
  expect(await onPort(cwd, port, "run")).toMatchObject({
    exitCode: 125,
    stderr: `alewife: cannot open the port ${port}: another program is using it\n`,
  });
  endless.kill("SIGINT");
  expect((await endless).exitCode).toBe(130);
  expect((await endless).stderr).toMatch(/^alewife: interrupted after [1-9]\d* cycles$/m);
  await vi.waitFor(() => expect(lines.at(-1)).toBe("lamps 011"));
});

test("peek stops a program that is waiting for a host that has gone", async () => {
  const { port } = await powerUp();
  const cwd = scratchFolder(PROGRAMS);
  await Board.use({ port, timeoutSeconds: 120 }, async (board) => {
    const files = [path.join(cwd, "chatty.c")];
    const program = await buildProgram({ files, parameters: board.parameters });
    for (const request of loadingRequests(program)) await board.ask(request);
    // Each of these takes the board 16,000 cycles, in which the nodes fill its log of events.
    for (let i = 0; i < 4; i++) await board.ask({ operation: "describe" });
  });
  expect(await onPort(cwd, port, "peek", "--address", "0x9000")).toMatchObject({
    stdout: "00009000: 00000007\n",
  });
});

test.each([
  ["reset", "SIGUSR1", /the board has been reset, so the run is lost\n$/],
  ["unplugged", "SIGKILL", /was disconnected\n$/],
] as const)("a run fails if its board is %s", async (_, signal, message) => {
  const { port, process } = await powerUp();
  const endless = onPort(scratchFolder(PROGRAMS), port, "run", "endless.c");
  await once(endless.stdout, "data");
  process.kill(signal);
  const { stderr, exitCode } = await endless;
  expect(stderr).toMatch(message);
  expect(exitCode).toBe(125);
});

test("refuses a request that makes no sense, and ignores one that it cannot read", async () => {
  const { port } = await powerUp();
  const { line, close } = await openPort(port, 115_200);
  onTestFinished(close);
  const connection = new Connection(line, { port, baud: 115_200, timeoutSeconds: 120 });
  const outcome = async (request: Request) => (await connection.request(request)).outcome;
  const word = (value: number) => Buffer.from([0, 0, 0, value]);
  expect(await outcome({ operation: "clear" })).toBe("reset");
  expect(await outcome({ operation: "describe" })).toBe("done");
  expect(await outcome({ operation: "clear" })).toBe("done");
  expect(await outcome({ operation: "write", data: word(1) })).toBe("done");

  expect(await outcome({ operation: "write", words: 2, data: word(2) })).toBe("invalid");
  expect(await outcome({ operation: "write", node: 0x200, data: word(3) })).toBe("invalid");
  expect(await outcome({ operation: "read", words: 1, address: 48 * 1024 })).toBe("invalid");
  const corrupt = encodeRequest({ operation: "write", data: word(4) }, 0);
  corrupt[corrupt.indexOf(4)] = 5;
  line.write(corrupt);
  line.write(encodeRequest({ operation: "write", data: Buffer.alloc(600, 6) }, 0));
  line.write(frame(Buffer.from([7, 7, 7])));

  const { data } = await connection.request({ operation: "read", words: 1 });
  expect(data).toEqual(word(1));
});

describe("says what is wrong with", () => {
  test("a silent board", async () => {
    const { port, process } = await powerUp();
    process.kill("SIGSTOP");
    const { exitCode, stderr } = await alewife(".", ["run", "--port", port, "--timeout", "1"]);
    expect(stderr).toContain(`the board on ${port} did not answer "describe" in 1 s`);
    expect(stderr).toContain("It sent nothing");
    expect(exitCode).toBe(125);
  });

  test("a missing program, before it opens the port", async () => {
    const { stderr } = await alewife(scratchFolder(), ["run", "absent.c", "--port", "no-port"]);
    expect(stderr).toContain("absent.c");
  });

  test("a config that is not the board's", async () => {
    const { port } = await powerUp();
    const cwd = scratchFolder(PROGRAMS);
    const { exitCode, stderr } = await onPort(cwd, port, "run", "sum.c", "--config", CONFIG);
    expect(stderr).toContain(
      "another machine than the config:\n  nodes is 2 there, and 4 here\nGive",
    );
    expect(exitCode).toBe(2);
  });

  test.each([
    [["--port", "absent"], 125, "cannot open the port absent: no such file or directory"],
    [["--port", "sum.c"], 125, "cannot open the port sum.c: it is not a serial device"],
    [["--port", "p", "--waves", "w.vcd"], 2, "port and waves are mutually exclusive"],
    [["--port", "p", "--kernel"], 2, "--kernel does not apply"],
    [["sum.c", "--baud", "9600"], 2, "baud -> port"],
    [[], 2, "name a program to run"],
  ])("run %j", async (args, status, message) => {
    const { exitCode, stderr } = await alewife(scratchFolder(PROGRAMS), ["run", ...args]);
    expect(stderr).toContain(message);
    expect(exitCode).toBe(status);
  });
});

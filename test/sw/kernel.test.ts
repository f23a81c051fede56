import path from "node:path";
import { expect, test } from "vitest";
import { checkConfig } from "../../gen/config/check.js";
import { runProgram } from "../../host/run/run-program.js";
import { scratchFolder } from "../scratch.js";

const GOSSIP = "sw/examples/fugu/gossip.c";
const parameters = checkConfig({});

async function run(files: string[], ...cflags: string[]) {
  const result = await runProgram({
    files,
    cflags,
    parameters,
    kernel: true,
    maxCycles: 3_000_000,
  });
  return { ...result, stdout: result.stdout.toString(), stderr: result.stderr.toString() };
}

test("two programs at the same addresses take turns", async () => {
  const { status, stdout, stderr, stats } = await run(
    [GOSSIP, "sw/examples/jacobi.c"],
    "-DSLICE_CYCLES=5000",
  );
  expect(stdout).toContain("gossip: PASS");
  expect(stdout).toContain("jacobi: PASS");
  expect(status, stderr).toBe(0);
  expect(stats!.totals.messagesDiverted).toBeGreaterThan(0);
  expect(stats!.totals.messagesDiverted).toBeLessThan(stats!.totals.messagesReceived);
});

const SURVIVES = "ended with status 0";
const BATCHES = [
  {
    read_kernel: "no right to page 0x4000",
    write_kernel: "no right to page 0x4000",
    run_kernel: "cannot run code at 0x4000",
    use_same_addresses: SURVIVES,
    use_privileged_asi: "took trap 0x3",
    use_physical_alias: "took trap 0x3",
    use_user_alias: "took trap 0x9",
    use_probe: "took trap 0x3",
    stack_at_kernel: "stack pointer is 0x4000",
    stack_at_nothing: "stack pointer is 0x50000000",
  },
  {
    stack_in_shared_memory: "stack pointer is 0x80000800",
    forge_header: SURVIVES,
    slide_to_forged_header: SURVIVES,
    poll_for_others: SURVIVES,
    dispose_of_others: "took trap 0x65",
    gather_from_kernel: "no right to page 0x4000",
    scatter_past_page: "took trap 0x64",
    stay_atomic: SURVIVES,
    fill_network: "too many words of messages unread",
  },
];

/** A program for each of these functions of misbehaviour.h. */
function programs(...names: string[]) {
  const header = path.resolve("test/sw/programs/misbehaviour.h");
  const sources = names.map((name) => [
    `${name}.c`,
    `#include "${header}"\nint main(void) { return ${name}(); }`,
  ]);
  const folder = scratchFolder(Object.fromEntries(sources));
  return sources.map(([name]) => path.join(folder, name));
}

test.for(BATCHES)("a program is unharmed by its neighbours, batch %#", async (batch) => {
  const files = [GOSSIP, ...programs(...Object.keys(batch))];
  const { ending, stdout, stderr } = await run(files, "-DSLICE_CYCLES=12000", "-DROUNDS=120");
  expect(ending, stderr).toBe("exit");
  expect(stdout).toBe("gossip: PASS after 120 rounds on node 0\n");
  expect(stderr).toContain(`gossip ${SURVIVES}`);
  for (const [name, fate] of Object.entries(batch)) {
    expect(stderr).toMatch(new RegExp(`^kernel: ${name} .*${fate}`, "m"));
    // The victim was still running when each had had its first turn.
    if (fate !== SURVIVES)
      expect(stderr.indexOf(`${name} ended`)).toBeLessThan(stderr.indexOf("gossip ended"));
  }
});

test("no program can take the frames that another will need", async () => {
  const { stderr } = await run(programs("take_private_frames", "take_shared_frames", "grow_late"));
  expect(stderr).toMatch(/take_private_frames is stopped .* no memory left/);
  expect(stderr).toMatch(/take_shared_frames is stopped .* no shared memory left/);
  expect(stderr.indexOf(`grow_late ${SURVIVES}`)).toBeGreaterThan(
    stderr.indexOf("take_shared_frames ended"),
  );
});

test("slices end while the secondary network is never idle", async () => {
  const { stderr } = await runProgram({
    files: programs("fill_ring", "read_kernel"),
    cflags: ["-DSLICE_CYCLES=20000"],
    parameters,
    kernel: true,
    maxCycles: 60_000,
  });
  expect(stderr.toString()).toContain("read_kernel ended");
});

test("a home whose program has returned still serves its directory", async () => {
  const { status, stats } = await runProgram({
    files: programs("share_idle_home"),
    parameters: checkConfig({ directory: { pointers: 0 } }),
    kernel: true,
    maxCycles: 200_000,
  });
  expect(status).toBe(0);
  expect(stats!.totals.directoryTraps).toBeGreaterThan(10);
});

test.for(["0", "1999", "soon"])("a slice of %s cycles is refused", async (cycles) => {
  await expect(run([GOSSIP], `-DSLICE_CYCLES=${cycles}`)).rejects.toThrow("from 2000");
});

test("the kernel needs a UCU", async () => {
  const plain = checkConfig({ ucu: { enabled: false } });
  await expect(runProgram({ files: [GOSSIP], parameters: plain, kernel: true })).rejects.toThrow(
    "ucu.enabled",
  );
});

test("no flood of a node that has finished holds up another program for ever", async () => {
  const floods = programs("flood_with_pages", "flood_with_longest", "flood_with_calls");
  const { ending, stdout, stderr } = await run([GOSSIP, ...floods], "-DSLICE_CYCLES=12000");
  expect(ending).toBe("exit");
  expect(stdout).toContain("gossip: PASS");
  expect(stderr).toMatch(/flood_with_pages .*messages unread/);
  expect(stderr).toMatch(/flood_with_longest .*too long to buffer/);
  expect(stderr).toMatch(/flood_with_calls .*remote system call/);
});

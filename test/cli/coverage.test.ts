import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { beforeEach, expect, test } from "vitest";
import { scratchFolder } from "../scratch.js";
import { alewife } from "./alewife.js";

const DOOR = `import { Bool, cover, Enum, Module, stateMachine, when } from "alewife-hdl";
export class Door extends Module {
  readonly push = this.input(Bool);
  readonly kick = this.input(Bool);
  readonly open = this.output(Bool);
  private readonly state = this.reg(Enum("State", ["shut", "ajar", "broken"]), "shut");
  protected build(): void {
    this.open.set(this.state.ne("shut"));
    stateMachine(this.state, {
      shut: () =>
        when(this.kick, () => this.state.set("broken"))
          .elseWhen(this.push, () => this.state.set("ajar")),
      ajar: () => this.state.set("shut"),
      broken: () => this.state.set("broken"),
    });
    cover(this.open, "it opens");
    cover(this.push.and(this.kick), "both at once");
  }
}
`;

const BENCHES = `import { bench, instance, liveBench } from "alewife-hdl";
import { Door } from "./door.js";
export const pushed = bench("pushed", (t) => {
  const door = instance(Door);
  t.set(door.push, 1);
  t.tick();
  t.expect(door.open, 1);
});
export const kicked = liveBench("kicked", Door, undefined, async (t, door) => {
  t.set(door.kick, 1);
  await t.tick(3);
  t.expect(door.open, 1);
});
`;

let folder: string;
beforeEach(() => {
  folder = scratchFolder({ "door.ts": DOOR, "door.bench.ts": BENCHES });
});
const read = (file: string) => fs.readFileSync(path.join(folder, file), "utf8");
const measure = (...args: string[]) =>
  alewife(folder, ["test", "--sim", "icarus", "--coverage", "new/cov", ...args]);

test("the summary names the arms, states and cover points that no bench reached", async () => {
  const { exitCode, stdout, stderr } = await measure("door.bench.ts", "pushed");
  expect(exitCode, stderr).toBe(0);
  expect(stdout).not.toContain("@");
  expect(read("new/cov/summary.txt")).toBe(
    [
      "Lines: 5 of 8\nArms and states: 3 of 5\nCover points: 1 of 2\n\nNever reached:",
      "door.ts:9: case broken\ndoor.ts:11: when\ndoor.ts:17: cover: both at once\n",
    ].join("\n"),
  );
});

test("recorded and live benches add up, and genhtml reads the result", async () => {
  await measure("door.bench.ts");
  expect(
    read("new/cov/lcov.info")
      .match(/^DA:.*/gm)!
      .join(" "),
  ).toBe("DA:8,2 DA:9,2 DA:11,1 DA:12,1 DA:13,1 DA:14,1 DA:16,2 DA:17,0");
  const { stdout } = await execa(
    "genhtml",
    ["--branch-coverage", "new/cov/lcov.info", "-o", "html"],
    { cwd: folder },
  );
  expect(stdout).toMatch(/7 of 8 lines[^]*6 of 7 branches/);
});

test("a live bench of a module without a clock reaches what it reads, with no tick", async () => {
  fs.writeFileSync(
    path.join(folder, "pick.bench.ts"),
    `import { liveBench, lookup, Module, UInt } from "alewife-hdl";
class Pick extends Module {
  readonly key = this.input(UInt(2));
  readonly value = this.output(UInt(4));
  protected build(): void {
    this.value.set(lookup(this.key, UInt(4), [[0, 5], [1, 6], [2, 7], [3, 8]]));
  }
}
export const picks = liveBench("picks", Pick, undefined, async (t, pick) => {
  for (const key of [1, 2, 3]) {
    t.set(pick.key, key);
    t.expect(pick.value, key + 5);
  }
});`,
  );
  expect((await measure("pick.bench.ts")).stdout).toContain("PASS picks (1 cycles)");
  expect(read("new/cov/summary.txt")).toMatch(/Never reached:\npick.bench.ts:6: case 0\n$/);
});

test("the machine's coverage has the rows of its tables", async () => {
  const { exitCode, stdout } = await measure("home");
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/^Table rows: [1-9]\d+ of \d+$/m);
  expect(read("new/cov/lcov.info")).toMatch(/^SF:.*hdl.cmmu.protocol.home-table\.ts\nBRDA:/m);
  expect(read("new/cov/lcov.info")).not.toMatch(/^SF:.*\btb\b/m);
});

test("another tool's tracefile is not replaced", async () => {
  fs.outputFileSync(path.join(folder, "new/cov/lcov.info"), "TN:\nSF:mine.c\n");
  expect((await measure("door.bench.ts")).exitCode).toBe(2);
  expect(read("new/cov/lcov.info")).toContain("mine.c");
});

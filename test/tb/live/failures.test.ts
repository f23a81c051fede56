import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { execaSync } from "execa";
import { afterEach, expect, test } from "vitest";
import { ToolError } from "../../../gen/system/errors.js";
import { runBench } from "../../../tb/lang/index.js";
import { liveBench, type LiveThread } from "../../../tb/live/index.js";
import { Mixed, Plain } from "./devices.js";

const SOURCE = readFileSync(import.meta.filename, "utf8").split("\n");
const lineOf = (text: string) => SOURCE[Number(/failures\.test\.ts:(\d+)/.exec(text)?.[1]) - 1];
const ICARUS = { simulator: "icarus", waves: false } as const;

type Body = (t: LiveThread, dut: any) => Promise<unknown>;

function failureOf(body: Body, limits = {}, options = {}, Class: any = Plain) {
  return runBench(liveBench("b", Class, undefined, body, limits), { ...ICARUS, ...options }).then(
    () => new Error("it passed"),
    (error) => error,
  );
}

afterEach(() => {
  const children = execaSync("ps", ["-o", "comm=", "--ppid", String(process.pid)]).stdout;
  expect(children).not.toContain("vvp");
});

test("the first wrong cycle is reported, with a waveform, and the code runs once", async () => {
  let runs = 0;
  const body: Body = async (t, { enable, count, a, pop }) => {
    runs++;
    t.set(enable, 1);
    await t.tick(10_003);
    t.expect(count, 4, "label");
    t.expect(pop.payload, { offset: -3 });
    await t.tick();
    t.set(a, 0xabc);
    t.expect(count, 0);
    await t.tick();
    throw new Error("later");
  };
  const { message } = await failureOf(body, {}, { seed: 9, waves: undefined });
  const [first, second, last] = message.split("\n");
  expect(first).toMatch(
    /^FAIL b: test\S*: label: count is 19 \(0x13\), expected 4 \(0x04\) \(cycle 10003, seed 9\)$/,
  );
  expect(lineOf(first)).toContain('t.expect(count, 4, "label")');
  expect(second).toContain("pop_payload_offset is 0 (0x00), expected -3 (0x7d) (cycle 10003,");
  const file = /^waveform: (.*)$/.exec(last)![1];
  expect(readFileSync(file, "utf8").match(/^#\d+/m)?.[0]).toBe("#70");
  rmSync(path.dirname(file), { recursive: true });
  expect(runs).toBe(1);
});

const ITEM = { flag: true };

// prettier-ignore
test.each<[string, Body]>([
  ["unknown is x, which cannot be read (cycle 0", (t, d) => t.get(d.unknown)],
  ["unknown is x, which cannot be read (cycle 2000", async (t, d) => { while (t.cycle < 2000) await t.tick(); await t.get(d.unknown); }],
  ["unknown is x, expected x", async (t, d) => t.expect(d.unknown, d.unknown)],
  ["the awaited condition is unknown", (t, d) => t.waitUntil(d.unknown.eq(3))],
  ["timed out after 7 cycles (cycle 6,", (t, d) => t.waitUntil(d.enable, { timeout: 7 })],
  ["7 cycles, waiting for item 1 from pop (cycle 6,", (t, d) => t.receive(d.pop, 1, { timeout: 7 })],
  ["waiting for item 2 to be taken by push", (t, d) => t.send(d.push, [ITEM, ITEM], { timeout: 7 })],
  ["pulses_payload is 7 (0x07), expected 8 (0x08) (cycle 7,", (t, d) => t.receive(d.pulses, [3, 8])],
  ["TypeError: in a task (cycle 2,", async (t) => { t.fork(async () => { await t.tick(2); throw new TypeError("in a task"); }); await t.tick(9); }],
  ["AssertionError: expected 3n to be 4n", async (t, d) => { t.monitor(d.pulses, (item) => expect(item).toBe(4n)); await t.tick(9); }],
  ["256 does not fit", async (t, d) => t.expect(d.count, 256)],
  ["literal-too-wide", (t, d) => t.send(d.store, [{ level: 1 }, { level: 256 }])],
  ["cannot set count", async (t, d) => t.set(d.count, 1)],
  ["sets constants", async (t, d) => t.set(d.a, d.sum)],
  ["ignored is not in the Verilog", (t, d) => t.get(d.ignored)],
  ["that can be read", (t) => t.get(t.signal("buffer.ful"))],
  ["entries has no word 4", (t, d) => t.get(t.word(d.entries, 4))],
  ["a clock drives enable", async (t, d) => [t.clock(d.enable, { period: 4 }), t.set(d.enable, 0)]],
  ["the period is 2.5", async (t, d) => t.clock(d.enable, { period: 2.5 })],
  ["still at work on push", (t, d) => Promise.all([t.send(d.push, [ITEM]), t.send(d.push, [ITEM])])],
  ["tick is not awaited", async (t, d) => { t.tick(); t.expect(d.count, 0); }],
  ["tick is not awaited", async (t, d) => { t.tick(); t.expect(d.count, 1); }],
  ["get is not awaited", async (t, d) => { while (t.get(d.enable) as unknown) await t.tick(); }],
  ["send is not awaited", async (t, d) => { t.send(d.push, [ITEM]); t.expect(d.count, 0); }],
  ["the promise of get is used as a value", async (t, d) => (t.get(d.count) as any) < 5],
  ["expect was given a promise", async (t, d) => t.expect(d.count, t.get(d.count) as any)],
  ["tick is not awaited", async (t) => { for (;;) t.tick(); }],
])("a failure says %j at its line", async (reason, body) => {
  const { message } = await failureOf(body);
  const line = message.split("\n").find((each: string) => each.includes(reason));
  expect(line, message).toBeDefined();
  expect(lineOf(line)).toContain(reason);
});

// prettier-ignore
test.each<[string, Body]>([
  ["checked nothing", (t) => t.tick(5)],
  ["the hardware finished early", async (t, d) => { t.set(d.stop, 1); t.expect(d.count, 0); await t.tick(5); }],
  ["timed out after 50 cycles", async (t) => { for (;;) await t.tick(7); }],
  ["waited 1 s for something other than the simulation", () => new Promise(() => {})],
  ["ran for 1 s without waiting", async (t) => { await t.tick(2); for (;;); }],
])("a bench fails with %j", async (reason, body) => {
  const hangSeconds = reason.includes(" 1 s ") ? 1 : undefined;
  expect((await failureOf(body, { timeout: 50, hangSeconds })).message).toContain(reason);
});

test("a function of the bench's that is not awaited is a warning", async () => {
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  const helper = async (t: LiveThread) => await t.tick(9);
  const body: Body = async (t, { count }) => {
    t.fork(helper);
    await t.get(count);
  };
  await failureOf(body, {}, { onWarning });
  expect(warnings).toEqual([]);
  await failureOf(async (t, { count }) => [helper(t), await t.get(count)], {}, { onWarning });
  expect(warnings).toEqual([expect.stringContaining("the bench ended during this tick")]);
  expect(lineOf(warnings[0])).toContain("const helper");
});

test("a wrong path gets the nearest right one", async () => {
  const { message } = await failureOf(async (t) => t.signal("buffer.ful"));
  expect(message).toContain("the nearest is buffer.full");
});

const raising =
  (port: string): Body =>
  async (t, dut) => {
    t.set(dut[port], 1);
    await t.tick();
    await t.get(dut.delayed);
  };

test("a simulator that hangs is ended", async () => {
  const { message } = await failureOf(raising("hang"), { hangSeconds: 1 }, {}, Mixed);
  expect(message).toContain("the simulator gave no answer for 1 s");
});

test("a simulator that crashes is a tool's error", async () => {
  expect(await failureOf(raising("crash"), {}, {}, Mixed)).toBeInstanceOf(ToolError);
});

test("a signal ends a bench that would never end", async () => {
  const controller = new AbortController();
  const body: Body = async (t) => {
    setTimeout(() => controller.abort(new Error("enough")), 50);
    await t.tick(2 ** 31);
  };
  const options = { signal: controller.signal };
  expect((await failureOf(body, { timeout: Infinity }, options)).message).toBe("enough");
});

// prettier-ignore
test.each<[string, (t: LiveThread, dut: any, options: object) => Promise<unknown>]>([
  ["pop has more items", async (t, d, options) => { await t.receive(d.pop, 0, options); await t.send(d.push, [ITEM]); await t.get(d.a); }],
  ["pulses gave more items", async (t, d, options) => { await t.receive(d.pulses, 1, options); await t.tick(5); }],
  ["pop withdrew an item", async (t, d, options) => { t.fork(() => t.receive(d.pop, 1, { ...options, rate: 1e-9 })); await t.send(d.push, [ITEM]); await t.reset(2); await t.get(d.a); }],
])("%s is a warning, unless it is strict or meant", async (reason, body) => {
  const run = async (options: object) => {
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    const { message } = await failureOf((t, dut) => body(t, dut, options), {}, { onWarning });
    return [message, ...warnings];
  };
  expect(await run({})).toEqual(["it passed", expect.stringContaining(reason)]);
  expect(await run({ strict: true })).toEqual([expect.stringContaining(reason)]);
  expect(await run({ strict: false })).toEqual(["it passed"]);
});

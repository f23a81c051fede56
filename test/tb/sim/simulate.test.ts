import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { simulate } from "../../../tb/sim/simulate.js";
import { SIMULATORS } from "../../../tb/sim/types.js";

const COUNTER = `
module counter(input clk, input reset);
  reg [31:0] count, last, resets = 0;
  reg [7:0] data [0:1];
  initial begin
    if (!$value$plusargs("last=%d", last)) last = -1;
    $readmemh("data.hex", data);
  end
  always @(posedge clk)
    if (reset) begin
      count <= 0;
      resets <= resets + 1;
    end else begin
      count <= count + 1;
      if (count == 0) $display("resets %0d data %h", resets, data[1]);
      if (count == 1 && $test$plusargs("fail")) $display("ASSERTION FAILED: asked to");
      if (count == last) begin
        $display("count %0d at %0d", count, $time);
        $finish;
      end
    end
endmodule`;

function design(data = "00 5a", verilog = COUNTER) {
  return {
    top: "counter",
    files: new Map([
      ["counter.v", verilog],
      ["data.hex", `${data}\n`],
    ]),
  };
}

const scratch = mkdtempSync(path.join(tmpdir(), "alewife sim é "));
afterAll(() => rmSync(scratch, { recursive: true }));

describe.each(SIMULATORS)("%s", (simulator) => {
  const cacheDir = path.join(scratch, `${simulator} cache`);
  const options = { simulator, cacheDir, plusargs: { last: 9 } };
  const models = () => readdirSync(path.join(cacheDir, "v1", simulator));

  test("two runs at once build one model, and data does not change it", async () => {
    const [first, second] = await Promise.all([
      simulate(design(), options),
      simulate(design("00 77"), options),
    ]);
    expect(first).toEqual({
      finished: true,
      lines: ["resets 4 data 5a", "count 9 at 135"],
      failedAssertions: [],
    });
    expect(second.lines[0]).toBe("resets 4 data 77");
    expect(models()).toHaveLength(1);
  });

  test("runs exactly maxCycles cycles", async () => {
    expect((await simulate(design(), { ...options, maxCycles: 10 })).finished).toBe(true);
    expect(await simulate(design(), { ...options, maxCycles: 9 })).toMatchObject({
      finished: false,
      lines: ["resets 4 data 5a"],
    });
  });

  test("collects failed assertions", async () => {
    const result = await simulate(design(), { ...options, plusargs: { last: 3, fail: true } });
    expect(result.failedAssertions).toEqual(["ASSERTION FAILED: asked to"]);
  });

  test("streams the lines of an endless design, and stops it on request", async () => {
    const controller = new AbortController();
    const onLine = () => controller.abort(new Error("enough"));
    const run = simulate(design(), { simulator, cacheDir, onLine, signal: controller.signal });
    await expect(run).rejects.toThrow("enough");
  });

  test("records a range of cycles", async () => {
    const file = path.join(scratch, `${simulator} é.VCD`);
    const { lines } = await simulate(design(), { ...options, waves: { file, from: 3, to: 5 } });
    const times = [...readFileSync(file, "utf8").matchAll(/^#(\d+)/gm)].map(([, at]) => Number(at));
    expect(times.slice(0, 6)).toEqual([70, 75, 80, 85, 90, 95]);
    expect(times).not.toContain(105);
    expect(lines).toHaveLength(2);
  });

  test("writes FST", async () => {
    const file = path.join(scratch, `${simulator}.fst`);
    await simulate(design(), { ...options, waves: { file } });
    // An FST file opens with a header block, of type 0 and length 329.
    expect(readFileSync(file).subarray(0, 9).toString("hex")).toBe("000000000000000149");
  });

  test("reports bad Verilog, and caches nothing of it", async () => {
    const before = models();
    await expect(simulate(design("", "module counter(;"), options)).rejects.toThrow(/counter\.v:1/);
    expect(models()).toEqual(before);
  });

  test("names a missing tool and its package", async () => {
    vi.stubEnv("PATH", scratch);
    try {
      await expect(simulate(design(), options)).rejects.toThrow(/was not found.*apt-get install/);
    } finally {
      vi.unstubAllEnvs();
    }
  });
});

test("refuses an unknown waveform format", async () => {
  await expect(simulate(design(), { waves: { file: "a.txt" } })).rejects.toThrow(".fst or .vcd");
});

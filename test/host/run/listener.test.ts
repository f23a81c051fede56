import { expect, test } from "vitest";
import { HOST_EVENT_KINDS, type HostEventKind } from "../../../hdl/defs/host.js";
import { diagnose } from "../../../host/run/diagnosis.js";
import { Listener } from "../../../host/run/listener.js";
import { sortLine } from "../../../host/simulation/session.js";

function frame(kind: HostEventKind, node: number, data: number) {
  const bytes = Buffer.alloc(7);
  bytes.writeUInt8(HOST_EVENT_KINDS.indexOf(kind));
  bytes.writeUInt16BE(node, 1);
  bytes.writeUInt32BE(data, 3);
  return [...bytes].map((byte) => `#${byte.toString(16).padStart(2, "0")}`);
}

function hear(...lines: (string | string[])[]) {
  const heard = { stdout: "", stderr: "" };
  const listener = new Listener({
    stdout: (bytes) => (heard.stdout += bytes.toString("latin1")),
    stderr: (bytes) => (heard.stderr += bytes.toString("latin1")),
  });
  for (const line of lines.flat()) sortLine(line, listener);
  listener.flush();
  const program = {
    symbolAt: (at: number) => (at < 0x200 ? { name: "main", offset: at - 0x100 } : undefined),
  };
  const { frames, reports } = listener;
  return { ...heard, ...diagnose({ program, frames, reports, failedAssertions: [], cycles: 50 }) };
}

test("lines never interleave, and every byte survives", () => {
  const heard = hear(
    frame("stdoutByte", 300, 0x61),
    frame("stdoutWord", 1, 0x00ff0d0a),
    frame("stderrByte", 300, 0x65),
    frame("stdoutWord", 300, 0x620a6364),
    frame("stdoutByte", 2, 0x1234567a),
  );
  expect(heard).toMatchObject({ stdout: "\0\xff\r\nab\nzcd", stderr: "e" });
});

test("complaints that the end of the run cut short stay on lines of their own", () => {
  const heard = hear(
    frame("stderrByte", 2, 0x63),
    frame("stderrWord", 1, 0x6f75740a),
    frame("stderrByte", 0, 0x62),
    frame("exit", 1, 134),
  );
  expect(heard.stderr).toBe("out\nb\nc");
});

test.each([
  [0, 0],
  [7, 7],
  [0xffffffff, 255],
  [256, 1],
])("exit(%i) gives status %i", (data, status) => {
  expect(hear(frame("exit", 0, data))).toMatchObject({ ending: "exit", status, diagnostics: "" });
});

test("a trap names its node, type and function", () => {
  expect(
    hear(frame("trapPc", 2, 0x110), frame("trapPc", 1, 0x120), frame("trapType", 2, 7)),
  ).toMatchObject({
    status: 134,
    diagnostics: "node 2: unhandled trap 0x07 (misaligned address) at 0x00000110 in main+0x10",
  });
});

test("a hang describes every node", () => {
  const { status, diagnostics } = hear(
    frame("returned", 0, 0),
    "@blocked 1 port=local channel=request towards=west",
    "@transaction 1 address=80000010 state=reading",
    "@processor 1 pc=00000104 context=2 errorMode=0",
    "@processor 0 pc=00000400 context=0 errorMode=0",
    frame("hung", 0, 0),
  );
  expect(status).toBe(124);
  expect(diagnostics.split("\n")).toEqual([
    "the machine has hung: after 50 cycles, every node is waiting",
    "node 0: PC 0x00000400, context 0 (main has returned)",
    "node 1: PC 0x00000104 in main+0x4, context 2",
    "  pending transaction: reading, line 0x80000010",
    "  blocked channel: request, from local towards west",
  ]);
});

test("an unknown byte is an error, not a zero", () => {
  expect(() => hear("#4x")).toThrow("unknown (X)");
});

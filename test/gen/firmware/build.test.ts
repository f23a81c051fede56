import path from "node:path";
import { execa } from "execa";
import fs from "fs-extra";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { compileElf } from "../../../gen/firmware/build.js";
import { readElf } from "../../../gen/firmware/elf.js";
import { buildProgram, findToolchain, type Program } from "../../../gen/firmware/index.js";
import { ensureRuntime } from "../../../gen/firmware/runtime.js";
import { packageFile } from "../../../gen/system/locations.js";
import { SHARED_BASE } from "../../../hdl/defs/address-map.js";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";
import { tmpdir } from "node:os";

const dir = fs.mkdtempSync(path.join(tmpdir(), "alewife firmware-"));
afterAll(() => fs.remove(dir));
afterEach(() => vi.unstubAllEnvs());

const hello = packageFile("sw", "examples", "hello.c");

function write(name: string, content: string | Buffer) {
  fs.writeFileSync(path.join(dir, name), content);
  return path.join(dir, name);
}

function build(files: string[], { cflags = [] as string[], privateKiB = 32, sharedKiB = 8 } = {}) {
  const parameters = { ...DEFAULT_PARAMETERS, memory: { privateKiB, sharedKiB, latency: 1 } };
  return buildProgram({ files, cflags, parameters });
}

const sharedData = (program: Program) => program.segments.find((s) => s.address >= SHARED_BASE);

async function expectRefusal(building: Promise<unknown>, problem: string, message: RegExp) {
  await expect(building).rejects.toMatchObject({ name: "FirmwareError", problem });
  await expect(building).rejects.toThrow(message);
}

describe("building", () => {
  test.each(["hello.c", "jacobi.c"])("%s fits in 32 KiB, with no warning", async (name) => {
    const cflags = ["-Wall", "-Wextra", "-Werror"];
    const program = await build([packageFile("sw", "examples", name)], { cflags });
    expect(program.symbolAt(0x24)).toEqual({ name: "__aw_trap_table", offset: 0x24 });
    expect(program.symbolAt(0x7000_0000)).toBeUndefined();
  });

  test("shared variables of every kind go to node 0", async () => {
    const source = `#include <alewife.h>
      extern AW_SHARED int plain;
      AW_SHARED int plain;
      AW_SHARED static const char text[] = "constant";
      int main(void) { static AW_SHARED int local = 0x41424344; return text[plain] + local++; }`;
    const program = await build([write("shared.c", source)], { cflags: ["-Werror"] });
    const { address = 0, data = [] } = sharedData(program) ?? {};
    expect(Buffer.from(data).includes("ABCD")).toBe(true);
    const text = address + Buffer.from(data).indexOf("constant");
    expect(program.symbolAt(text + 2)).toEqual({ name: "text", offset: 2 });
  });

  test("C and assembly link together, and the user's flags win", async () => {
    const main = `#if defined __OPTIMIZE__ || !FLAG
      #error flags
      #endif
      int one(void), two(void); int main(void) { return one() + two(); }`;
    const files = [
      write("main.c", main),
      write(
        "one.S",
        "#include <alewife/machine.h>\n.global one\none: retl; mov AW_REG_NODE, %o0\n",
      ),
      write("two.s", ".global two\ntwo: retl; nop\n"),
    ];
    const program = await build(files, { cflags: ["-O0", "-DFLAG", "-lm"] });
    const names = Array.from({ length: 2048 }, (_, word) => program.symbolAt(4 * word)?.name);
    expect(names).toEqual(expect.arrayContaining(["main", "one", "two"]));
  });

  test.each(["-o x.c", "@x.c"])("a file may be called %s", async (name) => {
    write(name, "int main(void) { return 0; }");
    const before = process.cwd();
    process.chdir(dir);
    const program = await build([name]).finally(() => {
      process.chdir(before);
    });
    expect(program.segments).toHaveLength(1);
  });

  test("warnings are passed on", async () => {
    const onWarnings = vi.fn();
    await compileElf({ files: [write("warn.c", "#warning careful\nint main() {}")], onWarnings });
    expect(onWarnings).toHaveBeenCalledWith(expect.stringContaining("warn.c:1:2: warning"));
  });

  test("every header stands alone in C89 and C17", async () => {
    const toolchain = await findToolchain();
    const { compileFlags } = await ensureRuntime(toolchain, {});
    const headers = fs
      .readdirSync(packageFile("sw", "include"), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".h"));
    const files = headers.map((name, i) => write(`header-${i}.c`, `#include <${name}>\n`));
    for (const standard of ["-std=c89", "-std=gnu17"]) {
      const flags = [standard, "-fsyntax-only", "-Wall", "-Wsystem-headers", ...compileFlags];
      expect((await execa(toolchain.gcc.command, [...flags, ...files])).stderr).toBe("");
    }
  });
});

describe("the runtime library", () => {
  test("is compiled once, even when two builds race", async () => {
    const finished = vi.fn();
    const onProgress = (done: number, total: number) => done === total && finished();
    const options = { files: [hello], cacheDir: path.join(dir, "-cache, new"), onProgress };
    const [first, second] = await Promise.all([compileElf(options), compileElf(options)]);
    expect(readElf(first, "first").segments).toEqual(readElf(second, "second").segments);
    expect(finished).toHaveBeenCalledOnce();
  });

  test("lets a program replace any name that is not ours", async () => {
    const toolchain = await findToolchain();
    const library = (await ensureRuntime(toolchain, {})).linkFlags.at(-1) ?? "";
    const { stdout } = await execa(`${toolchain.prefix}nm`, ["-g", "--defined-only", library]);
    const strong = [...stdout.matchAll(/^\w+ [^WV] (\S+)$/gm)].map((match) => match[1]);
    expect(strong).toContain("aw_barrier");
    expect(strong.filter((name) => !/^(__)?aw_/.test(name))).toEqual([]);
  });
});

describe("refusals", () => {
  test("no compiler", async () => {
    vi.stubEnv("PATH", dir);
    await expectRefusal(build([hello]), "missing-tool", /sparc-elf-gcc.*gcc-sparc64-linux-gnu/);
  });

  test("no file", async () => {
    await expectRefusal(build(["gone.c"]), "missing-file", /gone\.c: no such file/);
    await expectRefusal(build([dir]), "missing-file", /it is a folder/);
  });

  test("errors in compiling and linking", async () => {
    await expectRefusal(build([write("bad.c", "int main( {")]), "compile", /bad\.c:1:\d+: error/);
    await expectRefusal(build([write("empty.c", "")]), "compile", /undefined reference to .main/);
    await expectRefusal(build([hello, process.execPath]), "compile", /must be the only file/);
  });

  test("a compiler that is killed is not the program's fault", async () => {
    const cflags = ["-wrapper", "sh,-c,kill -KILL $$"];
    await expect(build([hello], { cflags })).rejects.toMatchObject({ name: "ToolError" });
  });

  test("too much private data", async () => {
    const file = write("big.c", "char big[100 << 10]; int main(void) { return big[big[0]]++; }");
    await expectRefusal(build([file]), "too-big", /private memory by \d+ .*privateKiB is 32/);
  });

  test("room for the program but not for a stack", async () => {
    const [{ data }] = (await build([hello])).segments;
    const privateKiB = Math.ceil(data.length / 1024) + 1;
    await expectRefusal(build([hello], { privateKiB }), "too-big", /private memory/);
  });

  test.each([[[]], [["x".repeat(3000)]]])(
    "the size that is named is the least that fits",
    async (args) => {
      const sized = (privateKiB: number) => {
        const memory = { ...DEFAULT_PARAMETERS.memory, privateKiB };
        return buildProgram({
          files: [hello],
          args,
          parameters: { ...DEFAULT_PARAMETERS, memory },
        });
      };
      const needed = Number(/needs (\d+) KiB/.exec(await sized(1).then(String, String))?.[1]);
      await expect(sized(needed)).resolves.toBeDefined();
      await expect(sized(needed - 1)).rejects.toThrow(`needs ${needed} KiB`);
    },
  );

  test("too much shared data, to the byte", async () => {
    const source = "#include <alewife.h>\nAW_SHARED char a[N]; int main(void) { return a[0]++; }";
    const sized = (bytes: number) => build([write("a.c", source)], { cflags: [`-DN=${bytes}`] });
    expect(sharedData(await sized(8096))?.size).toBe(8096);
    await expectRefusal(sized(8098), "too-big", /node 0 by 2 bytes.* 9 KiB.*sharedKiB is 8/);
    await expectRefusal(sized(5 << 20), "too-big", /No node can have more than 4096 KiB/);
  });
});

describe("an executable from the linker's own script", () => {
  async function bare(source: string, args: string[] = []) {
    const { gcc, prefix } = await findToolchain();
    const [elf, width] = [path.join(dir, "bare.elf"), prefix.includes("linux") ? ["-m32"] : []];
    const flags = [...width, "-nostdlib", "-static", "-no-pie", "-Wl,-Ttext=0,--build-id"];
    await execa(gcc.command, [...flags, write("bare.s", `.global _start\n${source}\n`), "-o", elf]);
    const warnings: string[] = [];
    const memory = { ...DEFAULT_PARAMETERS.memory, privateKiB: 1 };
    const { segments } = await buildProgram({
      files: [elf],
      args,
      parameters: { ...DEFAULT_PARAMETERS, memory },
      onWarnings: (text) => warnings.push(text),
    });
    return { sizes: segments.map(({ size }) => size), warnings };
  }

  test.each(["_start: nop; nop", "ba,a _start; _start: nop", "call _start; _start: nop"])(
    "needs no room for its build id: %s",
    async (source) => expect(await bare(source)).toEqual({ sizes: [8], warnings: [] }),
  );

  test("is warned of if it would not start at its entry point", async () => {
    expect((await bare("nop; nop; _start: nop")).warnings).toEqual([
      expect.stringContaining("entry point at 0x8 (_start), but the processors start at address 0"),
    ]);
  });

  test("is not given arguments that it would never see", async () => {
    await expectRefusal(bare("_start: nop", ["x"]), "bad-elf", /cannot take arguments/);
  });
});

describe("an ELF file", async () => {
  const elf = await compileElf({ files: [hello] });

  test("is taken as it is, with no compiler", async () => {
    vi.stubEnv("PATH", dir);
    const program = await build([write("hello", elf)]);
    expect(program.segments).toEqual(readElf(elf, "hello").segments);
  });

  test("runs only on the lines that it was built for, stripped or not", async () => {
    const long = checkConfig({ cache: { lineBytes: 64 } });
    const forLong = await compileElf({ files: [hello], parameters: long, cflags: ["-s"] });
    const load = (file: string, parameters = checkConfig({})) =>
      buildProgram({ files: [file], parameters });
    await load(write("long.elf", forLong), long);
    await expectRefusal(
      load(write("long.elf", forLong)),
      "bad-elf",
      /long.elf was built for lines of 64 bytes, and cache.lineBytes is 16/,
    );
    for (const file of [write("short.elf", elf), "test/compatibility/0.1.0/encodings.elf"])
      await expectRefusal(
        load(file, long),
        "bad-elf",
        /lines of 16 bytes, and cache.lineBytes is 64/,
      );
  });

  function patched(offset: number, value: number) {
    const copy = Buffer.from(elf);
    copy.writeUInt16BE(value, offset);
    return copy;
  }

  test.each([
    ["text", Buffer.from("hello"), /is not an ELF executable/],
    ["V8+", patched(18, 18), /for SPARC V8\+, not for 32-bit/],
    ["64-bit", patched(4, 0x0202), /not for 32-bit/],
    ["relocatable", patched(16, 1), /is not an executable/],
    ["linked elsewhere", patched(52 + 12, 0x4000), /no code at address 0/],
    ["cut in the header", elf.subarray(0, 30), /truncated/],
    ["cut at the end", elf.subarray(0, -1), /truncated/],
  ])("is refused if %s", async (_, bytes, message) => {
    await expectRefusal(build([write("bad.elf", bytes)]), "bad-elf", message);
  });
});

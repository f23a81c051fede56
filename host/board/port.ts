/** Opens a serial port. */

import type { Duplex } from "node:stream";
import { promisify } from "node:util";
import fs from "fs-extra";
import { errorReason, ToolError } from "../../gen/system/errors.js";

export interface Port {
  readonly line: Duplex;
  close(): Promise<void>;
}

async function checkDevice(path: string): Promise<void> {
  // Windows' COM ports are not files.
  if (process.platform === "win32") return;
  if (!(await fs.stat(path)).isCharacterDevice()) throw new Error("it is not a serial device");
}

/** Eight data bits, no parity, one stop bit, and no other process on the port. */
export async function openPort(path: string, baudRate: number): Promise<Port> {
  const { SerialPort } = await import("serialport");
  try {
    await checkDevice(path);
    const line = new SerialPort({ path, baudRate, autoOpen: false });
    await promisify(line.open.bind(line))();
    const close = async (): Promise<void> => {
      if (line.isOpen) await new Promise((resolve) => line.close(resolve));
    };
    return { line, close };
  } catch (error) {
    const reason = errorReason(error).replace(/^Error:? /, "");
    const meaning = reason.includes("Cannot lock") ? "another program is using it" : reason;
    throw new ToolError(`cannot open the port ${path}: ${meaning}`);
  }
}

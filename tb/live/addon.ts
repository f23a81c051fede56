/**
 * A Verilator model that is loaded into this process, where a round trip is a call and not two
 * switches of process. verilator_addon.cpp is its other side.
 */

import type { Launch } from "../sim/types.js";
import type { Harness } from "./harness.js";
import type { Channel, ChannelEnding } from "./link.js";

interface Addon {
  /** Takes plusargs, each ended by a zero. Gives the number of a new model. */
  open(plusargs: string): number;
  /** Gives what the model prints. */
  run(model: number, commands: string): string;
  /** Frees a model. Gives the error that stopped it, or nothing. */
  close(model: number): string;
}

const loaded = new Map<string, Addon>();

/** The compiler's libraries may be too new for this Node, or the cache's folder may forbid it. */
export class UnloadableAddon extends Error {}

/**
 * Our own Verilog cannot hang or crash a model, as a black box can. And this process has another
 * working directory than the one in which a memory's file is looked for.
 */
export function mayRunInProcess({ design }: Harness): boolean {
  const isSelfContained = design.definitions.every(
    ({ external, memories }) =>
      external === undefined &&
      memories.every((each) => (each.preload ?? each.image) === undefined),
  );
  return isSelfContained && process.platform === "linux";
}

function load(file: string): Addon {
  const module = { exports: {} as Addon };
  try {
    process.dlopen(module, file);
  } catch (cause) {
    throw new UnloadableAddon(file, { cause });
  }
  loaded.set(file, module.exports);
  return module.exports;
}

export class AddonChannel implements Channel {
  readonly pid = undefined;
  private readonly addon: Addon;
  private readonly model: number;
  private printed = "";

  constructor({ executable: { command }, plusargs }: Launch) {
    this.addon = loaded.get(command) ?? load(command);
    const words = Buffer.from(plusargs.map((word) => `${word}\0`).join(""));
    this.model = this.addon.open(words.toString("latin1"));
  }

  write(commands: string): void {
    this.printed += this.addon.run(this.model, commands);
  }

  /** Commands are carried out as they are written, so a reply that is missing will never come. */
  read(): string | undefined {
    const { printed } = this;
    this.printed = "";
    return printed === "" ? undefined : printed;
  }

  endCommands(): void {
    // The model runs only within `write`.
  }

  close(): Promise<ChannelEnding> {
    const complaints = this.addon.close(this.model);
    return Promise.resolve({ failure: complaints === "" ? undefined : "fatal error", complaints });
  }
}

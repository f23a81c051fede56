/** The ports of the exported blocks and of a user's design, in TypeScript and in Verilog. */

import * as alewife from "../../index.js";
import type { MachineParameters } from "../../index.js";
import { releaseFile } from "./release.js";
import { PacketFilter } from "./user-design.js";

const { elaborate, emitVerilog, loadConfig, typeOf } = alewife;

export const MACHINES = {
  default: () => loadConfig({}),
  "no UCU": () => loadConfig({ set: ["nodes=2", "ucu.enabled=false", "network.flitBits=16"] }),
  "one node": () => loadConfig({ set: ["nodes=1", "cpu.contexts=1", "directory.scheme=full-map"] }),
  sparse: () =>
    loadConfig({
      set: [
        ...["nodes=6", "network.flitBits=64"],
        ...["directory.scheme=coarse-vector", "directory.sparse.entries=64"],
      ],
    }),
  ulx3s: () => loadConfig({ file: releaseFile("configs", "ulx3s.yaml") }),
};

export const BLOCKS = ["Machine", "MachineNode", "Sparcle", "Cmmu", "Ucu", "Router"] as const;
type Block = (typeof BLOCKS)[number];

export interface Interface {
  /** The name of the Verilog module. */
  top: string;
  /** Each is a direction, a width and a name. */
  ports: string[];
  /** Each is a width and a path. */
  fields: string[];
}

const PORT = /\b(input|output|inout)\s+(?:wire\s+|reg\s+)?(signed\s+)?(?:\[(\d+):0\]\s*)?(\w+)/g;

function portsOf(text: string) {
  const code = text.replace(/\/\/.*|\/\*.*?\*\/|\(\*.*?\*\)/g, "");
  return [...code.slice(0, code.indexOf(");")).matchAll(PORT)].map(
    ([, direction, signed = "", high = "0", name]) =>
      `${direction} ${signed}${Number(high) + 1} ${name}`,
  );
}

/** The leaves under a port, or under a plain object or an array of ports. */
function leavesOf(value: any, path: string): string[] {
  if (value === undefined) return [];
  const children = Object.entries(value.items ?? value).filter(
    ([, child]: any) => typeof child?.named === "function",
  );
  if (children.length === 0) return [`${typeOf(value).width} ${path}`];
  return children.flatMap(([key, child]) => leavesOf(child, `${path}.${key}`));
}

function interfaceOf(Class: any, params: unknown, members: string[]): Interface {
  let module: any;
  class Watched extends Class {
    static name = Class.name;
    constructor(given: unknown) {
      super(given);
      // eslint-disable-next-line @typescript-eslint/no-this-alias
      module = this;
    }
  }
  const { top, files } = emitVerilog(elaborate(Watched as any, params));
  const fields = members
    .filter((name) => typeof module[name] !== "function" && name !== "params")
    .flatMap((name) => leavesOf(module[name], name));
  return { top, ports: portsOf(files.get(`${top}.v`)!), fields };
}

/** `members` are the names of the class's public fields. */
export function blockInterface(block: Block, machine: MachineParameters, members: string[]) {
  const { nodes, cpu, network } = machine;
  const own = { Sparcle: cpu, Router: { nodes, ...network } }[block as string];
  return interfaceOf(alewife[block], own ?? machine, members);
}

export function userInterfaces() {
  const design = (options: alewife.ElaborationOptions, verilog?: alewife.VerilogOptions) => {
    const { top, files } = emitVerilog(elaborate(PacketFilter, { lanes: 2 }, options), verilog);
    const text = files.get(`${top}.v`)!;
    const blackBox = /\blegacyCRC\b.*?\);/s.exec(text.replace(/\/\/.*/g, ""))![0];
    return { top, ports: portsOf(text), blackBox: blackBox.match(/\.\w+/g)!.sort() };
  };
  return {
    plain: design({}),
    prefixed: design({}, { prefix: "acme_" }),
    withoutReset: design({ resetStyle: "none" }),
  };
}

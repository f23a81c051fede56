/** Stores the exports, ports, parameters and sweep of the release that is checked out. */

import { readdirSync, rmSync, writeFileSync } from "node:fs";
import * as product from "../../index.js";
import { alewife } from "../cli/alewife.js";
import { exportedTypes } from "./exports.js";
import { blockInterface, BLOCKS, MACHINES, userInterfaces } from "./ports.js";
import { releaseFile, SWEEP } from "./release.js";

/** A release's record is final, so this refuses to replace one. */
const store = (name: string, value: unknown) =>
  writeFileSync(releaseFile(name), `${JSON.stringify(value, null, 1)}\n`, { flag: "wx" });

const types = exportedTypes();
store("exports.json", { values: Object.keys(product), types });
store("user-design.json", userInterfaces());

// Many machines give a block the same ports, which are stored once.
const texts: string[] = [];
const machines: Record<string, Record<string, number>> = {};
for (const [name, load] of Object.entries(MACHINES)) {
  machines[name] = {};
  for (const block of BLOCKS) {
    const text = JSON.stringify(blockInterface(block, await load(), types[block]));
    if (!texts.includes(text)) texts.push(text);
    machines[name][block] = texts.indexOf(text);
  }
}
store("ports.json", { machines, interfaces: texts.map((text) => JSON.parse(text)) });

const parameters: Record<string, unknown> = {};
for (const name of readdirSync(releaseFile("configs")))
  parameters[name] = await product.loadConfig({ file: releaseFile("configs", name) });
store("parameters.json", parameters);

await alewife(releaseFile(), SWEEP);
rmSync(releaseFile("sweep", "report.html"));

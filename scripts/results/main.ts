/** `npm run results`: measures everything on docs/results.md, and writes the page and its charts. */

import fs from "fs-extra";
import { format } from "prettier";
import { packageFile } from "../../gen/system/locations.js";
import { chartSvg } from "./chart.js";
import { lineSize } from "./line-size.js";
import { hotVariable, invalidations, storage, utilisation } from "./sections.js";

const blocks = [
  "# Our results beside the papers'",
  "`npm run results` measures all of this and writes this page.",
];
for (const [name, measure] of Object.entries({
  invalidations,
  storage,
  hotVariable,
  "line-size": lineSize,
  utilisation,
})) {
  console.error(`Measuring ${name}...`);
  const { title, method, chart, table, comparison } = await measure();
  if (chart) await fs.outputFile(packageFile("docs/charts", `${name}.svg`), chartSvg(chart));
  blocks.push(
    `## ${title}`,
    method,
    ...(chart ? [`![${title}](charts/${name}.svg)`] : []),
    table,
    comparison,
  );
}
await fs.writeFile(
  packageFile("docs/results.md"),
  await format(blocks.join("\n\n"), { parser: "markdown" }),
);

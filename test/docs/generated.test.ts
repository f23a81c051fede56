import { expect, test } from "vitest";
import { configurationPage } from "../../scripts/manual/configuration.js";
import { protocolPage } from "../../scripts/manual/protocol.js";
import { registersPage } from "../../scripts/manual/registers.js";

test("the manual's tables are the hardware's", async () => {
  await expect(await registersPage()).toMatchFileSnapshot("../../docs/registers.md");
  await expect(await protocolPage()).toMatchFileSnapshot("../../docs/protocol.md");
  await expect(await configurationPage()).toMatchFileSnapshot("../../docs/configuration.md");
});

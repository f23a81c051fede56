import { test } from "vitest";
import { ASI } from "../../../hdl/defs/asi.js";
import { TLB_CONTROL_FIELDS } from "../../../hdl/defs/translation.js";
import { bench, checkConfig, runBench } from "../../../index.js";
import { UcuDriver } from "../../../tb/benches/ucu/driver.js";
import { packed } from "../../../tb/benches/words.js";

test("an access that waits for the TLB is foretold whole, though a way is less than a page", async () => {
  const machine = checkConfig({ cache: { dataKiB: 1, ways: 4 } });
  const [address, following] = [0x400f08, 0x400010];
  const waiting = bench("waiting", (t) => {
    const driver = new UcuDriver(t, machine, "ucu");
    const { data, fetch, cmmuData } = driver.ucu;
    driver.access({ asi: ASI.tlbControl, data: packed(TLB_CONTROL_FIELDS, { enabled: 1 }) });
    driver.access({ asi: ASI.tlbRandom, address, data: 0x700b });
    t.tick(4);
    t.set(fetch.address, 0x500000);
    t.set(data.nextAddress, address);
    t.tick(2);
    t.set(data.nextAddress, following);
    t.set(data.request, {
      valid: 1,
      payload: { operation: "load", size: "word", asi: ASI.userData, address },
    });
    t.expect(cmmuData.request.valid, false, "the fetch has the TLB");
    t.expect(cmmuData.nextAddress.truncate(12), 0xf08);
    t.tick();
    t.expect(cmmuData.request, { valid: true, payload: { address: 0x7f08 } });
  });
  await runBench(waiting, { simulator: "icarus" });
});

/** The benches of the library's blocks, which are the same for every machine. */

import type { Bench } from "../../lang/index.js";
import { arbiterBench } from "./arbiter.js";
import { buffersBench } from "./buffers.js";
import { crossingsBench } from "./crossings.js";
import { pipelineBench } from "./pipeline.js";
import { streamsBench } from "./streams.js";
import { uartBench } from "./uart.js";

export function libraryBenches(): Bench[] {
  return [buffersBench, arbiterBench, streamsBench, pipelineBench, crossingsBench, uartBench];
}

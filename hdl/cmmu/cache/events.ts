/** What the data cache tells the counters. */

import { Bool, Struct } from "../../lang/index.js";
import { recordOf } from "../../lib/index.js";

export const CACHE_EVENTS = [
  "dataAccesses",
  "privateMisses",
  "localMisses",
  "remoteMisses",
  "bufferHits",
  "missCycles",
  "retries",
  "thrashes",
] as const;

export const CacheEvents = Struct(recordOf(CACHE_EVENTS, () => Bool));

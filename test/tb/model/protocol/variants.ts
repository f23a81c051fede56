import type { ModelOptions } from "../../../../tb/model/protocol/murphi.js";

/** Between them they take every path of every scheme. */
export const VARIANTS = {
  limitless: { features: ["software"] },
  "limitless with the local bit": { features: ["software", "localBit"] },
  "limitless with no pointers, and Trap-Always": {
    features: ["software", "localBit", "watches"],
    pointers: 0,
  },
  "limited-evict, sparse": { features: ["displaces", "sparse"] },
  "the summarising schemes, sparse": { features: ["summarises", "sparse"] },
  associative: { features: ["hints"] },
} satisfies Record<string, Omit<ModelOptions, "nodes">>;

/** The directory schemes, by their names in a config. */

import type {
  DirectoryParameters,
  DirectoryScheme,
  MachineParameters,
} from "../../../defs/parameters.js";
import { associative } from "./associative.js";
import { coarseVector, derivedRegion } from "./coarse-vector.js";
import type { SharerFormat } from "./format.js";
import { fullMap } from "./full-map.js";
import { limitedBroadcast } from "./limited-broadcast.js";
import { limitedEvict } from "./limited-evict.js";
import { limitless } from "./limitless.js";
import { superset } from "./superset.js";

type Scheme = (nodes: number, pointers: number, directory: DirectoryParameters) => SharerFormat;

const FORMATS: Record<DirectoryScheme, Scheme> = {
  limitless,
  "full-map": fullMap,
  "limited-evict": limitedEvict,
  "limited-broadcast": limitedBroadcast,
  "coarse-vector": (nodes, pointers, { region }) =>
    coarseVector(nodes, pointers, region === 0 ? derivedRegion(nodes, pointers) : region),
  superset,
  associative,
};

export function sharerFormat({ nodes, directory }: MachineParameters): SharerFormat {
  return FORMATS[directory.scheme](nodes, directory.pointers, directory);
}

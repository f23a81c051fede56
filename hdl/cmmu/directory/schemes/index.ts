/** The directory schemes, by their names in a config. */

import type { DirectoryScheme, MachineParameters } from "../../../defs/parameters.js";
import type { SharerFormat } from "./format.js";
import { fullMap } from "./full-map.js";
import { limitedEvict } from "./limited-evict.js";
import { limitless } from "./limitless.js";

const FORMATS: Record<DirectoryScheme, (nodes: number, pointers: number) => SharerFormat> = {
  limitless,
  "full-map": fullMap,
  "limited-evict": limitedEvict,
};

export function sharerFormat({ nodes, directory }: MachineParameters): SharerFormat {
  return FORMATS[directory.scheme](nodes, directory.pointers);
}

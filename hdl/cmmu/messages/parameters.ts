import {
  type AddressKeys,
  addressSpaceOf,
  type AddressSpaceParameters,
} from "../../defs/address-space.js";
import type { Needs } from "../../defs/parameters.js";

export interface MessageParameters extends AddressSpaceParameters {
  /** A user's message carries its sender's group, and only that group may see it. */
  readonly groups: boolean;
}

export function messageParameters(machine: Needs<AddressKeys | "ucu.enabled">): MessageParameters {
  return { ...addressSpaceOf(machine), groups: machine.ucu.enabled };
}

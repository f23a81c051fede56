/** Wires routers' links. */

import { connect, typeOf } from "../lang/index.js";
import type { Linked, Topology } from "./topology.js";

/** `routers` has an entry for each of the topology's. */
export function joinRouters(routers: readonly Linked<string>[], { links }: Topology): void {
  const joined = links.map(({ from, to }) => ({
    sender: routers[from.router].to[from.link],
    receiver: routers[to.router].from[to.link],
  }));
  for (const { sender, receiver } of joined) connect(receiver, sender);
  const used = new Set(joined.flatMap(({ sender, receiver }) => [sender, receiver]));
  for (const { from, to } of routers) {
    for (const link of Object.values(from)) {
      if (!used.has(link)) link.transfer.set(typeOf(link.transfer).zero);
    }
    for (const link of Object.values(to)) if (!used.has(link)) link.credits.set(0);
  }
}

/** Makes a router's links those of the module that holds it. */
export function passLinks(holder: Linked<string>, router: Linked<string>): void {
  for (const link of Object.keys(router.from)) {
    connect(router.from[link], holder.from[link]);
    connect(holder.to[link], router.to[link]);
  }
}

import { Bool, currentDomain, reg, unconditionally } from "../lang/index.js";

/**
 * Whether the current domain's registers will keep what they take at the next edge. Whatever holds
 * items needs it in its `ready`, because the sender may be out of reset already.
 */
export function outOfReset(): Bool {
  const { reset, resetStyle } = currentDomain();
  if (resetStyle !== "async") return reset.not();
  // An asynchronous reset may end at any time, so it must not reach a register's data.
  const running = reg(Bool, 0).named("outOfReset");
  unconditionally(() => running.set(1));
  return running;
}

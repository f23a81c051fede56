/** The thread of watchdog.ts. It is JavaScript so that it needs no loader. */

import process from "node:process";
import { setInterval } from "node:timers";
import { parentPort, workerData } from "node:worker_threads";

const POLL_MS = 100;
/** Once the main thread has been deaf for this long, Ctrl-C is listened for here. */
const DEAF_MS = 500;

/** @type {unknown} */
const given = workerData;
const { simulator, bench, hung, looping, limitMs, pid, mayInterrupt } =
  /** @type {import("./watchdog.js").WatchdogData} */ (given);

/**
 * Gives a function that tells for how long a counter has been stuck at an odd value.
 * @param {Int32Array} counter
 */
function stopwatch(counter) {
  let [seen, polls] = [0, 0];
  return () => {
    const value = Atomics.load(counter, 0);
    // Polls are counted, not time, so that a job that was suspended has not hung.
    polls = value === seen && (value & 1) === 1 ? polls + 1 : 0;
    seen = value;
    return polls * POLL_MS;
  };
}

function killSimulator() {
  try {
    if (pid !== undefined) process.kill(pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

/**
 * Only the debugger can end a loop that never waits. It ends whatever is running, so while `looping`
 * is 1 the main thread does not leave its turn.
 */
async function interruptBench() {
  const turn = Atomics.load(bench, 0);
  const { Session } = await import("node:inspector");
  Atomics.store(looping, 0, 1);
  if (Atomics.load(bench, 0) !== turn || (turn & 1) === 0) {
    Atomics.store(looping, 0, 0);
    interrupted = false;
    return;
  }
  killSimulator();
  if (!mayInterrupt) return;
  const session = new Session();
  session.connectToMainThread();
  session.post("Runtime.terminateExecution", () => {
    session.disconnect();
    Atomics.store(looping, 0, 2);
    parentPort?.postMessage("interrupted");
  });
}

let signalled = false;

/** A thread gets no signals, but a child in the terminal's group does. It ends with its input. */
async function listenForSignals() {
  const { spawn } = await import("node:child_process");
  spawn("cat", { stdio: ["pipe", "ignore", "ignore"] })
    .on("error", () => undefined)
    .on("exit", (_status, signal) => (signalled = signal !== null));
}

const [waiting, computing] = [simulator, bench].map(stopwatch);
let [listening, interrupted] = [false, false];
setInterval(() => {
  const [waited, computed] = [waiting(), computing()];
  if (!listening && Math.max(waited, computed) >= DEAF_MS) {
    listening = true;
    void listenForSignals();
  }
  const limit = signalled ? DEAF_MS : limitMs;
  if (waited >= limit && pid !== undefined) {
    Atomics.store(hung, 0, 1);
    killSimulator();
  } else if (computed >= limit && waited === 0 && !interrupted) {
    interrupted = true;
    void interruptBench();
  }
}, POLL_MS);

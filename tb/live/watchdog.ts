/** Ends a hang on either side. This thread blocks in both, so another has to keep the time. */

import { isMainThread, Worker } from "node:worker_threads";
import { packageFile } from "../../gen/system/locations.js";

export interface WatchdogData {
  /** Odd while this thread waits for the simulator. */
  readonly simulator: Int32Array;
  /** Odd while the bench's own code runs. */
  readonly bench: Int32Array;
  /** Set if the simulator was killed for hanging. */
  readonly hung: Int32Array;
  /** 1 if the bench's code is about to be interrupted, and 2 once it has been. */
  readonly looping: Int32Array;
  readonly limitMs: number;
  /** That of the simulator, unless it runs in this process. */
  readonly pid: number | undefined;
  readonly mayInterrupt: boolean;
}

/** An interrupt that has not come by then never will. */
const INTERRUPT_MS = 10_000;

function sharedWord(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

export class Watchdog {
  /** Comes once a loop in the bench's code has been ended. Its callers may be gone with it. */
  readonly interrupted: Promise<void>;
  private readonly words = {
    simulator: sharedWord(),
    bench: sharedWord(),
    hung: sharedWord(),
    looping: sharedWord(),
  };
  private readonly worker: Worker;

  constructor(seconds: number, pid: number | undefined) {
    const workerData: WatchdogData = {
      ...this.words,
      limitMs: 1000 * seconds,
      pid,
      mayInterrupt: isMainThread,
    };
    const script = packageFile("tb/live/watchdog-thread.js");
    this.worker = new Worker(script, { workerData, execArgv: [] });
    this.interrupted = new Promise((resolve) => this.worker.once("message", () => resolve()));
  }

  get simulatorHung(): boolean {
    return Atomics.load(this.words.hung, 0) !== 0;
  }

  get benchHung(): boolean {
    return Atomics.load(this.words.looping, 0) !== 0;
  }

  /** Called before and after each wait for the simulator. */
  markSimulator(): void {
    Atomics.add(this.words.simulator, 0, 1);
  }

  /** Called before and after each turn of the bench's code. */
  markBench(): void {
    Atomics.add(this.words.bench, 0, 1);
    const { looping } = this.words;
    if (!isMainThread || Atomics.load(looping, 0) !== 1) return;
    const end = performance.now() + INTERRUPT_MS;
    while (Atomics.load(looping, 0) === 1 && performance.now() < end);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}

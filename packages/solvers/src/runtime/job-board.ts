import type { Kernel } from "./threads.ts";

// The functions here are sent to worker threads as text, so they use nothing but their arguments.

/** The positions of a job's counters in shared memory. Those that threads spin on have a cache line each. */
export const SLOTS = {
  unclaimed: 0,
  fromFront: 1,
  fromBack: 2,
  unfinished: 16,
  failed: 32,
  chunks: 33,
  memory: 34,
  kernel: 35,
  count: 36,
  bothEnds: 37,
  /** Of the pages in the first memory that idle threads are to map. */
  nextPage: 48,
  endPage: 49,
};

/** The one job in progress. Threads claim its chunks in turn, so one that starts late or is slow holds nobody up. */
export interface JobBoard {
  readonly slots: typeof SLOTS;
  readonly counters: Int32Array;
  readonly args: Float64Array;
}

/** Runs chunks until none is unclaimed. A job is read only after a claim, while it cannot be replaced. */
export function runChunks({ slots, counters, args }: JobBoard, thread: number, kernelOfJob: () => Kernel): void {
  for (let left = Atomics.load(counters, slots.unclaimed); left > 0; left = Atomics.load(counters, slots.unclaimed)) {
    if (Atomics.compareExchange(counters, slots.unclaimed, left, left - 1) !== left) continue;
    try {
      const chunks = counters[slots.chunks];
      const backwards = thread % 2 === 1 && counters[slots.bothEnds] === 1;
      const turn = Atomics.add(counters, backwards ? slots.fromBack : slots.fromFront, 1);
      const call = [backwards ? chunks - 1 - turn : turn, chunks];
      for (let i = 0; i < counters[slots.count]; i++) call.push(args[i]);
      kernelOfJob()(...call);
    } catch {
      Atomics.store(counters, slots.failed, 1);
    }
    if (Atomics.sub(counters, slots.unfinished, 1) === 1) Atomics.notify(counters, slots.unfinished);
  }
}

/** Has pages mapped, a few at a time, until a job comes or none is left. */
export function mapWhileIdle({ slots, counters }: JobBoard, touchPages: () => Kernel): void {
  while (Atomics.load(counters, slots.unclaimed) === 0) {
    const page = Atomics.load(counters, slots.nextPage);
    const count = Math.min(16, Atomics.load(counters, slots.endPage) - page);
    if (count <= 0) return;
    if (Atomics.compareExchange(counters, slots.nextPage, page, page + count) === page)
      touchPages()(0, 1, 4096 * page, count);
  }
}

/** Returns once a counter may have changed. It spins first, as jobs follow each other faster than a thread wakes. */
export function awaitChange(counters: Int32Array, slot: number, value: number): void {
  for (let spin = 0; spin < 20_000; spin++) if (Atomics.load(counters, slot) !== value) return;
  Atomics.wait(counters, slot, value);
}

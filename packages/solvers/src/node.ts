import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { awaitChange, type JobBoard, mapWhileIdle, runChunks, SLOTS } from "./runtime/job-board.ts";
import type { Kernel, Pool, Threads } from "./runtime/threads.ts";

const STOP = -1;
const PAGE = 4096;
const MOST_ARGUMENTS = 32;

/** A worker's whole life. It is sent as text, so it uses nothing but its arguments. */
function serve(
  node: typeof import("node:worker_threads"),
  run: typeof runChunks,
  map: typeof mapWhileIdle,
  wait: typeof awaitChange,
): void {
  const { board, thread }: { board: JobBoard; thread: number } = node.workerData;
  const { counters, slots } = board;
  const instances: { named: Record<string, Kernel>; listed: Kernel[] }[] = [];
  // A method, since bundlers wrap a named function in a helper that a worker would not have.
  const kernels = {
    in(index: number): (typeof instances)[number] {
      while (instances.length <= index) {
        const { module, memory } = (node.parentPort && node.receiveMessageOnPort(node.parentPort))?.message ?? {};
        const named = new WebAssembly.Instance(module, { env: { memory } }).exports as Record<string, Kernel>;
        named.setThread(thread);
        instances.push({ named, listed: Object.values(named) });
      }
      return instances[index];
    },
  };
  for (;;) {
    map(board, () => kernels.in(0).named.touchPages);
    wait(counters, slots.unclaimed, 0);
    if (Atomics.load(counters, slots.unclaimed) < 0) return;
    run(board, thread, () => kernels.in(counters[slots.memory]).listed[counters[slots.kernel]]);
  }
}

function startWorker(board: JobBoard, thread: number): Worker {
  const source = `(${serve})(require("node:worker_threads"), ${runChunks}, ${mapWhileIdle}, ${awaitChange})`;
  // A worker has next to no JavaScript, and the default reserve for its code soon adds up to `ulimit -v`.
  const resourceLimits = { codeRangeSizeMb: 4, stackSizeMb: 1 };
  const worker = new Worker(source, { eval: true, execArgv: [], resourceLimits, workerData: { board, thread } });
  // A worker that cannot start claims no chunk, so the others do its share.
  worker.on("error", () => {});
  worker.unref();
  return worker;
}

function startPool(count: number): Pool {
  const counters = new Int32Array(new SharedArrayBuffer(256));
  const board: JobBoard = { slots: SLOTS, counters, args: new Float64Array(new SharedArrayBuffer(8 * MOST_ARGUMENTS)) };
  const workers = Array.from({ length: count - 1 }, (_, i) => startWorker(board, i + 1));
  let memories = 0;
  const announce = (unclaimed: number): void => {
    Atomics.store(counters, SLOTS.unclaimed, unclaimed);
    Atomics.notify(counters, SLOTS.unclaimed);
  };
  let running: Kernel | undefined;
  const finish = (): void => {
    const own = running;
    if (!own) return;
    running = undefined;
    runChunks(board, 0, () => own);
    for (
      let left = Atomics.load(counters, SLOTS.unfinished);
      left > 0;
      left = Atomics.load(counters, SLOTS.unfinished)
    ) {
      awaitChange(counters, SLOTS.unfinished, left);
    }
    if (Atomics.exchange(counters, SLOTS.failed, 0))
      throw new Error(`WebAssembly kernel ${counters[SLOTS.kernel]} failed`);
  };
  return {
    finish,
    busy: () => Atomics.load(counters, SLOTS.unclaimed) > 0,
    attach(module: WebAssembly.Module, memory: WebAssembly.Memory): number {
      for (const worker of workers) worker.postMessage({ module, memory });
      return memories++;
    },
    start(
      memory: number,
      exportIndex: number,
      own: Kernel,
      chunks: number,
      args: readonly number[],
      bothEnds: boolean,
    ): void {
      finish();
      running = own;
      board.args.set(args);
      counters[SLOTS.count] = args.length;
      counters[SLOTS.memory] = memory;
      counters[SLOTS.kernel] = exportIndex;
      counters[SLOTS.chunks] = chunks;
      counters[SLOTS.bothEnds] = Number(bothEnds);
      counters.fill(0, SLOTS.fromFront, SLOTS.fromBack + 1);
      Atomics.store(counters, SLOTS.unfinished, chunks);
      announce(chunks);
    },
    mapAhead(memory: number, from: number, to: number): void {
      if (memory !== 0) return;
      Atomics.store(counters, SLOTS.nextPage, Math.floor(from / PAGE));
      Atomics.store(counters, SLOTS.endPage, Math.floor(to / PAGE));
      Atomics.notify(counters, SLOTS.unclaimed);
    },
    mappedUpTo: (memory) => (memory === 0 ? PAGE * Atomics.load(counters, SLOTS.nextPage) : 0),
    stop: () => announce(STOP),
  };
}

/** Threads for a `Workspace`, by default one for each core. They start only when a problem is large enough. */
export function nodeThreads(count: number = availableParallelism()): Threads {
  if (!Number.isInteger(count) || count < 1) throw new RangeError(`The number of threads must be 1 or more: ${count}`);
  return { count, start: () => startPool(count) };
}

import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { awaitChange, type JobBoard, runChunks, SLOTS } from "./runtime/job-board.ts";
import type { Kernel, Pool, Threads } from "./runtime/threads.ts";

const STOP = -1;
const MOST_ARGUMENTS = 32;

/** A worker's whole life. It is sent as text, so it uses nothing but its arguments. */
function serve(node: typeof import("node:worker_threads"), run: typeof runChunks, wait: typeof awaitChange): void {
  const { board, thread }: { board: JobBoard; thread: number } = node.workerData;
  const { counters, slots } = board;
  const kernelsByMemory: Kernel[][] = [];
  for (;;) {
    wait(counters, slots.unclaimed, 0);
    if (Atomics.load(counters, slots.unclaimed) < 0) return;
    run(board, (): Kernel => {
      while (kernelsByMemory.length <= counters[slots.memory]) {
        const { module, memory } = (node.parentPort && node.receiveMessageOnPort(node.parentPort))?.message ?? {};
        const exports = new WebAssembly.Instance(module, { env: { memory } }).exports as Record<string, Kernel>;
        exports.setThread(thread);
        kernelsByMemory.push(Object.values(exports));
      }
      return kernelsByMemory[counters[slots.memory]][counters[slots.kernel]];
    });
  }
}

function startWorker(board: JobBoard, thread: number): Worker {
  const source = `(${serve})(require("node:worker_threads"), ${runChunks}, ${awaitChange})`;
  const worker = new Worker(source, { eval: true, execArgv: [], workerData: { board, thread } });
  // A worker that cannot start claims no chunk, so the others do its share.
  worker.on("error", (): void => {});
  worker.unref();
  return worker;
}

function startPool(count: number): Pool {
  const counters = new Int32Array(new SharedArrayBuffer(256));
  const board: JobBoard = { slots: SLOTS, counters, args: new Float64Array(new SharedArrayBuffer(8 * MOST_ARGUMENTS)) };
  const workers = Array.from({ length: count - 1 }, (_: unknown, i: number): Worker => startWorker(board, i + 1));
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
    runChunks(board, (): Kernel => own);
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
    attach(module: WebAssembly.Module, memory: WebAssembly.Memory): number {
      for (const worker of workers) worker.postMessage({ module, memory });
      return memories++;
    },
    start(memory: number, exportIndex: number, own: Kernel, chunks: number, args: readonly number[]): void {
      finish();
      running = own;
      board.args.set(args);
      counters[SLOTS.count] = args.length;
      counters[SLOTS.memory] = memory;
      counters[SLOTS.kernel] = exportIndex;
      counters[SLOTS.chunks] = chunks;
      Atomics.store(counters, SLOTS.unfinished, chunks);
      announce(chunks);
    },
    stop: (): void => announce(STOP),
  };
}

/** Threads for a `Workspace`, by default one for each core. They start only when a problem is large enough. */
export function nodeThreads(count: number = availableParallelism()): Threads {
  if (!Number.isInteger(count) || count < 1) throw new RangeError(`The number of threads must be 1 or more: ${count}`);
  return { count, start: (): Pool => startPool(count) };
}

/** Runs kernels on the calling thread and on others at once. */
export interface Pool {
  /** Lets the other threads use a memory. Returns its number for `run`. */
  attach(module: WebAssembly.Module, memory: WebAssembly.Memory): number;
  /**
   * Has `own`, or the same export on another thread, called as `(chunk, chunks, ...args)` once for each chunk.
   * An earlier job is finished first. Chunks begin in their order, unless they are taken from `bothEnds`:
   * then a thread meets the same rows in one job after another, and finds them in its cache.
   */
  start(
    memory: number,
    exportIndex: number,
    own: Kernel,
    chunks: number,
    args: readonly number[],
    bothEnds: boolean,
  ): void;
  /** Whether some chunks of the job have not begun. */
  busy(): boolean;
  /** Joins in the job, if there is one, and returns when it is done. */
  finish(): void;
  /** Has the other threads map a range of the first memory whenever they have no job. */
  mapAhead(memory: number, from: number, to: number): void;
  /** How far they have come. */
  mappedUpTo(memory: number): number;
  stop(): void;
}

export type Kernel = (...args: number[]) => number;

/** A number of threads and the means to start them. `@dualpore/solvers/node` provides one. */
export interface Threads {
  readonly count: number;
  /** @internal */
  start(): Pool;
}

/** The least work, in multiply-adds, that pays for handing a chunk to another thread. */
const CHUNK_WORK = 24_000;
const MOST_CHUNKS = 64;

/**
 * Into how many chunks to cut some work: a power of two, which threads share evenly. It depends on the work alone, so
 * results do not depend on the threads.
 */
export function chunksFor(work: number): number {
  return 1 << (31 - Math.clz32(Math.max(1, Math.min(MOST_CHUNKS, work / CHUNK_WORK))));
}

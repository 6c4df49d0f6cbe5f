/** Runs kernels on the calling thread and on others at once. */
export interface Pool {
  /** Lets the other threads use a memory. Returns its number for `run`. */
  attach(module: WebAssembly.Module, memory: WebAssembly.Memory): number;
  /** Calls `own`, or the same export on another thread, as `(chunk, chunks, ...args)` once for each chunk. */
  run(memory: number, exportIndex: number, own: Kernel, chunks: number, args: readonly number[]): void;
  stop(): void;
}

export type Kernel = (...args: number[]) => number;

/** A number of threads and the means to start them. `@dualpore/solvers/node` provides one. */
export interface Threads {
  readonly count: number;
  /** @internal */
  start(): Pool;
}

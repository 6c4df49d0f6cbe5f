import { Heap } from "./heap.ts";
import type { Pool, Threads } from "./threads.ts";

/** Choices for a `Workspace`. Without `threads` it runs on one. */
export interface WorkspaceOptions {
  readonly threads?: Threads;
  /** Once the main memory holds this much, each further large matrix gets a memory of its own. Default: 1.5 GiB. */
  readonly spillBytes?: number;
}

/** Below this size a solve is over before a thread has started. */
const THREADED_BYTES = 12 * 2 ** 20;
/** A smaller problem is worth threads once it has had this many jobs that they could share. */
const THREADED_JOBS = 2000;

/** The memory and threads of a computation. What is made in it lives until the workspace is dropped. */
export class Workspace {
  readonly threadCount: number;
  /** @internal */
  readonly main: Heap;
  /** @internal */
  readonly spillBytes: number;
  private readonly heaps: Heap[] = [];
  private threads: Threads | undefined;
  private pool: Pool | undefined;
  private expected = 0;
  private jobs = 0;

  constructor({ threads, spillBytes = 1.5 * 2 ** 30 }: WorkspaceOptions = {}) {
    this.threadCount = threads?.count ?? 1;
    this.threads = this.threadCount > 1 ? threads : undefined;
    this.spillBytes = spillBytes;
    this.main = this.addHeap();
  }

  /** The most memory that has been in use. */
  get bytes(): number {
    return this.heaps.reduce((sum, heap) => sum + heap.bytes, 0);
  }

  /** A zero vector that kernels use in place. They take any Float64Array, but copy others in and out. */
  vector(length: number): Float64Array {
    return this.main.f64(length);
  }

  /**
   * Announces that at least this much more memory will be used. Mapping it costs as much as several passes over it,
   * and the other threads can do that whenever they would wait for this one.
   */
  expect(bytes: number): void {
    this.expected = this.bytes + bytes;
    if (bytes > THREADED_BYTES) this.main.prepare(Math.min(bytes, 0.75 * this.spillBytes));
  }

  /** Gives back vectors for reuse. */
  free(...vectors: Float64Array[]): void {
    if (!vectors.every((vector) => this.main.holds(vector))) {
      throw new RangeError("A vector belongs to another workspace");
    }
    this.main.free(...vectors);
  }

  /** Runs `work` and then frees all that it made here, so that a loop's memory stays flat. */
  scope<T>(work: () => T): T {
    const { value, free } = this.lease(work);
    free();
    return value;
  }

  /** Runs `work`, and returns its result with the function that frees all that it made here. If it throws, that is freed at once. */
  lease<T>(work: () => T): { readonly value: T; free(): void } {
    const marks = (): number[] => this.heaps.map((heap) => heap.allocator.taken);
    const before = marks();
    const freeUpTo = (after: number[]): void => {
      for (const [i, end] of after.entries()) this.heaps[i].allocator.giveBetween(before[i] ?? 0, end);
    };
    try {
      return { value: work(), free: freeUpTo.bind(null, marks()) };
    } catch (error) {
      freeUpTo(marks());
      throw error;
    }
  }

  /** Stops the threads. The workspace still works afterwards, on one thread. */
  dispose(): void {
    this.pool?.stop();
    this.pool = undefined;
    this.threads = undefined;
  }

  /** @internal A heap with room for a large array and for what is derived from it. */
  heapFor(bytes: number): Heap {
    if (this.main.allocator.used + bytes <= this.spillBytes || bytes < this.spillBytes / 16) return this.main;
    return this.heaps.find((heap) => heap !== this.main && heap.allocator.used === 0) ?? this.addHeap();
  }

  private addHeap(): Heap {
    const heap = new Heap(() => {
      if (this.pool || !this.threads) return this.pool;
      if (Math.max(this.bytes, this.expected) > THREADED_BYTES || ++this.jobs > THREADED_JOBS)
        this.pool = this.threads.start();
      return this.pool;
    });
    this.heaps.push(heap);
    return heap;
  }
}

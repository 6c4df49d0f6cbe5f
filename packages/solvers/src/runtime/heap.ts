import { SolverError } from "../errors.ts";
import { KERNEL_NAMES, KERNELS_BASE64 } from "../generated/kernels.ts";
import { Allocator } from "./allocator.ts";
import { chunksFor, type Kernel, type Pool } from "./threads.ts";

export type KernelName = (typeof KERNEL_NAMES)[number];
export type HeapArray = Float64Array | Float32Array | Int32Array | Uint8Array;
/** A number, an array that the kernel reads, an array that it also writes, or null for a null pointer. */
export type KernelArgument = number | HeapArray | { readonly written: HeapArray } | null;

export interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
}

const PAGE = 65536;
/** All that 32-bit WebAssembly can address, less a page so that no end pointer wraps round. */
export const HEAP_BYTES: number = 65535 * PAGE;

/** Kernels that follow each other over the same rows in a time step. See `Pool.start`. */
const FROM_BOTH_ENDS: readonly KernelName[] = [
  "combine",
  "sumProducts",
  "multiplyBlocks",
  "multiplyLanes",
  "passStrip",
  "measureGroups",
  "uniteGroups",
  "widenGroups",
  "limitGroups",
];

let compiled: WebAssembly.Module | undefined;

function kernelModule(): WebAssembly.Module {
  if (compiled) return compiled;
  const text = atob(KERNELS_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  compiled = new WebAssembly.Module(bytes);
  return compiled;
}

function newMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const advice = "raise ulimit -v, or use Node 20.15 or later with --disable-wasm-trap-handler";
    throw new SolverError("memory", `the system refused the addresses for a WebAssembly memory; ${advice}`);
  }
}

function bytesOf(array: HeapArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Marks an array that a kernel writes to, so that it is copied back if it lives outside the kernel's heap. */
export function written(array: HeapArray): KernelArgument {
  return { written: array };
}

/**
 * One WebAssembly memory, with the kernels that work in it. An array's `byteOffset` is its address.
 * The memory is shared, so arrays stay valid when it grows.
 */
export class Heap {
  /** For direct calls on this thread, with addresses. */
  readonly kernels: Readonly<Record<KernelName, Kernel>>;
  private readonly memory = newMemory();
  readonly allocator = new Allocator();
  private readonly buffers = new WeakSet<ArrayBufferLike>([this.memory.buffer]);
  private readonly pool: () => Pool | undefined;
  private buffer = this.memory.buffer;
  private capacity = PAGE;
  private attached: { pool: Pool; number: number } | undefined;

  constructor(pool: () => Pool | undefined) {
    this.pool = pool;
    const { exports } = new WebAssembly.Instance(kernelModule(), { env: { memory: this.memory } });
    this.kernels = exports as Record<KernelName, Kernel>;
  }

  /** The most that has been in use. */
  get bytes(): number {
    return this.allocator.top;
  }

  f64(length: number): Float64Array {
    return this.allocate<Float64Array>(Float64Array, length);
  }

  f32(length: number): Float32Array {
    return this.allocate<Float32Array>(Float32Array, length);
  }

  i32(length: number): Int32Array {
    return this.allocate<Int32Array>(Int32Array, length);
  }

  copy<T extends HeapArray>(array: T): T {
    const copy = this.uninitialized(array.constructor as ArrayType<T>, array.length);
    copy.set(array);
    return copy;
  }

  free(...arrays: HeapArray[]): void {
    for (const array of arrays) this.allocator.give(array.byteOffset);
  }

  holds(array: HeapArray): boolean {
    const { buffer } = array;
    return buffer === this.buffer || this.buffers.has(buffer);
  }

  /**
   * Calls `name(chunk, chunks, ...args)` for each chunk, on any of the threads. Arrays from elsewhere are copied in
   * for the call. With one chunk, returns what the kernel returns.
   */
  run(name: KernelName, chunks: number, ...args: KernelArgument[]): number {
    const numbers: number[] = [];
    let copies: Map<HeapArray, HeapArray> | undefined;
    for (const argument of args) {
      const array =
        argument === null || typeof argument === "number" || ArrayBuffer.isView(argument) ? argument : argument.written;
      if (array === null || typeof array === "number") numbers.push(array ?? 0);
      else if (this.holds(array)) numbers.push(array.byteOffset);
      else {
        copies ??= new Map();
        if (!copies.has(array)) copies.set(array, this.copy(array));
        numbers.push((copies.get(array) as HeapArray).byteOffset);
      }
    }
    const result = this.dispatch(name, chunks, numbers);
    for (const [array, copy] of copies ?? []) {
      if (args.some((each) => (each as { written?: HeapArray } | null)?.written === array))
        bytesOf(array).set(bytesOf(copy));
      this.free(copy);
    }
    return result;
  }

  /** Begins a job, with addresses for arrays, and returns the function that completes it. */
  start(name: KernelName, chunks: number, args: readonly number[]): () => void {
    const kernel = this.kernels[name];
    const pool = this.pool();
    if (!pool) {
      for (let chunk = 0; chunk < chunks; chunk++) kernel(chunk, chunks, ...args);
      return () => {};
    }
    pool.start(this.numberIn(pool), KERNEL_NAMES.indexOf(name), kernel, chunks, args, FROM_BOTH_ENDS.includes(name));
    return pool.finish;
  }

  /** Has the next `bytes` mapped by the other threads, if there are any, while they have nothing else to do. */
  prepare(bytes: number): void {
    const pool = this.pool();
    if (!pool) return;
    const end = this.bytes + bytes;
    if (end > this.capacity) this.growTo(end);
    pool.mapAhead(this.numberIn(pool), this.bytes, end);
  }

  /** An array whose contents are arbitrary. */
  uninitialized<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const bytes = length * type.BYTES_PER_ELEMENT;
    const start = this.allocator.take(bytes, HEAP_BYTES);
    if (start === undefined) {
      const wanted = ((this.bytes + bytes) / 2 ** 30).toFixed(1);
      throw new SolverError("memory", `one part of the problem needs ${wanted} GiB, and a WebAssembly memory holds 4`);
    }
    if (this.bytes > this.capacity) this.growTo(this.bytes);
    return new type(this.buffer, start, length);
  }

  private dispatch(name: KernelName, chunks: number, args: number[]): number {
    if (chunks === 1) return this.kernels[name](0, 1, ...args);
    // While the other threads have a job that `start` left to them, this one does its own.
    if (!this.attached?.pool.busy()) this.start(name, chunks, args)();
    else for (let chunk = 0; chunk < chunks; chunk++) this.kernels[name](chunk, chunks, ...args);
    return 0;
  }

  private allocate<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const untouched = this.bytes;
    const array = this.uninitialized(type, length);
    const [start, end] = [array.byteOffset, array.byteOffset + array.byteLength];
    // Fresh pages are zero, but only mapped ones are left alone: others are cheapest to map by writing them.
    const mapped = this.attached?.pool.mappedUpTo(this.attached.number) ?? 0;
    this.zero(start, Math.min(end, mapped > untouched ? untouched : end));
    if (mapped > untouched) this.zero(Math.max(start, mapped), end);
    return array;
  }

  private zero(start: number, end: number): void {
    const doubles = Math.ceil((end - start) / 8);
    if (doubles > 0) this.dispatch("combine", chunksFor(doubles), [doubles, 0, 0, 0, start]);
  }

  private numberIn(pool: Pool): number {
    this.attached ??= { pool, number: pool.attach(kernelModule(), this.memory) };
    return this.attached.number;
  }

  private tryToGrow(bytes: number): boolean {
    try {
      return this.memory.grow(Math.ceil((Math.min(HEAP_BYTES, bytes) - this.capacity) / PAGE)) >= 0;
    } catch {
      return false;
    }
  }

  private growTo(bytes: number): void {
    if (!this.tryToGrow(Math.max(bytes, 2 * this.capacity, 2 ** 22)) && !this.tryToGrow(bytes)) {
      throw new SolverError("memory", `the system refused ${(bytes / 2 ** 30).toFixed(1)} GiB of memory`);
    }
    this.buffer = this.memory.buffer;
    this.capacity = this.buffer.byteLength;
    this.buffers.add(this.buffer);
  }
}

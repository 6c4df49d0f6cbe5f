import type { ArrayType, Heap, HeapArray } from "./heap.ts";

const CHUNK_BYTES = 2 ** 18;

/** The many small arrays of one job, cut from a few large ones, as the heap's allocator is not made for hundreds. */
export class Staging {
  private readonly heap: Heap;
  private readonly chunks: Uint8Array[] = [];
  private room = 0;
  private readonly copies = new Map<HeapArray, number>();

  constructor(heap: Heap) {
    this.heap = heap;
  }

  /** The address of a copy. An array is copied only once. */
  place(array: Float64Array | Int32Array): number {
    const known = this.copies.get(array);
    if (known !== undefined) return known;
    const copy =
      array instanceof Int32Array ? this.take(Int32Array, array.length) : this.take(Float64Array, array.length);
    copy.set(array);
    this.copies.set(array, copy.byteOffset);
    return copy.byteOffset;
  }

  /** An array whose contents are arbitrary. */
  take<T extends HeapArray>(type: ArrayType<T>, length: number): T {
    const bytes = 16 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 16);
    if (bytes > this.room || this.chunks.length === 0) {
      this.room = Math.max(bytes, CHUNK_BYTES);
      this.chunks.push(this.heap.uninitialized(Uint8Array, this.room));
    }
    const { buffer, byteOffset, byteLength } = this.chunks[this.chunks.length - 1];
    this.room -= bytes;
    return new type(buffer as ArrayBuffer, byteOffset + byteLength - this.room - bytes, length);
  }

  free(): void {
    this.heap.free(...this.chunks);
  }
}

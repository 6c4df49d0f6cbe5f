import { Heap } from "./heap.ts";

/** In the order of the kernel `mapArray`. */
const FUNCTIONS = ["reciprocal", "abs", "sqrt", "positivePart"] as const;
/** A function that `Scratch.map` can apply to each entry of an array. */
export type ArrayFunction = (typeof FUNCTIONS)[number];

const BLOCK = 1 << 18;

/**
 * Short-lived arrays, and arithmetic on them by SIMD kernels, which unlike loops in JavaScript are fast from their first
 * call. Operands must be arrays of this scratch, but for tables. Where one is shorter, each of its entries stands for a
 * run of the other's.
 */
export class Scratch {
  private readonly heap = new Heap(() => undefined);
  private readonly kernels = this.heap.kernels;
  private readonly blocks: Float64Array[] = [];
  private block = 0;
  private used = 0;

  /** Runs `work` and then frees the arrays that it took. */
  scope<T>(work: () => T): T {
    const { block, used } = this;
    try {
      return work();
    } finally {
      this.block = block;
      this.used = used;
    }
  }

  /** An array whose contents are arbitrary. */
  take(length: number): Float64Array {
    const room = (length + 2) & ~1;
    while (this.block < this.blocks.length && this.used + room > this.blocks[this.block].length) {
      this.block++;
      this.used = 0;
    }
    this.blocks[this.block] ??= this.heap.uninitialized<Float64Array>(Float64Array, Math.max(BLOCK, room));
    const { buffer, byteOffset } = this.blocks[this.block];
    this.used += room;
    return new Float64Array(buffer, byteOffset + 8 * (this.used - room), length);
  }

  /** values[indices[k] × stride + offset], from any array. */
  gather(values: Float64Array, indices: Int32Array, stride = 1, offset = 0): Float64Array {
    const out = this.take(indices.length);
    gatherInto(out, values, indices, stride, offset);
    return out;
  }

  multiply(a: Float64Array, b: Float64Array): Float64Array {
    if (a.length < b.length) return this.multiply(b, a);
    const out = this.take(a.length);
    this.kernels.multiplyArrays(b.length, a.length / b.length, a.byteOffset, b.byteOffset, out.byteOffset);
    return out;
  }

  /** fa a + fb b. */
  add(fa: number, a: Float64Array, fb: number, b: Float64Array): Float64Array {
    if (a.length < b.length) return this.add(fb, b, fa, a);
    const out = this.take(a.length);
    this.kernels.addArrays(b.length, a.length / b.length, fa, a.byteOffset, fb, b.byteOffset, out.byteOffset);
    return out;
  }

  /** A function of each entry of factor × a. */
  map(name: ArrayFunction, factor: number, a: Float64Array): Float64Array {
    const out = this.take(a.length);
    this.kernels.mapArray(FUNCTIONS.indexOf(name), a.length, factor, a.byteOffset, out.byteOffset);
    return out;
  }

  /** The first index at which factor × a is not from `least` to `most`, or -1. */
  firstOutside(factor: number, a: Float64Array, least: number, most: number): number {
    return this.kernels.firstOutside(a.length, factor, a.byteOffset, least, most);
  }

  /** One entry for each run of this length, if no run holds more than one value but for round-off. */
  collapse(a: Float64Array, run: number): Float64Array | undefined {
    const out = this.take(a.length / run);
    return this.kernels.collapseRuns(out.length, run, a.byteOffset, out.byteOffset) ? out : undefined;
  }

  /**
   * A table, by rows, times each run of `columns` entries. Given what every row sums to, sums are taken from each run's
   * first entry, which spares large values from cancellation.
   */
  applyTable(table: Float64Array, columns: number, a: Float64Array, rowSum?: 0 | 1): Float64Array {
    const [count, rows] = [a.length / columns, table.length / columns];
    const [copy, out] = [this.take(table.length), this.take(count * rows)];
    copy.set(table);
    this.kernels.applyTable(count, rows, columns, copy.byteOffset, rowSum ?? -1, a.byteOffset, out.byteOffset);
    return out;
  }
}

function gatherInto(
  out: Float64Array,
  values: Float64Array,
  indices: Int32Array,
  stride: number,
  offset: number,
): void {
  for (let k = 0; k < indices.length; k++) out[k] = values[indices[k] * stride + offset];
}

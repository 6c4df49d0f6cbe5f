import { Staging } from "../runtime/staging.ts";
import type { Links } from "../sparse/pattern.ts";
import type { Product } from "../sparse/products.ts";
import type { Slab } from "./slab.ts";

/** A product for one of the two systems of a paired matrix. */
export interface PairedProduct {
  readonly lane: number;
  /** `cross` joins the lane's last component to the other's, and `standIn` adds to Ŝ alone; neither has a row or column. */
  readonly part: "own" | "cross" | "standIn";
  readonly product: Product;
}

/** The whole local matrices of some entities. Their sum must be symmetric, as only half of it is kept. */
export interface PairedLocals {
  readonly links: Links;
  readonly products: readonly PairedProduct[];
}

/** Products of the two lanes that differ only in their weights. */
interface Merged {
  readonly slot: number;
  readonly left: number;
  readonly right: number;
  readonly lanes: (Product | undefined)[];
}

/** More would not help, as the thread that evaluates the form sets the pace. */
const CHUNKS = 4;
const CHUNKED_FROM = 256;
const ENTRIES_AT_ONCE = 512;

/** One batch on its way into a slab. kernels/paired/assemble.ts describes its records. */
export class PairedBatch {
  private readonly slab: Slab;
  private readonly staging: Staging;
  private readonly tasks: number[][] = [];
  private scratchPairs = 0;
  private pairs = 0;

  constructor(slab: Slab, batch: readonly PairedLocals[]) {
    this.slab = slab;
    this.staging = new Staging(slab.heap);
    for (const { links, products } of batch) {
      const merged = this.merge(products);
      const byPoints = merged.filter(({ right }) => right !== 0);
      // Table products of one slot stay apart, so that each need not wait for the sum of the last.
      this.addTask(
        links,
        merged.filter(({ right }) => right === 0).sort((a, b) => a.left - b.left),
      );
      this.addTask(
        links,
        byPoints.sort((a, b) => a.slot - b.slot || orderOf(a) - orderOf(b)),
      );
      function orderOf({ right }: Merged): number {
        return merged.findIndex((other) => other.right === right);
      }
    }
  }

  /** Sets the threads to work, and returns the function that waits for them. */
  start(threadCount: number): () => void {
    const { slab, staging, tasks, scratchPairs } = this;
    const scratch = staging.take(Float64Array, 2 * scratchPairs * threadCount);
    const missed = staging.take(Int32Array, 1).fill(0);
    const records = staging.place(Int32Array.from(tasks.flat()));
    const args = [slab.record.byteOffset, records, tasks.length, scratch.byteOffset, scratchPairs, missed.byteOffset];
    const finish = slab.heap.start("runPairedTasks", this.pairs < CHUNKED_FROM ? 1 : CHUNKS, args);
    return () => {
      finish();
      staging.free();
      if (missed[0]) throw new RangeError("A local matrix lies outside the pattern");
    };
  }

  private merge(products: readonly PairedProduct[]): Merged[] {
    const { side } = this.slab;
    const merged: Merged[] = [];
    for (const { lane, part, product } of products) {
      const slot = part === "own" ? product.row * side + product.column : side * side + Number(part === "standIn");
      const left = this.staging.place("table" in product ? product.table : product.left);
      const right = "table" in product ? 0 : this.staging.place(product.right);
      let at = 0;
      for (; at < merged.length; at++) {
        const other = merged[at];
        if (other.slot === slot && other.left === left && other.right === right && !other.lanes[lane]) break;
      }
      merged[at] ??= { slot, left, right, lanes: [undefined, undefined] };
      merged[at].lanes[lane] = product;
    }
    return merged;
  }

  private addTask({ count, rows, columns }: Links, products: readonly Merged[]): void {
    if (products.length === 0) return;
    const { staging } = this;
    const factors = staging.take(Float64Array, 2 * products.length);
    const records = staging.take(Int32Array, 6 * products.length);
    let points = 1;
    for (let k = 0; k < products.length; k++) {
      const { slot, left, right, lanes } = products[k];
      records[6 * k] = 16 * slot;
      records[6 * k + 1] = factors.byteOffset + 16 * k;
      for (let lane = 0; lane < 2; lane++) {
        const { weights } = (lanes[lane] ?? lanes[1 - lane]) as Product;
        factors[2 * k + lane] = lanes[lane]?.factor ?? 0;
        records[6 * k + 2 + lane] = staging.place(weights);
        points = weights.length / count;
      }
      records[6 * k + 4] = left;
      records[6 * k + 5] = right;
    }
    const nodes = [staging.place(rows), rows.length / count, staging.place(columns), columns.length / count];
    this.tasks.push([count, ...nodes, records.byteOffset, products.length, products[0].right === 0 ? 0 : points]);
    const entries = Math.max(ENTRIES_AT_ONCE, (rows.length / count) * (columns.length / count));
    this.scratchPairs = Math.max(this.scratchPairs, (products.length + 1) * points + entries);
    this.pairs += (rows.length * columns.length) / count;
  }
}

import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { LinearOperator } from "../sparse/block-matrix.ts";
import type { Links } from "../sparse/pattern.ts";
import { PairedBatch, type PairedLocals } from "./assembly.ts";
import { Exchange } from "./exchange.ts";
import { FactorPattern } from "./factor-pattern.ts";
import { blockLength, Slab } from "./slab.ts";
import { cutEvenly } from "./strips.ts";

/** The size and sparsity pattern of a `PairedMatrix`, and the patches of nodes that its smoother solves at once. */
export interface PairedLayout {
  /** The components of a node in each system: 3 or 4. */
  readonly side: number;
  /** Patch k is the nodes from `patchStarts[k]` up to `patchStarts[k + 1]`. None is empty. */
  readonly patchStarts: Int32Array;
  /** Marks the nodes whose patch holds all that they are strongly tied to, and so needs no help from Ŝ. Default: none. */
  readonly enclosed?: Uint8Array;
  /** They must be symmetric, and link each node to itself. */
  readonly links: readonly Links[];
}

/** @internal */
export interface Part {
  readonly slab: Slab;
  readonly exchange: Exchange;
  readonly factorPattern: FactorPattern;
}

function overlaps({ first, rows }: Slab, batch: readonly PairedLocals[]): boolean {
  return batch.some(({ links }) => links.rows.some((node) => node >= first && node < first + rows));
}

/**
 * Two symmetric saddle-point systems on one pattern, side by side in the two lanes of each number. In each, the block of
 * a node's leading components is positive definite, and that of its last is negative. Only the last components join
 * the systems. Beside them lies Ŝ, their Schur complement approximation. Half of the blocks are stored.
 *
 * A vector holds [node][leading component][lane], and then [node][lane] of the last component.
 */
export class PairedMatrix implements LinearOperator {
  readonly workspace: Workspace;
  readonly size: number;
  /** Where the last components begin in a vector. */
  readonly lastOffset: number;
  /** @internal A matrix that is too large for one memory has several. */
  readonly parts: readonly Part[];

  constructor(workspace: Workspace, { side, patchStarts, enclosed, links }: PairedLayout) {
    if (side !== 3 && side !== 4) throw new RangeError(`A paired matrix has 3 or 4 components, not ${side}`);
    const nodes = patchStarts[patchStarts.length - 1];
    const filled = links.filter(({ count }) => count > 0);
    const pairs = filled.reduce((sum, l) => sum + (l.rows.length * l.columns.length) / l.count, 0);
    const blocks = (pairs + nodes) / 2;
    const bytes = 8 * blocks * blockLength(side);
    const cuts = cutEvenly(patchStarts, Math.min(nodes, Math.ceil(bytes / workspace.spillBytes)));
    this.workspace = workspace;
    this.size = 2 * side * nodes;
    this.lastOffset = this.size - 2 * nodes;
    this.parts = Array.from(cuts.subarray(1), (end, k) => {
      const heap = workspace.heapFor(cuts.length > 2 ? Number.POSITIVE_INFINITY : bytes);
      const own = patchStarts.subarray(cuts[k], end + 1);
      const slab = new Slab(heap, side, nodes, own, filled, blocks / (cuts.length - 1));
      return {
        slab,
        exchange: new Exchange(workspace, slab, nodes),
        factorPattern: new FactorPattern(workspace, slab, enclosed),
      };
    });
  }

  /**
   * Calls `produce`, and adds each batch that it hands over. Other threads add a batch while the next is being produced;
   * each entry is summed in one order whatever their number. The batch's arrays may be reused at once.
   */
  add(produce: (add: (batch: readonly PairedLocals[]) => void) => void): void {
    let running: (() => void) | undefined;
    const settle = (): void => {
      const finish = running;
      running = undefined;
      finish?.();
    };
    try {
      produce((batch) => {
        const filled = batch.filter(({ links }) => links.count > 0);
        for (const { slab } of this.parts) {
          if (this.parts.length > 1 && !overlaps(slab, filled)) continue;
          const next = new PairedBatch(slab, filled);
          settle();
          running = next.start(this.workspace.threadCount);
        }
      });
    } finally {
      settle();
    }
  }

  /** Sets all values to zero. */
  clear(): void {
    for (const { slab } of this.parts) {
      const { length } = slab.values;
      slab.heap.run("combine", chunksFor(length), length, 0, null, 0, slab.values);
    }
  }

  /** Gives back the memory of the values. The matrix cannot be used afterwards. */
  free(): void {
    for (const { slab } of this.parts) slab.heap.free(slab.values);
  }

  apply(x: Float64Array, y: Float64Array): void {
    this.requireSize(x, y);
    for (const { slab, exchange } of this.parts) {
      exchange.sendRows("x", x);
      exchange.sendHalo(x);
      slab.runStrips("multiplyPaired", exchange.argument("x", x), exchange.argument("y", y));
      exchange.finishProduct(x, y);
    }
  }

  /** Writes 1/√diagonal of the leading blocks and of Ŝ, which frees a residual of its units. */
  weights(out: Float64Array): Float64Array {
    this.requireSize(out);
    for (const { slab, exchange } of this.parts) {
      slab.run("weighPaired", 32 * slab.rows, exchange.argument("y", out));
      exchange.receiveRows("y", out);
    }
    return out;
  }

  /** −Ŝ between each node of `rows` and that of `columns`, for both lanes. */
  standInBetween(rows: Int32Array, columns: Int32Array): Float64Array {
    const out = new Float64Array(2 * rows.length);
    for (const { slab } of this.parts)
      slab.run("readSchurApproximation", 32 * rows.length, rows.length, rows, columns, written(out));
    return out;
  }

  /** @internal */
  requireSize(...vectors: Float64Array[]): void {
    for (const { length } of vectors)
      if (length < this.size) throw new RangeError(`A vector has ${length} entries where ${this.size} are needed`);
  }
}

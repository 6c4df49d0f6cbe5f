import type { Preconditioner } from "../iterative/gmres.ts";
import { multigrid } from "../multigrid/multigrid.ts";
import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { multiplyMatrices, transpose } from "../sparse/algebra.ts";
import { BlockMatrix } from "../sparse/block-matrix.ts";
import type { Pattern } from "../sparse/pattern.ts";
import { combine } from "../sparse/vectors.ts";
import type { PairedMatrix, Part } from "./matrix.ts";
import type { Slab } from "./slab.ts";

/** The coarse space on which `pairedPreconditioner` runs multigrid. */
export interface PairedCoarseSpace {
  /** A scalar matrix, from the coarse nodes to the last components of both lanes alike. */
  readonly prolongation: BlockMatrix;
  /** For each node, the coarse nodes of all that it is linked to. */
  readonly reach: Pattern;
}

// Gauss–Seidel overshoots on a saddle point, so patches are made a little stiffer than they are: their leading blocks by
// this factor, and their last by this share of what Ŝ adds, on nodes that are not enclosed.
// Both were found by counting iterations.
const LEADING = 1.2;
const SCHUR_SHARE = 0.12;

function recordOf({ heap }: Slab, arrays: readonly { byteOffset: number }[], ...numbers: number[]): Int32Array {
  const addresses = arrays.map(({ byteOffset }) => byteOffset);
  return heap.copy(Int32Array.of(...addresses, ...numbers));
}

/** Sets the threads to work on a slab's factors. They are there once `finish` has returned. */
function factorPatches({ slab, factorPattern }: Part, threadCount: number): { record: Int32Array; finish: () => void } {
  const { heap, side, patchStarts } = slab;
  const { places, starts, fill, enclosed, scratchPairs } = factorPattern;
  const values = heap.uninitialized(Float32Array, 2 * side * side * fill.length);
  const scratch = heap.f64(2 * scratchPairs * threadCount);
  const record = recordOf(slab, [places, starts, fill, enclosed, values, scratch], scratchPairs);
  const args = [slab.record.byteOffset, record.byteOffset, patchStarts.length - 1, LEADING, SCHUR_SHARE];
  return { record, finish: heap.start("factorPaired", chunksFor(8 * values.length), args) };
}

/** Factors all patches, and meanwhile calls `work`. */
function factorDuring<T>({ parts, workspace }: PairedMatrix, work: () => T): [factors: Int32Array[], result: T] {
  const jobs = parts.map((part) => factorPatches(part, workspace.threadCount));
  try {
    return [jobs.map(({ record }) => record), work()];
  } finally {
    for (const { finish } of jobs) finish();
  }
}

/** A slab's rows of A P. Those of Ŝ P go to `schurImage`. */
function coarseImage({ slab }: Part, { prolongation, reach }: PairedCoarseSpace, schurImage: BlockMatrix): Int32Array {
  const { heap, side, first, rows } = slab;
  const [from, to] = [reach.starts[first], reach.starts[first + rows]];
  const inHeap = (array: Int32Array): Int32Array => (heap.holds(array) ? array : heap.copy(array));
  const own = reach.starts.subarray(first, first + rows + 1);
  const starts = inHeap(from === 0 ? own : own.map((start) => start - from));
  const values = heap.uninitialized(Float64Array, 2 * (side + 1) * (to - from));
  const record = recordOf(slab, [starts, inHeap(reach.indices.subarray(from, to)), values]);
  const { pattern } = prolongation;
  const target = written(schurImage.values.subarray(4 * from, 4 * to));
  slab.runStrips("fillImage", record, pattern.starts, pattern.indices, prolongation.values, target);
  return record;
}

/**
 * A multigrid cycle for Ŝ on the coarse space, and then one Gauss–Seidel sweep over the matrix's patches, each solved
 * for all its components at once. A patch leaves out what joins the lanes, so that must not outweigh the rest in both.
 * `coarseSpace` is called once, while other threads factor the patches.
 */
export function pairedPreconditioner(matrix: PairedMatrix, coarseSpace: () => PairedCoarseSpace): Preconditioner {
  const { workspace, parts, lastOffset, size } = matrix;
  const [factors, space] = factorDuring(matrix, coarseSpace);
  const { prolongation, reach } = space;
  const schurImage = new BlockMatrix(workspace, reach, 2, 2);
  const images = parts.map((part) => coarseImage(part, space, schurImage));
  const restriction = transpose(prolongation);
  const coarse = multiplyMatrices(restriction, schurImage);
  schurImage.free({ pattern: false });
  const cycle = multigrid(coarse, { smoothing: "after" });
  const [load, correction] = [workspace.vector(coarse.rowCount), workspace.vector(coarse.rowCount)];

  const sweep = (b: Float64Array, x: Float64Array, y: Float64Array, withImage: boolean): void => {
    matrix.requireSize(b, x, y);
    restriction.multiplyEach(2, b.subarray(lastOffset), load);
    cycle.apply(load, correction);
    for (const [k, { slab, exchange }] of parts.entries()) {
      exchange.sendRows("b", b);
      exchange.sendHalo(x);
      const vectors = [exchange.argument("b", b), exchange.argument("x", x), exchange.argument("y", y)];
      slab.runStrips("sweepPaired", factors[k], images[k], correction, ...vectors, Number(withImage));
      exchange.receiveRows("x", x);
    }
  };
  return {
    apply(b: Float64Array, x: Float64Array): void {
      const scratch = workspace.main.uninitialized(Float64Array, size);
      sweep(b, x, scratch, false);
      workspace.free(scratch);
      combine(workspace, 0, correction, -1, correction);
      const last = x.subarray(lastOffset);
      prolongation.multiplyEach(2, correction, last, last);
    },
    applyForImage(b: Float64Array, scratch: Float64Array, y: Float64Array): void {
      sweep(b, scratch, y, true);
      for (const { exchange } of parts) exchange.finishProduct(scratch, y);
    },
  };
}

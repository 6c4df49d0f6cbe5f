import type { ConductanceRows } from "../multigrid/aggregation.ts";
import { type HeapArray, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { BlockMatrix } from "../sparse/block-matrix.ts";
import { countsToStarts } from "../sparse/pattern.ts";

/** The lower triangle of Pᵀ A P, in each lane, for the triangle A with these `whole` rows. */
export function lowerGalerkin(
  restriction: BlockMatrix,
  matrix: BlockMatrix,
  whole: ConductanceRows,
  prolongation: BlockMatrix,
): BlockMatrix {
  const { heap, height, workspace } = matrix;
  const { rows: fine, columns: rows } = prolongation.pattern;
  const arraysOf = ({ pattern, values }: BlockMatrix): HeapArray[] => [pattern.starts, pattern.indices, values];
  const given = [
    ...arraysOf(restriction),
    whole.starts,
    whole.indices,
    matrix.values,
    whole.entries,
    ...arraysOf(prolongation),
  ];
  const arrays = given.map((array) => (heap.holds(array) ? array : heap.copy(array)));
  const slots = (fine + rows + 1) * workspace.threadCount;
  const room = matrix.pattern.indices.length >> 1;
  const scratch = [
    heap.i32(slots),
    heap.f64(slots * height),
    heap.uninitialized(Int32Array, slots),
    heap.uninitialized(Int32Array, room + rows),
    heap.uninitialized(Float64Array, (room + rows) * height),
    heap.uninitialized(Int32Array, rows),
  ];
  // As the kernels' record `Triple` has them.
  const record = Int32Array.of(
    height,
    fine,
    rows,
    ...[...arrays, ...scratch].map((array) => array.byteOffset),
    room,
    0,
  );
  const chunks = chunksFor(4 * whole.indices.length);
  const starts = workspace.main.i32(rows + 1);
  heap.run("galerkinRows", chunks, record, written(starts));
  const indices = workspace.main.uninitialized(Int32Array, countsToStarts(workspace.main, starts));
  const result = new BlockMatrix(workspace, { rows, columns: rows, starts, indices, lower: true }, height, 1);
  const { pattern, values } = result;
  heap.run("collectRows", chunks, record, pattern.starts, written(pattern.indices), written(values));
  heap.free(...scratch, ...arrays.filter((array, i) => array !== given[i]));
  return result;
}

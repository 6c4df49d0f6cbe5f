import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { BlockMatrix } from "../sparse/block-matrix.ts";
import { countsToStarts } from "../sparse/pattern.ts";

/** Coarsening that keeps more of the nodes than this has stalled. */
const STALLED = 0.75;
/** Up to this many nodes a factorization is cheap, and better than levels that do not even halve them. */
const CHEAP_TO_FACTOR = 4000;

/** The prolongation of smoothed aggregation, or undefined if the nodes are not worth grouping. */
export function aggregationProlongation(matrix: BlockMatrix): BlockMatrix | undefined {
  const { heap, height: size, values, workspace } = matrix;
  const { rows, starts, indices } = matrix.pattern;
  const shape = [rows, size, starts, indices];
  const chunks = chunksFor(8 * values.length);
  const [pulls, reach] = [heap.f64(indices.length * size), heap.f64(indices.length * size)];
  const [diagonals, greatest] = [heap.f64(rows * size), heap.f64(rows * size)];
  const marks = heap.i32(rows * workspace.threadCount);
  heap.run("measurePulls", chunks, ...shape, values, pulls, diagonals);
  heap.run("measureReach", chunks, ...shape, pulls, diagonals, marks, reach, greatest);
  heap.free(pulls, diagonals, marks);

  const strengths = heap.f64(indices.length);
  const groups = heap.i32(rows);
  let count = rows;
  // Components may be stiff in different directions, and then no link is strong in all.
  for (let lenient = 0; lenient < 2 && count > STALLED * rows; lenient++) {
    const rooted = heap.i32(rows);
    heap.run("classifyLinks", chunks, ...shape, reach, greatest, lenient, strengths);
    count = heap.run("aggregateNodes", 1, rows, starts, indices, strengths, rooted, groups);
    heap.free(rooted);
  }
  heap.free(reach, greatest);

  const worthwhile = count <= (rows <= CHEAP_TO_FACTOR ? 0.5 : STALLED) * rows;
  const result = worthwhile ? smoothedIndicators(matrix, strengths, groups, count) : undefined;
  heap.free(strengths, groups);
  return result;
}

function smoothedIndicators(
  matrix: BlockMatrix,
  strengths: Float64Array,
  groups: Int32Array,
  count: number,
): BlockMatrix {
  const { heap, height: size, values, workspace } = matrix;
  const { rows, starts, indices } = matrix.pattern;
  const chunks = chunksFor(8 * values.length);
  const room = heap.uninitialized(Int32Array, indices.length + rows);
  const outStarts = workspace.main.i32(rows + 1);
  heap.run("countProlongation", chunks, rows, starts, indices, strengths, groups, room, written(outStarts));
  heap.free(room);
  const outIndices = workspace.main.i32(countsToStarts(workspace.main, outStarts));
  const result = new BlockMatrix(workspace, { rows, columns: count, starts: outStarts, indices: outIndices }, size);
  const scratch = heap.f64(32 * workspace.threadCount);
  const out = [result.pattern.starts, written(result.pattern.indices), written(result.values)];
  heap.run("smoothProlongation", chunks, rows, size, starts, indices, values, strengths, groups, scratch, ...out);
  heap.free(scratch);
  return result;
}

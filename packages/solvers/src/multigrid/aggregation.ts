import { chunksFor } from "../runtime/threads.ts";
import { type BlockMatrix, blockMatrix } from "../sparse/block-matrix.ts";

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

  const area = size * size;
  const room = indices.length + rows;
  const [inverse, outStarts, outIndices, outValues] = [
    heap.f64(area),
    heap.i32(rows + 1),
    heap.i32(room),
    heap.f64(room * area),
  ];
  const used = heap.run(
    "smoothProlongation",
    1,
    ...shape,
    values,
    strengths,
    groups,
    inverse,
    outStarts,
    outIndices,
    outValues,
  );
  const pattern = { rows, columns: count, starts: outStarts.slice(), indices: outIndices.slice(0, used) };
  const result =
    count > (rows <= CHEAP_TO_FACTOR ? 0.5 : STALLED) * rows
      ? undefined
      : blockMatrix(workspace, pattern, outValues.subarray(0, used * area), size);
  heap.free(strengths, groups, inverse, outStarts, outIndices, outValues);
  return result;
}

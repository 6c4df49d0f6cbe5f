import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { BlockMatrix } from "../sparse/block-matrix.ts";
import { countsToStarts } from "../sparse/pattern.ts";

/** A level with no more nodes than this is factored. */
const COARSEST = 150;
/** Coarsening that keeps more of the nodes than this has stalled. */
const STALLED = 0.75;
/** Up to this many nodes a factorization is cheap, and better than levels that do not even halve them. */
const CHEAP_TO_FACTOR = 4000;

/** The whole rows of a conductance matrix, which keeps one triangle. `entries` tells where each link, or its mirror, is. */
export interface ConductanceRows {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly entries: Int32Array;
  readonly exchange: Float64Array;
}

/** With `lenient`, a link need only be strong in all lanes together. */
function byPulls(
  { heap, height, values, pattern }: BlockMatrix,
  { starts, indices, entries, exchange }: ConductanceRows,
  lenient: boolean,
  strengths: Uint8Array,
): void {
  const chunks = chunksFor(8 * indices.length);
  const scales = heap.uninitialized(Float32Array, 4 * pattern.rows);
  // Any typical entry brings the others within single precision.
  const factor = 1 / Math.abs(values.find(Boolean) ?? 1);
  const given = [pattern.rows, height, starts, indices, entries, values];
  heap.run("measureScales", chunks, ...given, exchange, factor, scales);
  heap.run("classifyLinks", chunks, ...given, factor, scales, Number(lenient), strengths);
  heap.free(scales);
}

function byReach({ heap, height, values, pattern, workspace }: BlockMatrix, strengths: Uint8Array): void {
  const { rows, starts, indices } = pattern;
  const shape = [rows, height, starts, indices];
  const chunks = chunksFor(8 * values.length);
  const [pulls, reach] = [heap.f64(indices.length * height), heap.f64(indices.length * height)];
  const [diagonals, greatest] = [heap.f64(rows * height), heap.f64(rows * height)];
  const marks = heap.i32(rows * workspace.threadCount);
  heap.run("measurePulls", chunks, ...shape, values, pulls, diagonals);
  heap.run("measureReach", chunks, ...shape, pulls, diagonals, marks, reach, greatest);
  heap.run("classifyByReach", chunks, ...shape, reach, greatest, strengths);
  heap.free(pulls, diagonals, marks, reach, greatest);
}

/** Whether a level whose coarsening stalls is too large to factor, and has components that may be the cause. */
export function deservesSecondTry({ height, pattern }: BlockMatrix): boolean {
  return height > 1 && pattern.rows > CHEAP_TO_FACTOR;
}

/** The prolongation of smoothed aggregation, or undefined if the nodes are not worth grouping. */
export function aggregationProlongation(matrix: BlockMatrix, conductances?: ConductanceRows): BlockMatrix | undefined {
  const { heap } = matrix;
  const { rows } = matrix.pattern;
  if (rows <= COARSEST) return undefined;
  const { starts, indices } = conductances ?? matrix.pattern;
  const strengths = heap.uninitialized(Uint8Array, indices.length);
  const [groups, rooted] = [heap.i32(rows), heap.i32(rows)];
  const countGroups = (lenient: boolean): number => {
    if (conductances) byPulls(matrix, conductances, lenient, strengths);
    else byReach(matrix, strengths);
    return heap.run("aggregateNodes", 1, rows, starts, indices, strengths, rooted.fill(0), groups);
  };
  let count = countGroups(false);
  // A conductance matrix's lanes cannot be grouped apart: its groups do not see the leaks,
  // and would mix a large one with a small.
  if (conductances && count > STALLED * rows && deservesSecondTry(matrix)) count = countGroups(true);
  heap.free(rooted);
  const worthwhile = count <= (rows <= CHEAP_TO_FACTOR ? 0.5 : STALLED) * rows;
  const result = worthwhile ? smoothedIndicators(matrix, conductances, strengths, groups, count) : undefined;
  heap.free(strengths, groups);
  return result;
}

function smoothedIndicators(
  matrix: BlockMatrix,
  conductances: ConductanceRows | undefined,
  strengths: Uint8Array,
  groups: Int32Array,
  count: number,
): BlockMatrix {
  const { heap, height: size, width, values, workspace } = matrix;
  const { rows } = matrix.pattern;
  const { starts, indices } = conductances ?? matrix.pattern;
  const chunks = chunksFor(8 * indices.length);
  const room = heap.uninitialized(Int32Array, (count + 16) * workspace.threadCount);
  const outStarts = workspace.main.i32(rows + 1);
  heap.run("countProlongation", chunks, rows, starts, indices, strengths, groups, room, count + 16, written(outStarts));
  heap.free(room);
  const pattern = {
    rows,
    columns: count,
    starts: outStarts,
    indices: workspace.main.i32(countsToStarts(workspace.main, outStarts)),
  };
  const result = new BlockMatrix(workspace, pattern, size, width);
  const scratch = heap.f64(32 * workspace.threadCount);
  const out = [result.pattern.starts, written(result.pattern.indices), written(result.values)];
  const shape = [rows, size, starts, indices];
  if (conductances)
    heap.run(
      "smoothLanes",
      chunks,
      ...shape,
      conductances.entries,
      values,
      conductances.exchange,
      strengths,
      groups,
      ...out,
    );
  else heap.run("smoothProlongation", chunks, ...shape, values, strengths, groups, scratch, ...out);
  heap.free(scratch);
  return result;
}

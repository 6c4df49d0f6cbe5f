import { byNorms } from "../multigrid/unstalled.ts";
import { type KernelArgument, written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { BlockMatrix, blockMatrix, type LinearOperator } from "../sparse/block-matrix.ts";
import { countsToStarts } from "../sparse/pattern.ts";
import { ConductanceMatrix } from "./matrix.ts";
import { conductanceMultigrid } from "./multigrid.ts";

/**
 * A symmetric scalar matrix with sorted rows, as links and leaks. A row's leak is its sum. Coarse levels lump the leaks, so
 * a negative one is left out, and the result is fit only to precondition.
 */
function linksAndLeaks(matrix: BlockMatrix): ConductanceMatrix {
  const { workspace, heap, pattern, values } = matrix;
  const { rows } = pattern;
  const { main } = workspace;
  const [diagonal, sums, starts] = [matrix.diagonal(heap.f64(rows)), heap.f64(rows), main.i32(rows + 1)];
  const split = (...out: KernelArgument[]): number =>
    heap.run("splitLinks", chunksFor(values.length), rows, pattern.starts, pattern.indices, values, diagonal, ...out);
  split(written(starts), null, null, null);
  const indices = main.uninitialized(Int32Array, countsToStarts(main, starts));
  const links = new BlockMatrix(workspace, { rows, columns: rows, starts, indices, lower: true });
  split(starts, written(links.pattern.indices), written(links.values), sums);
  const result = new ConductanceMatrix(links);
  for (let row = 0; row < rows; row++) result.leaks[row] = Math.max(0, sums[row]);
  heap.free(diagonal, sums);
  result.refresh();
  return result;
}

/** As `conductanceMultigrid`, for a symmetric scalar matrix with sorted rows. */
export function unstalledConductanceMultigrid(matrix: BlockMatrix): LinearOperator {
  return conductanceMultigrid(linksAndLeaks(matrix), (last) => {
    const { pattern, values } = last.toScalar();
    return { ...byNorms(blockMatrix(matrix.workspace, pattern, values)), refresh(): void {} };
  });
}

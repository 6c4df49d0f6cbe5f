import { byNorms } from "../multigrid/unstalled.ts";
import { BlockMatrix, type LinearOperator, scalarMatrix } from "../sparse/block-matrix.ts";
import { ConductanceMatrix } from "./matrix.ts";
import { conductanceMultigrid } from "./multigrid.ts";

/**
 * A symmetric scalar matrix with sorted rows, as links and leaks. A row's leak is its sum. Coarse levels lump the leaks, so
 * a negative one is left out, and the result is fit only to precondition.
 */
function linksAndLeaks({ workspace, pattern, values }: BlockMatrix): ConductanceMatrix {
  const { rows, starts, indices } = pattern;
  const { main } = workspace;
  let count = 0;
  for (let row = 0; row < rows; row++) for (let k = starts[row]; k < starts[row + 1] && indices[k] <= row; k++) count++;
  const lower = { rows, columns: rows, starts: main.i32(rows + 1), indices: main.i32(count) };
  const links = new BlockMatrix(workspace, { ...lower, lower: true });
  const [own, sums] = [links.pattern, new Float64Array(rows)];
  for (let row = 0, end = 0; row < rows; own.starts[++row] = end) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      sums[row] += values[k];
      if (indices[k] > row) continue;
      own.indices[end] = indices[k];
      links.values[end++] = values[k];
    }
    links.values[end - 1] -= sums[row];
  }
  const result = new ConductanceMatrix(links);
  for (let row = 0; row < rows; row++) result.leaks[row] = Math.max(0, sums[row]);
  result.refresh();
  return result;
}

/** As `conductanceMultigrid`, for a symmetric scalar matrix with sorted rows. */
export function unstalledConductanceMultigrid(matrix: BlockMatrix): LinearOperator {
  return conductanceMultigrid(linksAndLeaks(matrix), (last) => ({
    ...byNorms(scalarMatrix(matrix.workspace, last.toCsr())),
    refresh(): void {},
  }));
}

import { factorLdlt } from "../direct/factor.ts";
import { aggregationProlongation } from "../multigrid/aggregation.ts";
import { vCycle } from "../multigrid/v-cycle.ts";
import { written } from "../runtime/heap.ts";
import { chunksFor } from "../runtime/threads.ts";
import { transpose } from "../sparse/algebra.ts";
import type { BlockMatrix, LinearOperator } from "../sparse/block-matrix.ts";
import { lowerGalerkin } from "./galerkin.ts";
import { ConductanceMatrix } from "./matrix.ts";

/** A cycle whose levels follow from the links and the exchange alone. */
export interface ConductanceCycle extends LinearOperator {
  /** Takes up the leaks and the exchange of the matrix, once that has. It costs less than one cycle. */
  refresh(): void;
}

/** y = plus + A x in each lane. */
function multiplyLanes(
  { heap, height, width, pattern, values }: BlockMatrix,
  x: Float64Array,
  y: Float64Array,
  plus?: Float64Array,
): void {
  const { rows, starts, indices } = pattern;
  heap.run(
    "multiplyLanes",
    chunksFor(4 * indices.length),
    height * width,
    rows,
    starts,
    indices,
    values,
    x,
    plus ?? null,
    written(y),
  );
}

function factored(matrix: ConductanceMatrix): ConductanceCycle {
  const factor = factorLdlt(matrix.links.workspace, matrix.toScalar());
  return { apply: (b, x) => factor.solve(b, x), refresh: () => factor.refactor(matrix.toScalar().values) };
}

/**
 * The V-cycle of `multigrid` for a conductance matrix that has been refreshed. Its coarse levels are conductance
 * matrices too: the links are Galerkin's, and the leaks and the exchange are lumped.
 */
export function conductanceMultigrid(
  matrix: ConductanceMatrix,
  lastSolver: typeof factored = factored,
): ConductanceCycle {
  const { links } = matrix;
  const next = matrix.withRows((rows) => {
    const prolongation = aggregationProlongation(links, rows);
    if (!prolongation) return undefined;
    const restriction = transpose(prolongation);
    return { prolongation, restriction, links: lowerGalerkin(restriction, links, rows, prolongation) };
  });
  if (!next) return lastSolver(matrix);
  const { prolongation, restriction } = next;
  const coarse = new ConductanceMatrix(next.links);
  const lump = (): void => {
    multiplyLanes(restriction, matrix.leaks, coarse.leaks);
    if (links.height > 1) multiplyLanes(restriction, matrix.exchange, coarse.exchange);
    coarse.refresh();
  };
  lump();
  const below = conductanceMultigrid(coarse, lastSolver);
  const residual: Float64Array = links.workspace.vector(links.rowCount);
  const cycle: LinearOperator = vCycle(links.workspace, {
    coarseSize: next.links.rowCount,
    coarseSolver: below,
    presmooth(b: Float64Array, x: Float64Array): Float64Array {
      matrix.before(b, x, residual);
      return residual;
    },
    restrict: (fine, load) => multiplyLanes(restriction, fine, load),
    prolong: (correction, x) => multiplyLanes(prolongation, correction, x, x),
    postsmooth: (b, x) => matrix.after(b, x, residual),
  });
  return {
    apply: cycle.apply,
    refresh(): void {
      lump();
      below.refresh();
    },
  };
}

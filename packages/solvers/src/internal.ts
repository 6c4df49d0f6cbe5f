// What Dualpore's other packages use beyond the public API. It may change in any release.

export { ConductanceMatrix } from "./conductance/matrix.ts";
export { conductanceMultigrid } from "./conductance/multigrid.ts";
export { unstalledConductanceMultigrid } from "./conductance/split.ts";
export { isAnalysisOf } from "./direct/analysis.ts";
export { rowScalesOf } from "./direct/factor.ts";
export { notConverged } from "./errors.ts";
export { conjugateGradients } from "./iterative/conjugate-gradients.ts";
export { conjugateResiduals } from "./iterative/conjugate-residuals.ts";
export { incompleteLu } from "./iterative/ilu.ts";
export {
  type KrylovSettings,
  krylovSolver,
  type PreparedSolver,
  preparedConjugateGradients,
  preparedGmres,
} from "./iterative/krylov-solver.ts";
export { holdAll, patchesWhere } from "./iterative/patch-smoother.ts";
export { roundOffFloor } from "./iterative/restart.ts";
export { subspaceIteration } from "./iterative/subspace-iteration.ts";
export { nearNullSpaceMultigrid } from "./multigrid/near-null-space.ts";
export { unstalledMultigrid } from "./multigrid/unstalled.ts";
export { interleave, separate } from "./paired/vectors.ts";
export { SharedLayout } from "./shared/layout.ts";
export { sharedMultigrid } from "./shared/multigrid.ts";
export { ScaledSystem } from "./shared/scaled-system.ts";
export { BlockDiagonal } from "./sparse/block-diagonal.ts";
export { clearHeld } from "./sparse/block-system.ts";
export { squarePattern, transposePattern } from "./sparse/pattern.ts";
export { blend, combineThree, sumProducts } from "./sparse/vectors.ts";

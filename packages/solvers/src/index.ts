export { type AnalysisOptions, analyzeSparse, type SparseAnalysis } from "./direct/analysis.ts";
export { factorLdlt, factorLu, type SparseFactor } from "./direct/factor.ts";
export type { SparseOrdering } from "./direct/ordering.ts";
export { type RefinedSolution, type RefinementOptions, solveRefined } from "./direct/refine.ts";
export { SolverError, type SolverFailure } from "./errors.ts";
export { type GmresOptions, gmres, type Preconditioner } from "./iterative/gmres.ts";
export { type Patches, PatchSmoother } from "./iterative/patch-smoother.ts";
export type { IterationReport } from "./iterative/restart.ts";
export type { LinearReport, LinearSolveOptions, LinearSolver } from "./linear-solver.ts";
export { type MultigridOptions, multigrid } from "./multigrid/multigrid.ts";
export type { PairedLocals, PairedProduct } from "./paired/assembly.ts";
export { type PairedLayout, PairedMatrix } from "./paired/matrix.ts";
export { type PairedCoarseSpace, pairedPreconditioner } from "./paired/relaxation.ts";
export { Groups } from "./ranges/groups.ts";
export { Ranges } from "./ranges/ranges.ts";
export { type ArrayFunction, Scratch } from "./runtime/scratch.ts";
export type { Threads } from "./runtime/threads.ts";
export { Workspace, type WorkspaceOptions } from "./runtime/workspace.ts";
export { nodePatchPreconditioner, type SaddleBlocks } from "./saddle/preconditioner.ts";
export type { ClusterSolvers, OwnRows, SharedSolver, SharedSystem } from "./shared/linear-solvers.ts";
export { multiplyMatrices, transpose, tripleProduct } from "./sparse/algebra.ts";
export { BlockMatrix, blockMatrix, type LinearOperator, type MultiplyOptions } from "./sparse/block-matrix.ts";
export { addCouplings, BlockSystem, type Coupling, multiplyCoupling, type Slice } from "./sparse/block-system.ts";
export type { CsrMatrix, CsrPattern } from "./sparse/legacy.ts";
export { type Links, linkPattern, type Pattern, type ScalarMatrix } from "./sparse/pattern.ts";
export {
  addBatches,
  addProducts,
  type LocalMatrices,
  type PointProduct,
  type Product,
  type TableProduct,
} from "./sparse/products.ts";
export { combine } from "./sparse/vectors.ts";

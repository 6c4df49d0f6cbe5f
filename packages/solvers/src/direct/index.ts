export { type AnalysisOptions, analyzeSparse, type SparseAnalysis } from "./analysis.ts";
export { factorLdlt, factorLu, type SparseFactor } from "./factor.ts";
export type { SparseOrdering } from "./ordering.ts";
export { type RefinedSolution, type RefinementOptions, solveRefined } from "./refine.ts";

// What Dualpore's other packages use beyond the public API. It may change in any release.

export { valuesAtNodes } from "./assembly/at-nodes.ts";
export { defaultDegree, evaluateOver } from "./assembly/batches.ts";
export { CellColumns } from "./assembly/cell-columns.ts";
export { atCentres } from "./assembly/cellwise.ts";
export { Functional } from "./assembly/functional.ts";
export { integrateTerms, netAndGrossOf, sharesOfCells, sumOf } from "./assembly/integrate.ts";
export { linearSampler, Nodes, setNodes } from "./assembly/interpolate.ts";
export { MassMatrix } from "./assembly/mass.ts";
export { assembleTogether } from "./assembly/matrix.ts";
export { addPairedTerms, emptyPairedMatrix, type PairedPlace } from "./assembly/paired.ts";
export { PrecomputedVector, rowsOfUnknowns } from "./assembly/precomputed.ts";
export { PrecomputedMatrix } from "./assembly/precomputed-matrix.ts";
export { cellByCell, type FieldLayout, projectInCells, valuesAtVertices } from "./assembly/project.ts";
export { checkForm } from "./assembly/sparsity.ts";
export { CompiledJacobian, type MatrixPart } from "./compiled/jacobian.ts";
export { Residual, type RowSums } from "./compiled/residual.ts";
export type { Entries } from "./compiled/term.ts";
export { KINDS, overlaps } from "./domains/domain.ts";
export { groupsOf, orderRange } from "./domains/groups.ts";
export { collectErrors } from "./errors.ts";
export { analysisOn, keepLayouts } from "./kept.ts";
export { sample } from "./language/coefficient.ts";
export { differentiable, pointByPoint } from "./language/differentiable.ts";
export { constantOf, isUniform, partsOf, uniform } from "./language/expression.ts";
export { holdsAny, holdsUnknowns, Inputs, inputsOf, isNonlinear, uniformValue } from "./language/inputs.ts";
export { leastInCell, lumped, lumpedDensity } from "./language/projection.ts";
export { after } from "./language/requirements.ts";
export type { WithSlopes } from "./language/scalars.ts";
export { unchanging } from "./language/steady.ts";
export { placeholder, unitJump, unitSlope } from "./language/substitution.ts";
export { onEntities } from "./language/terminals.ts";
export { mapTerms, named } from "./language/terms.ts";
export { traceConstant } from "./language/trace-constant.ts";
export { linearize } from "./language/variation.ts";
export { tieRows } from "./linear/bordered.ts";
export { coarseReach, coarseSpace, linearInterpolation, multigridFromLinear } from "./linear/coarse-space.ts";
export { Condensation } from "./linear/condensation.ts";
export { directSolver, showResidual } from "./linear/direct.ts";
export { Elimination } from "./linear/elimination.ts";
export { nodePatches, relaxationPatches } from "./linear/patches.ts";
export { residualWeights, saddleBlocks, sharedBlocks } from "./linear/saddle-blocks.ts";
export { HeldSolver, sharedLayout } from "./linear/shared.ts";
export {
  addAt,
  addToAll,
  fillAt,
  indicesWhere,
  type Lists,
  largestSize,
  listsByKey,
  multiples,
  pick,
  put,
  sumOfSizes,
} from "./lists.ts";
export { memo } from "./memo.ts";
export { type Linearization, Newton, NewtonError } from "./nonlinear/newton.ts";
export { captureZone } from "./pathlines/capture.ts";
export { type FacetFlows, SinkRates } from "./pathlines/flows.ts";
export { evenFlowLines } from "./pathlines/release.ts";
export { ParticleTracker } from "./pathlines/tracker.ts";
export { type Forest, spanningForest } from "./ranks/forest.ts";
export { Ghosts } from "./ranks/ghosts.ts";
export { nodesOf } from "./ranks/nodes.ts";
export { clearGhosts, sumScalarRows } from "./ranks/rows.ts";
export {
  bestOfRanks,
  largestCell,
  netAndGross,
  rangeOverRanks,
  sumOverBoundary,
  sumOverCells,
  totalOverRanks,
} from "./ranks/sums.ts";
export { aroundNodes, balancingFlows } from "./recovery/equilibration.ts";
export { pinchedNodes } from "./recovery/pinches.ts";
export { brokenSpace, orderFault, seamsOf } from "./spaces/create.ts";
export { thicknessOf } from "./spaces/flat-cells.ts";
export type { Sites } from "./spaces/sites.ts";
export { sitesOf } from "./spaces/space.ts";
export { BackwardDifference, guardStored } from "./time/backward-difference.ts";
export { combined, EARLY, type Stage, TrBdf2 } from "./time/tr-bdf2.ts";

// What Dualpore's other packages use beyond the public API. It may change in any release.

export { defaultDegree, evaluateOver } from "./assembly/batches.ts";
export { atCentres } from "./assembly/cellwise.ts";
export { Functional } from "./assembly/functional.ts";
export { integrateTerms, netAndGrossOf, sharesOfCells, sumOf } from "./assembly/integrate.ts";
export { linearSampler, type NodalData, Nodes, setNodes } from "./assembly/interpolate.ts";
export { MassMatrix } from "./assembly/mass.ts";
export { assembleTogether } from "./assembly/matrix.ts";
export { addPairedTerms, emptyPairedMatrix, type PairedPlace } from "./assembly/paired.ts";
export { PrecomputedVector, rowsOfUnknowns } from "./assembly/precomputed.ts";
export { cellByCell, type FieldLayout, projectInCells } from "./assembly/project.ts";
export { checkForm } from "./assembly/sparsity.ts";
export { countOf, KINDS, overlaps } from "./domains/domain.ts";
export { type Group, groupsOf, orderRange } from "./domains/groups.ts";
export { collectErrors, formatPoint } from "./errors.ts";
export { analysisOn, keepLayouts } from "./kept.ts";
export { constantOf, isZero, partsOf, uniform } from "./language/expression.ts";
export { holdsAny, holdsUnknowns, Inputs, inputsOf, isNonlinear } from "./language/inputs.ts";
export { leastInCell } from "./language/projection.ts";
export { after } from "./language/requirements.ts";
export { placeholder, replace, unitJump, unitSlope } from "./language/substitution.ts";
export { indicator, knownIn, onEntities } from "./language/terminals.ts";
export { mapTerms, named } from "./language/terms.ts";
export { linearize } from "./language/variation.ts";
export { tieRows } from "./linear/bordered.ts";
export {
  coarseReach,
  coarseVertices,
  type Entries,
  entriesOf,
  firmFacets,
  isLinear,
  linearInterpolation,
} from "./linear/coarse-space.ts";
export { Condensation } from "./linear/condensation.ts";
export { directSolver, showResidual } from "./linear/direct.ts";
export { Elimination, freeCount } from "./linear/elimination.ts";
export { LARGEST_PATCH, LONGEST_DENSE_LINE, linePatches, nodePatches, patchesFor } from "./linear/patches.ts";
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
  root,
  sumOfSizes,
  unite,
  whereMarked,
} from "./lists.ts";
export { memo } from "./memo.ts";
export { type Linearization, Newton } from "./nonlinear/newton.ts";
export { type Forest, spanningForest } from "./ranks/forest.ts";
export { Ghosts } from "./ranks/ghosts.ts";
export { nodesOf, shareNodes } from "./ranks/nodes.ts";
export { sumScalarRows } from "./ranks/rows.ts";
export {
  bestOfRanks,
  largestCell,
  netAndGross,
  rangeOverRanks,
  sumOverBoundary,
  sumOverCells,
  totalOverRanks,
} from "./ranks/sums.ts";
export { brokenSpace, orderFault, seamsOf } from "./spaces/create.ts";
export { thicknessOf } from "./spaces/flat-cells.ts";
export type { Sites } from "./spaces/sites.ts";
export { sitesOf } from "./spaces/space.ts";
export { BackwardDifference } from "./time/backward-difference.ts";
export { type Stage, type StepperState, TrBdf2 } from "./time/tr-bdf2.ts";

// What Dualpore's other packages use beyond the public API. It may change in any release.

export { defaultDegree, evaluateOver } from "./assembly/batches.ts";
export { atCentres } from "./assembly/cellwise.ts";
export { integrateTerms, sharesOfCells, sumOf } from "./assembly/integrate.ts";
export { linearSampler, type NodalData, Nodes, setNodes } from "./assembly/interpolate.ts";
export { assembleTogether } from "./assembly/matrix.ts";
export { addPairedTerms, emptyPairedMatrix, type PairedPlace } from "./assembly/paired.ts";
export { cellByCell, type FieldLayout, projectInCells } from "./assembly/project.ts";
export { assembleLumped } from "./assembly/vector.ts";
export { countOf, KINDS, overlaps } from "./domains/domain.ts";
export { type Group, groupsOf, orderRange } from "./domains/groups.ts";
export { collectErrors, formatPoint } from "./errors.ts";
export { analysisOn, keepLayouts } from "./kept.ts";
export { constantOf, isZero, partsOf, uniform } from "./language/expression.ts";
export { leastInCell } from "./language/projection.ts";
export { Remembered } from "./language/remembered.ts";
export { after } from "./language/requirements.ts";
export { placeholder, replace, unitJump, unitSlope } from "./language/substitution.ts";
export { indicator, onEntities } from "./language/terminals.ts";
export { mapTerms } from "./language/terms.ts";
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
  unite,
  whereMarked,
} from "./lists.ts";
export { memo } from "./memo.ts";
export { type Forest, spanningForest } from "./ranks/forest.ts";
export { Ghosts } from "./ranks/ghosts.ts";
export { nodesOf, shareNodes } from "./ranks/nodes.ts";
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

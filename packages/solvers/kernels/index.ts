// AssemblyScript. A kernel that threads may share takes (chunk, chunks) first, and writes only to its chunk's part.
// Kernels hold no static data and allocate nothing: every instance shares one memory, which the host lays out.

export { aggregateNodes, countProlongation, smoothProlongation } from "./aggregation";
export { addArrays, applyTable, collapseRuns, firstOutside, mapArray, multiplyArrays } from "./arrays";
export { addPointProducts, addTableProducts, locateBlocks, runAssemblyTasks } from "./assemble";
export { setThread } from "./common";
export { collectRows, galerkinRow, galerkinRows } from "./conductance/galerkin";
export {
  addCrossing,
  addRowLengths,
  factorNodes,
  findInner,
  measureCrossing,
  mirrorPattern,
  multiplyLanes,
  passRun,
  passStrip,
} from "./conductance/matrix";
export { smoothLanes } from "./conductance/prolongation";
export { splitLinks } from "./conductance/split";
export { assemblePanel, dividePanel, factorSubtrees, pivotPanel } from "./direct";
export { largestInRow, largestInRows, scaleByDiagonal, scaleEntries } from "./direct-scale";
// The routines for one panel or tile are exported so that they are not inlined: an engine optimizes a function only
// between calls, so a kernel that is called once would stay slow.
export {
  backwardPanel,
  backwardSubtrees,
  forwardPanel,
  forwardSubtrees,
  loadSide,
  solveTop,
  storeSolution,
} from "./direct-solve";
export { subtractTiles } from "./direct-tiles";
export { clearHeld } from "./held";
export { addTwinProducts, multiplyBlocks, multiplyPairs } from "./multiply";
export { addPairedEntities, runPairedTasks } from "./paired/assemble";
export { factorPaired } from "./paired/factor";
export { fillImage } from "./paired/image";
export { addLaterSlabs, multiplyPaired, readSchurApproximation, weighPaired } from "./paired/multiply";
export { mostInPatch, orderPatches } from "./paired/ordering";
export { findClashes, linkRuns, markStrips, setTurns } from "./paired/pattern";
export { sweepPaired } from "./paired/sweep";
export { factorPatches } from "./patch-factor";
export { findConflicts, markWriters, sweepPatches } from "./patch-sweep";
export { appendLinks, countLinks, countsToStarts, mergeRuns, packRows, sortRows } from "./pattern";
export { countProduct, fillProduct, fillTranspose, readDiagonal } from "./product";
export { averageGroups, limitGroups, measureGroups, uniteGroups, widenGroups } from "./ranges";
export { classifyByReach, measurePulls, measureReach } from "./reach";
export { classifyLinks, measureScales } from "./strength";
export {
  addFromBasis,
  combine,
  combineThree,
  projectOnBasis,
  sumProducts,
  sumWeightedSquares,
  touchPages,
} from "./vectors";

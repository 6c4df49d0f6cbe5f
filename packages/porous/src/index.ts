export type { CaptureZone, PathLine } from "@dualpore/fem";
export { type AnswerErrors, type AnswerOptions, answerErrors } from "./estimates/answer-errors.ts";
export { flowForm } from "./model/form.ts";
export { type FlowAccuracy, flowAccuracy } from "./postprocess/accuracy.ts";
export { boundaryOutflows, type CellBalance, cellBalance } from "./postprocess/balance.ts";
export { type Budget, flowBudget } from "./postprocess/budget.ts";
export { exchangeRates } from "./postprocess/exchange.ts";
export { type ConservedFlux, conservedFlux, type NetworkFlux } from "./postprocess/flux.ts";
export { type FractureFlow, fractureFlows } from "./postprocess/fractures.ts";
export { errorIndicator, markLargest, markShare } from "./postprocess/indicator.ts";
export { flowAt, pressureAt, wellFoci, withNearFields } from "./postprocess/near-wells.ts";
export { flowLines, PathTracer } from "./postprocess/paths.ts";
export { type RiverPiece, riverPieces } from "./postprocess/rivers.ts";
export { seepageFacets } from "./postprocess/seepage-faces.ts";
export type { BlockShape } from "./problem/block-modes.ts";
export { sealedCells } from "./problem/medium.ts";
export type {
  Blocks,
  BoundaryCondition,
  FieldName,
  FlowMethod,
  FlowProblem,
  FlowProgress,
  FlowSolution,
  FlowSolverOptions,
  Fracture,
  Leak,
  Network,
  NetworkName,
  SolverReport,
  Varying,
  Well,
  WellState,
} from "./problem/problem.ts";
export type { BoundarySymbols, FlowForm, FlowSymbols, NetworkSymbols, Process } from "./problem/process.ts";
export type { Saturation } from "./problem/saturation.ts";
export { type Unknown, type UnknownOptions, unknown } from "./problem/unknown.ts";
export {
  type Direction,
  type FixedStep,
  type FlowOutput,
  type FlowReading,
  flowSensitivities,
  type SensitivityOptions,
  type TimedProblem,
} from "./sensitivities/index.ts";
export { beyondSensitivities } from "./sensitivities/scope.ts";
export { checkFlow } from "./solver/check.ts";
export { FlowSolver, solveFlow } from "./solver/solve.ts";
export { TransientFlow, type TransientOptions, type TransientState } from "./solver/transient.ts";
export { checkTransport } from "./transport/check.ts";
export type {
  SoluteBalance,
  SoluteBlocks,
  SoluteBudget,
  SoluteCondition,
  SoluteNetwork,
  TimedCoefficient,
  TransportProblem,
  TransportState,
  TransportStatistics,
} from "./transport/problem.ts";
export type { ConcentrationSymbols, SoluteProcess, SoluteSymbols } from "./transport/process.ts";
export { TransportSolver } from "./transport/solver.ts";
export { saturatedAt, saturatedField, waterTableAt, wetnessField, wettedField } from "./water-table/readings.ts";
export { markNearWells, type WellFocus } from "./wells/resolution.ts";

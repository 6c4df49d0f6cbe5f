export { cellwise } from "./assembly/cellwise.ts";
export { integrate, integrateEach } from "./assembly/integrate.ts";
export { FormMatrix } from "./assembly/matrix.ts";
export type { FieldCoupling } from "./assembly/sparsity.ts";
export { assembleVector } from "./assembly/vector.ts";
export type { Coefficient, SamplePoints, Sampler } from "./coefficient.ts";
export type { ClusterSolvers, OwnRows, SharedSolver, SharedSystem } from "./distributed/linear-solvers.ts";
export { ProblemError } from "./errors.ts";
export { boundaryOutflows, type CellBalance, cellBalance } from "./flow/balance.ts";
export { checkFlow } from "./flow/check.ts";
export { type ConservedFlux, conservedFlux, type NetworkFlux } from "./flow/flux.ts";
export { flowForm } from "./flow/form.ts";
export { errorIndicator, markLargest } from "./flow/indicator.ts";
export { nodePatchPreconditioner, type SaddleBlocks } from "./flow/preconditioner.ts";
export type {
  BoundaryCondition,
  FieldName,
  FlowMethod,
  FlowProblem,
  FlowProgress,
  FlowSolution,
  FlowSolverOptions,
  Network,
  NetworkName,
  SolverReport,
} from "./flow/problem.ts";
export { FlowSolver, solveFlow } from "./flow/solve.ts";
export type { BoundarySymbols, FlowForm, FlowSymbols, NetworkSymbols } from "./flow/symbols.ts";
export type { Expression, Operand } from "./language/expression.ts";
export {
  add,
  avg,
  component,
  det,
  div,
  dot,
  grad,
  inv,
  jump,
  matrix,
  minus,
  mul,
  neg,
  normal,
  plus,
  pointwise,
  sub,
  vector,
} from "./language/operators.ts";
export {
  boundaryValue,
  cellHeight,
  cellSize,
  coefficient,
  known,
  knownVector,
  test,
  trial,
} from "./language/terminals.ts";
export { BOUNDARY_FACETS, CELLS, type Domain, INTERIOR_FACETS, integral, type Term } from "./language/terms.ts";
export { type DirectOptions, type DirectSolution, DirectSolver } from "./linear/direct.ts";
export { type FormSolution, solveForm } from "./linear/solve-form.ts";
export { errorNorms } from "./norms.ts";
export type { LinearConstraint, Tie } from "./spaces/constraints.ts";
export { createSpace, type Order, type SpaceOptions } from "./spaces/create.ts";
export { type Field, scalarField, Unknowns, vectorField } from "./spaces/field.ts";
export type { Space } from "./spaces/space.ts";
export { checkTransport } from "./transport/model.ts";
export type {
  SoluteBalance,
  SoluteCondition,
  TimedCoefficient,
  TransportProblem,
  TransportState,
  TransportStatistics,
} from "./transport/problem.ts";
export { TransportSolver } from "./transport/solver.ts";

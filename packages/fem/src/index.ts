export { cellwise } from "./assembly/cellwise.ts";
export { integrate, integrateEach, total } from "./assembly/integrate.ts";
export { interpolate } from "./assembly/interpolate.ts";
export { FormMatrix } from "./assembly/matrix.ts";
export { errorNorms } from "./assembly/norms.ts";
export { scalarTerm } from "./assembly/scalar-term.ts";
export type { FieldCoupling } from "./assembly/sparsity.ts";
export { assembleVector } from "./assembly/vector.ts";
export {
  AT_VERTICES,
  BOUNDARY_FACETS,
  CELLS,
  type Domain,
  INTERIOR_FACETS,
  namedBoundary,
  namedInterface,
  namedRegion,
} from "./domains/domain.ts";
export type { DegreeOfFreedom, Element, ElementDefinition } from "./elements/element.ts";
export { formatPoint, ProblemError } from "./errors.ts";
export type { Coefficient, SamplePoints, Sampler } from "./language/coefficient.ts";
export { add, dot, type Expression, inv, isZero, mul, neg, type Operand, sub } from "./language/expression.ts";
export {
  abs,
  clamp,
  conditional,
  exp,
  greaterThan,
  lessThan,
  log,
  max,
  min,
  pointwise,
  pow,
  sqrt,
} from "./language/functions.ts";
export {
  avg,
  component,
  det,
  difference,
  div,
  grad,
  jump,
  matrix,
  minusSide,
  normal,
  plusSide,
  sym,
  tangentialGrad,
  transpose,
  vector,
} from "./language/operators.ts";
export { interpolated, projected } from "./language/projection.ts";
export { FINITE, NOT_NEGATIVE, POSITIVE, type Requirement, required } from "./language/requirements.ts";
export { steady } from "./language/steady.ts";
export { lhs, replace, rhs } from "./language/substitution.ts";
export {
  boundaryValue,
  cellHeight,
  cellSize,
  coefficient,
  coordinate,
  indicator,
  known,
  knownIn,
  knownVector,
  parameter,
  test,
  trial,
} from "./language/terminals.ts";
export { integral, type Term } from "./language/terms.ts";
export { type DirectOptions, type DirectSolution, DirectSolver } from "./linear/direct.ts";
export type { Dirichlet } from "./linear/dirichlet.ts";
export { type EigenOptions, type Eigenpair, lowestEigenpairs } from "./linear/eigenpairs.ts";
export type { FormOptions } from "./linear/form-solver.ts";
export { type FormSolution, solveForm } from "./linear/solve-form.ts";
export { type DerivativeOptions, derivative } from "./nonlinear/derivative.ts";
export type { NewtonOptions } from "./nonlinear/newton.ts";
export { type NonlinearOptions, type NonlinearSolution, solveNonlinear } from "./nonlinear/solve-nonlinear.ts";
export type { CaptureZone } from "./pathlines/capture.ts";
export type { PathLine } from "./pathlines/tracker.ts";
export type { LinearConstraint, Tie } from "./spaces/constraints.ts";
export { nodeCoordinates } from "./spaces/coordinates.ts";
export { createSpace, type Order, type SpaceOptions } from "./spaces/create.ts";
export { type Field, scalarField, Unknowns, vectorField } from "./spaces/field.ts";
export { scalarUnknown } from "./spaces/global.ts";
export type { PeriodicSides } from "./spaces/periodic.ts";
export type { Space } from "./spaces/space.ts";
export { TimeStepper, type TimeStepperOptions } from "./time/stepper.ts";
export type { StepOptions } from "./time/tr-bdf2.ts";

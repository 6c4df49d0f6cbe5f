import type { NodalField } from "@dualpore/mesh";
import { Workspace } from "@dualpore/solvers";
import { withRules } from "../assembly/batches.ts";
import { type FieldValue, nodalValues } from "../assembly/interpolate.ts";
import { FormMatrix } from "../assembly/matrix.ts";
import { PrecomputedVector, rowsOfUnknowns } from "../assembly/precomputed.ts";
import { Inputs } from "../language/inputs.ts";
import { lhs, rhs } from "../language/substitution.ts";
import { known, stateIn } from "../language/terminals.ts";
import { named, type Term } from "../language/terms.ts";
import { linearize } from "../language/variation.ts";
import type { DirectSolution } from "../linear/direct.ts";
import { dirichletValues } from "../linear/dirichlet.ts";
import { type FormOptions, type FormSolver, formSolver } from "../linear/form-solver.ts";
import type { FormSolution } from "../linear/solve-form.ts";
import { type Field, Unknowns } from "../spaces/field.ts";
import { Newton, type NewtonOptions } from "./newton.ts";

/** Options of `solveNonlinear`. */
export interface NonlinearOptions extends Omit<FormOptions, "tolerance">, NewtonOptions {
  /** For each field, its values to start from: as `interpolate` takes them, or a solved field of its space. Default: zero. */
  readonly start?: readonly (FieldValue | NodalField | undefined)[];
}

/** What `solveNonlinear` finds. Its `iterations` and `residual` are those of Newton's method. */
export interface NonlinearSolution extends FormSolution {
  /** Solves with the transpose of the Jacobian at the solution, as `DirectSolver.solveTransposed` does. */
  solveTransposed(load: Float64Array): Float64Array;
}

/** The vector of the unknowns that has these values. */
export function startingVector(unknowns: Unknowns, start: NonlinearOptions["start"] = []): Float64Array {
  const { fields } = unknowns;
  if (!Array.isArray(start) || start.length > fields.length)
    throw new RangeError(`start must be a list with one entry for each field, of which there are ${fields.length}`);
  const x = new Float64Array(unknowns.size);
  for (const [k, given] of start.entries()) {
    if (given === undefined) continue;
    const { space, components } = fields[k];
    const isSolved = typeof given === "object" && "cellNodes" in given;
    const values = isSolved && !space.element ? given.values : nodalValues(fields[k], isSolved ? known(given) : given);
    if (isSolved && values.length !== space.realNodeCount * components)
      throw new RangeError(`The start of field ${k + 1} is a field of another space`);
    unknowns.part(x, fields[k]).set(values);
  }
  return x;
}

/** Solves one equation `terms = 0` again and again as its data change. It factors only a Jacobian that has changed. */
export class NonlinearSolver {
  private readonly inputs = new Inputs();
  private readonly point: Float64Array;
  private readonly matrix: FormMatrix;
  private readonly matrixHasChanged: () => boolean;
  private readonly load: PrecomputedVector;
  private readonly newton: Newton;
  private linear: FormSolver | undefined;

  constructor(
    private readonly unknowns: Unknowns,
    terms: readonly Term[],
    private readonly options: NonlinearOptions,
  ) {
    const { tolerance = 1e-9, maxIterations = 1 } = options;
    if (!(tolerance > 0 && tolerance < 1))
      throw new RangeError(`A tolerance must be between 0 and 1, not ${tolerance}`);
    if (!(maxIterations >= 1)) throw new RangeError(`maxIterations must be 1 or more, not ${maxIterations}`);
    const all = withRules(unknowns.mesh, named(terms));
    const nonlinear = all.filter(({ integrand }) => integrand.traits.nonlinear);
    this.point = new Float64Array(unknowns.size);
    const tangent = linearize(nonlinear, stateIn(unknowns, this.point));
    const affine = [...all.filter((term) => !nonlinear.includes(term)), ...tangent];
    this.matrix = new FormMatrix(new Workspace(), unknowns, lhs(affine), { assemble: false });
    this.matrixHasChanged = this.inputs.watch(this.matrix.terms);
    this.load = new PrecomputedVector(rowsOfUnknowns(unknowns), rhs(affine), this.inputs);
    this.newton = new Newton(unknowns, nonlinear, tangent);
  }

  /** Overwrites `x`, which holds the start, with the solution. */
  solve(x: Float64Array): DirectSolution {
    const { unknowns, options, matrix } = this;
    const load = new Float64Array(x.length);
    let latest: DirectSolution | undefined;
    const solve = (at: Float64Array): void => {
      const linear = this.linearizeAbout(at);
      this.load.refresh();
      this.load.addTo(load.fill(0));
      latest = linear.solve(load, at);
      at.set(latest.solution);
    };
    // A start that misses the Dirichlet values has the residual that it would have with them.
    const residual = (at: Float64Array): Float64Array => {
      const [held, lifted, image] = [dirichletValues(unknowns, options.dirichlet ?? []), at.slice(), at.slice()];
      for (const [index, value] of held) lifted[index] = value;
      matrix.apply(lifted, image);
      return image.map((value, index) => (held.has(index) ? 0 : value - load[index]));
    };
    this.inputs.resample();
    const outcome = this.newton.solve(x, { solve, residual }, options);
    return { ...(latest as DirectSolution), solution: x, ...outcome };
  }

  /** The solver for the Jacobian at a point. */
  linearizeAbout(x: Float64Array): FormSolver {
    this.point.set(x);
    if (this.matrixHasChanged() || !this.linear) {
      this.matrix.reassemble();
      this.linear?.refactor();
    }
    this.linear ??= formSolver(this.matrix, { ...this.options, tolerance: undefined });
    return this.linear;
  }
}

/**
 * Solves an equation `terms = 0` that may be nonlinear in its trial functions, by Newton's method with a line search. It
 * throws a SolverError that names the term and the place where that fails.
 */
export function solveNonlinear(
  fields: readonly Field[],
  terms: readonly Term[],
  options: NonlinearOptions = {},
): NonlinearSolution {
  const unknowns = new Unknowns(fields);
  const solver = new NonlinearSolver(unknowns, terms, options);
  const found = solver.solve(startingVector(unknowns, options.start));
  const dataHaveChanged = new Inputs().watch(terms);
  let isStale = !dataHaveChanged();
  return {
    ...found,
    fields: fields.map((field) => unknowns.extract(found.solution, field)),
    solveTransposed(load: Float64Array): Float64Array {
      isStale ||= dataHaveChanged();
      if (isStale)
        throw new RangeError("A parameter or a known field has changed since this solution was found; solve again");
      return solver.linearizeAbout(found.solution).solveTransposed(load);
    },
  };
}

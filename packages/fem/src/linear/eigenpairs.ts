import type { NodalField } from "@dualpore/mesh";
import { SolverError, Workspace } from "@dualpore/solvers";
import { subspaceIteration } from "@dualpore/solvers/internal";
import { FormMatrix } from "../assembly/matrix.ts";
import { mapTerms, type Term } from "../language/terms.ts";
import { sumOfSizes } from "../lists.ts";
import { type Field, Unknowns } from "../spaces/field.ts";
import { type DirectOptions, DirectSolver } from "./direct.ts";

/** Options of `lowestEigenpairs`. The values of Dirichlet conditions and constraints count as zero. */
export interface EigenOptions extends Pick<DirectOptions, "dirichlet" | "constraints" | "zeroMean"> {
  /** The eigenvalues nearest to this are found. Default: just below zero, which gives the lowest if none is negative. */
  readonly shift?: number;
}

/** An eigenvalue with its mode, field by field. The mode's mass is one. */
export interface Eigenpair {
  readonly value: number;
  readonly fields: readonly NodalField[];
}

/** Zero itself is an eigenvalue if nothing is held. The default shift is this share of the typical one below it. */
const BELOW_ZERO = 1e-7;

/** The sum of the diagonal, in those fields that have a mass. Others, such as a flux, are in other units. */
function traceOf({ couplings }: FormMatrix, mass: FormMatrix): number {
  const own = couplings.filter(
    ({ testField: field, trialField }) => field === trialField && mass.couplingOf(field, field),
  );
  return own.reduce((sum, { matrix }) => sum + sumOfSizes(matrix.diagonal()), 0);
}

/** Solves `stiffness` = λ `mass` for two symmetric bilinear forms. It returns the eigenvalues in ascending order. */
export function lowestEigenpairs(
  fields: readonly Field[],
  { stiffness, mass }: { readonly stiffness: readonly Term[]; readonly mass: readonly Term[] },
  count: number,
  options: EigenOptions = {},
): Eigenpair[] {
  if (!(Number.isInteger(count) && count > 0)) throw new RangeError(`A count must be 1 or more, not ${count}`);
  const [workspace, unknowns] = [new Workspace(), new Unknowns(fields)];
  const matrixOf = (terms: readonly Term[]): FormMatrix => new FormMatrix(workspace, unknowns, terms);
  const weights = matrixOf(mass);
  const trial = new Float64Array(unknowns.size).map((_, i) => Math.sin(i * i + 1));
  const image = new Float64Array(unknowns.size);
  weights.apply(trial, image);
  if (!(image.reduce((sum, value, i) => sum + value * trial[i], 0) > 0))
    throw new RangeError("The mass must be positive");
  const {
    shift = workspace.scope(() => (-BELOW_ZERO * traceOf(matrixOf(stiffness), weights)) / traceOf(weights, weights)),
  } = options;
  const shifted = matrixOf([...stiffness, ...mapTerms(mass, (integrand) => integrand.times(-shift))]);
  if (!(shifted.symmetric && weights.symmetric)) throw new RangeError("An eigenproblem's forms must be symmetric");
  const solver = new DirectSolver(shifted, options);
  const inverse = { apply: (load: Float64Array, x: Float64Array): void => x.set(solver.solveTransposed(load)) };
  const { values, vectors } = subspaceIteration(workspace, inverse, weights, Math.max(2, count));
  // Seen from a shift that is far away, all eigenvalues look alike, and any vector passes for a mode.
  if (values.every((value) => Math.abs(shift + 1 / value) < 1e-2 * Math.abs(shift)))
    throw new SolverError("diverged", `the shift ${shift} is too far from the eigenvalues; give a nearer one`);
  if (values.length < count) throw new RangeError(`The problem has only ${values.length} eigenvalues`);
  const pairs = values.slice(0, count).map((value, k) => ({
    value: shift + 1 / value,
    fields: fields.map((field) => unknowns.extract(vectors[k], field)),
  }));
  return pairs.sort((a, b) => a.value - b.value);
}

import { linearInterpolation, linePatches, sitesOf } from "@dualpore/fem/internal";
import { type BlockMatrix, blockMatrix, combine, type LinearOperator, multigrid } from "@dualpore/solvers";
import {
  conductanceMultigrid,
  conjugateGradients,
  notConverged,
  roundOffFloor,
  sumProducts,
} from "@dualpore/solvers/internal";
import { spaceOf } from "../model/spaces.ts";
import type { FlowSolverOptions } from "../problem/problem.ts";
import { type Backend, iterate, type LinearSolve, preparedBackend, sumOfSizes } from "./backends.ts";
import { applyFolded, foldedLoad } from "./folds.ts";
import type { FlowSystem } from "./system.ts";

/** The load of a given pressure holds a penalty here, and no velocity need be resolved beside it. */
const TOLERANCE = 1e-8;
const NO_TIES = new Float64Array(0);

/** A positive definite matrix with its preconditioner. */
interface Definite {
  readonly matrix: LinearOperator & { diagonal(out: Float64Array): Float64Array };
  readonly preconditioner: LinearOperator;
  /** Takes up a change in the matrix that needs no new preconditioner. */
  refresh?(): void;
}

function byGradients(
  system: FlowSystem,
  { matrix: plain, preconditioner, refresh }: Definite,
  options: FlowSolverOptions,
): LinearSolve {
  const { workspace } = system;
  const { maxIterations = 1000, onProgress } = options;
  const matrix: LinearOperator = { apply: (x, y) => applyFolded(plain, system.folds, x, y) };
  // `drained` is the water that a `rise` of all pressures by one lets out.
  const [diagonal, weights, rise, drained] = [0, 1, 2, 3].map(() => workspace.vector(system.load.length));
  const dot = (a: Float64Array, b: Float64Array): number => sumProducts(workspace, a, b);
  const norm = (a: Float64Array, by: Float64Array): number => Math.sqrt(sumProducts(workspace, a, a, by));
  let [revision, drainage, drainedNorm] = [system.revision, 0, 0];
  const measure = (): void => {
    plain.diagonal(diagonal);
    for (let i = 0; i < weights.length; i++) weights[i] = 1 / diagonal[i];
    matrix.apply(rise.fill(1), drained);
    [revision, drainage, drainedNorm] = [system.revision, dot(rise, drained), norm(drained, weights)];
  };
  measure();
  return (x, gain) => {
    if (revision !== system.revision) {
      refresh?.();
      measure();
    }
    const tolerance = gain ?? options.tolerance ?? TOLERANCE;
    const load = foldedLoad(workspace, system.load, system.folds);
    const [defect, loadNorm] = [workspace.vector(x.length), norm(load, weights)];
    if (loadNorm === 0) x.fill(0);
    // The residual that the iteration carries along drifts from the true one, which has the last word.
    for (let iterations = 0, previous = Infinity, enough = 0; ; ) {
      const size = norm(x, diagonal);
      if (size > 0) matrix.apply(x, defect);
      combine(workspace, 1, load, size > 0 ? -1 : 0, defect);
      const left = norm(defect, weights);
      if (iterations === 0 && !gain && !options.tolerance) enough = system.enough * left;
      const target = Math.max(tolerance * loadNorm, enough, roundOffFloor(size, loadNorm));
      const report = { name: "multigrid CG", iterations, converged: true, residual: loadNorm && left / loadNorm };
      if (left <= target && left < Infinity) {
        // The best such rise leaves residuals that add up to nothing, so that the water of the whole is conserved.
        const height = dot(rise, defect) / drainage;
        if (drainage > 0 && Math.abs(height) * drainedNorm <= 10 * target) {
          combine(workspace, height, rise, 1, x);
          combine(workspace, -height, drained, 1, defect);
        }
        return { report, unbalanced: sumOfSizes(defect), tieMultipliers: NO_TIES };
      }
      if (iterations >= maxIterations || !(left < 0.95 * previous)) throw notConverged("CG", report, tolerance);
      previous = left;
      let isFirst = true;
      const isSmall = (residual: Float64Array): boolean => {
        const now = isFirst ? left : norm(residual, weights);
        if (!isFirst) iterations++;
        onProgress?.({ stage: "iterate", iteration: iterations, residual: now / loadNorm });
        isFirst = false;
        return !(now > Math.max(0.9 * target, 1e-12 * left)) || iterations >= maxIterations;
      };
      conjugateGradients(workspace, matrix, defect, x, { preconditioner, isSmall, dot, maxIterations: Infinity });
    }
  };
}

/**
 * Above order 1 a link's size says little of its strength, so aggregation starts from the linear functions. What they
 * cannot follow across flat cells is relaxed line by line.
 */
function blockMultigrid({ workspace, model, fields }: FlowSystem, matrix: BlockMatrix): LinearOperator {
  if (model.symbols.order === 1) return multigrid(matrix);
  const { space } = fields.pressures[0].field;
  const linear = spaceOf(model.problem, { ...model.method, order: 1 }, "p1");
  const { pattern, values } = linearInterpolation(space, sitesOf(linear));
  const prolongation = blockMatrix(workspace, pattern, values);
  return multigrid(matrix, { prolongation, patches: linePatches(space) });
}

/** For the primal family: conjugate gradients with multigrid; or if a process has broken the symmetry, GMRES with it. */
export function primalBackend(system: FlowSystem, options: FlowSolverOptions): Backend {
  const { workspace, load, network } = system;
  if (network) {
    const prepare = (): LinearSolve => {
      const cycle = conductanceMultigrid(network.matrix);
      return byGradients(system, { matrix: network.matrix, preconditioner: cycle, refresh: cycle.refresh }, options);
    };
    return { ...preparedBackend(system, options, prepare, network), takesFolds: true };
  }
  const backend = preparedBackend(system, options, () => {
    const [{ matrix }] = system.matrix.couplings;
    const preconditioner = blockMultigrid(system, matrix);
    if (system.matrix.symmetric) return byGradients(system, { matrix, preconditioner }, options);
    const weights = matrix.diagonal().map((entry) => 1 / Math.sqrt(Math.abs(entry)));
    const fixed = { matrix, b: load, preconditioner, weights, velocities: 0 };
    return (x, gain) => {
      const { report, unbalanced } = iterate(
        workspace,
        { ...fixed, x, gain: gain ?? options.tolerance ?? TOLERANCE },
        options,
      );
      return { report: { ...report, name: "multigrid GMRES" }, unbalanced, tieMultipliers: NO_TIES };
    };
  });
  return {
    ...backend,
    get takesFolds(): boolean {
      return system.matrix.symmetric;
    },
  };
}

import type { Space } from "@dualpore/fem";
import { multigridFromLinear } from "@dualpore/fem/internal";
import { type BlockMatrix, type LinearSolver, multigrid } from "@dualpore/solvers";
import { preparedConjugateGradients, preparedGmres } from "@dualpore/solvers/internal";
import type { Equations } from "../../model/discretization.ts";
import { orderOf } from "../../problem/method.ts";
import { BlockJacobian, iterativeSolver, krylovSettings } from "../block-jacobian.ts";
import { clusterSolver, notDistributed } from "../cluster.ts";

/** The load of a given pressure holds a penalty here, and no velocity need be resolved beside it. */
export const TOLERANCE = 1e-8;

function weightsOf(matrix: BlockMatrix): Float64Array {
  return matrix.diagonal().map((entry) => 1 / Math.sqrt(Math.abs(entry)));
}

/** Conjugate gradients with multigrid; or if a process has broken the symmetry, GMRES with it. */
function onOneProcess(equations: Equations, { matrix: whole }: BlockJacobian, linear: () => Space): LinearSolver {
  const { workspace, model, fields } = equations;
  const { space } = fields.pressures[0].field;
  const solver = iterativeSolver(equations, () => {
    const [{ matrix }] = whole.couplings;
    const name = `multigrid ${whole.symmetric ? "CG" : "GMRES"}`;
    const settings = {
      ...krylovSettings(equations, name, TOLERANCE),
      preconditioner: model.symbols.order === 1 ? multigrid(matrix) : multigridFromLinear(matrix, space, linear()),
    };
    if (whole.symmetric) return { solve: preparedConjugateGradients(workspace, matrix, whole.size, settings).solve };
    return preparedGmres(workspace, matrix, { ...settings, weights: weightsOf(matrix), restart: 16 });
  });
  return {
    ...solver,
    get takesCorrection(): boolean {
      return whole.symmetric;
    },
  };
}

/** The primal family's Jacobian in blocks. `linear` gives its space of order 1. */
export function multigridJacobian(equations: Equations, linear: () => Space): BlockJacobian {
  const { mesh, method } = equations.model;
  if (!mesh.part) return new BlockJacobian(equations, (jacobian) => onOneProcess(equations, jacobian, linear));
  if (typeof orderOf(method, "p1") !== "number")
    throw notDistributed("order", "primal with an order that varies", "use one order");
  return new BlockJacobian(equations, (jacobian) =>
    clusterSolver(equations, jacobian, ({ layout, cycleOf }) => {
      const [{ matrix }] = jacobian.matrix.couplings;
      return { weights: weightsOf(matrix), preconditioner: () => cycleOf(matrix, layout) };
    }),
  );
}

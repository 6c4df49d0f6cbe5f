import { type FormMatrix, neg } from "@dualpore/fem";
import { Elimination, mapTerms, residualWeights, saddleBlocks, sharedBlocks } from "@dualpore/fem/internal";
import type { MeshPart } from "@dualpore/mesh";
import {
  type LinearOperator,
  type LinearSolver,
  nodePatchPreconditioner,
  type Preconditioner,
} from "@dualpore/solvers";
import { type PreparedSolver, preparedGmres } from "@dualpore/solvers/internal";
import type { Equations } from "../../model/discretization.ts";
import { BlockJacobian, iterativeSolver, krylovSettings, showingBalances } from "../block-jacobian.ts";
import { clusterSolver, DEFAULT_TOLERANCE, notDistributed } from "../cluster.ts";
import { blockSize, requireMemory } from "../size.ts";
import { schurTerms } from "./schur.ts";

/** How much larger than the velocities the load may be before the tolerance follows the velocities instead. */
const LOAD_TO_VELOCITY = 100;
/** Longer cycles save fewer iterations than their orthogonalization costs. */
const RESTART = 16;

/** GMRES for a saddle-point matrix whose first unknowns are the `velocities`. */
export function saddleGmres(
  equations: Equations,
  matrix: LinearOperator,
  { velocities, ...given }: { preconditioner: Preconditioner; weights: Float64Array; velocities: number },
): PreparedSolver {
  const focus = { length: velocities, factor: LOAD_TO_VELOCITY };
  const settings = { ...krylovSettings(equations, "node-patch GMRES", DEFAULT_TOLERANCE), focus, restart: RESTART };
  return showingBalances(preparedGmres(equations.workspace, matrix, { ...settings, ...given }), velocities);
}

function onOneProcess(equations: Equations, jacobian: BlockJacobian): LinearSolver {
  const { workspace, fields, options } = equations;
  return iterativeSolver(equations, () => {
    const elimination = new Elimination(workspace, fields.unknowns);
    const blocks = saddleBlocks(jacobian.matrix, jacobian.schur as FormMatrix, elimination);
    const preconditioner = (options.preconditioner ?? nodePatchPreconditioner)(blocks);
    const scaling = { weights: residualWeights(blocks), velocities: blocks.pressure.offset };
    const reduced = saddleGmres(equations, blocks.system, { preconditioner, ...scaling });
    return {
      solve(load, x, asked) {
        const free = elimination.select(x);
        const report = reduced.solve(elimination.restrict(load), free, asked);
        elimination.extend(free, x);
        return report;
      },
    };
  });
}

function onRanks(equations: Equations, jacobian: BlockJacobian): LinearSolver {
  const { workspace, fields, model } = equations;
  if (fields.unknowns.fields.some(({ space }) => space.ties.length > 0))
    throw model.symbols.discontinuous
      ? notDistributed("hangingNodes", "multipliers", "subfacets give the same fields")
      : notDistributed("family", "cg with hanging nodes or unlike orders needs multipliers, which", "use dg");
  return clusterSolver(equations, jacobian, ({ layout, velocities, cycleOf }) => {
    const blocks = saddleBlocks(
      jacobian.matrix,
      jacobian.schur as FormMatrix,
      new Elimination(workspace, fields.unknowns),
    );
    return {
      weights: residualWeights(blocks),
      smoother: "node patches and ",
      preconditioner: () => nodePatchPreconditioner(sharedBlocks(blocks, model.mesh.part as MeshPart, layout, cycleOf)),
      focus: { length: velocities, factor: LOAD_TO_VELOCITY },
      splits: { velocity: velocities, pressure: layout.own.length - velocities },
    };
  });
}

/** A mixed method's Jacobian in blocks, with Ŝ for its preconditioner. */
export function saddleJacobian(equations: Equations): BlockJacobian {
  const { model, options, bilinear } = equations;
  requireMemory(blockSize(model), options.memoryLimit);
  // As q is negated, so are the terms.
  const schur = mapTerms([...bilinear, ...schurTerms(equations)], neg);
  return new BlockJacobian(equations, (own) => (model.mesh.part ? onRanks : onOneProcess)(equations, own), schur);
}

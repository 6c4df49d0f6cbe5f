import { CELLS, det, integral, pointwise, type Space } from "@dualpore/fem";
import {
  addPairedTerms,
  atCentres,
  coarseReach,
  coarseSpace,
  emptyPairedMatrix,
  type PairedPlace,
  relaxationPatches,
  sitesOf,
  thicknessOf,
} from "@dualpore/fem/internal";
import { type LinearSolver, type PairedLocals, type PairedMatrix, pairedPreconditioner } from "@dualpore/solvers";
import { interleave, separate } from "@dualpore/solvers/internal";
import type { Equations, Jacobian } from "../../model/discretization.ts";
import type { FloatingPiece } from "../../model/floating.ts";
import type { FlowModel } from "../../model/model.ts";
import { inState, ofKind, tested, uniformState } from "../../model/outflows.ts";
import { iterativeSolver } from "../block-jacobian.ts";
import { choosePins, type Pin, type Stiffness } from "../pins.ts";
import { saddleGmres } from "./saddle.ts";
import { schurTerms } from "./schur.ts";

/** The β h² / k of a cell's more permeable network beyond which a patch would have to hold both networks. */
const STRONGEST_TRANSFER = 20;

function transferIsWeak({ mesh, symbols, bilinear }: FlowModel, space: Space): boolean {
  const mobilities = symbols.networks.map(({ K, kappa }) =>
    K === kappa ? K : pointwise((volume) => volume ** (1 / mesh.dim), det(K)),
  );
  // What the macro-pores gain from a unit pressure in the micro-pores.
  const gains = tested(
    symbols,
    inState(
      symbols,
      ofKind("cells", bilinear),
      [0, -1].map((p) => uniformState(mesh.dim, p)),
    ),
    [0],
  );
  const [transfer, macro, micro] = atCentres(mesh, [
    gains,
    ...mobilities.map((mobility) => [integral(CELLS, mobility)]),
  ]);
  const { lines } = sitesOf(space);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const size = mesh.cellSizes[cell];
    const most = (STRONGEST_TRANSFER * Math.max(macro[cell], micro[cell])) / Math.abs(transfer[cell]);
    // On lines it is the thickness that counts.
    if (size * size > most && !(lines && thicknessOf(mesh, cell) ** 2 <= most)) return false;
  }
  return true;
}

/** Whether all four fields are in one discontinuous space whose nodes meet on every facet, and the exchange is weak. */
export function suitsPairing({ model, fields: { velocities, pressures } }: Equations): boolean {
  if (velocities.length < 2) return false;
  const { space } = velocities[0];
  const shared = [velocities[1], pressures[0].field, pressures[1].field].every((field) => field.space === space);
  const matching = !space.continuous && sitesOf(space).unmatched.length === 0;
  return model.mesh.dim > 1 && shared && matching && transferIsWeak(model, space);
}

function pairedStiffness(matrix: PairedMatrix): Stiffness {
  const { workspace, size, lastOffset } = matrix;
  const weights = workspace.scope(() => matrix.weights(workspace.vector(size)).slice(lastOffset));
  return (network, node) => 1 / (weights[2 * node + network] * weights[2 * node + network]);
}

function pinPaired(matrix: PairedMatrix, pins: readonly Pin[]): void {
  const one = Float64Array.of(1);
  const springs = pins.map(({ field, component, node, stiffness }): PairedLocals => {
    const [nodes, last] = [Int32Array.of(node), field.space.mesh.dim];
    const product = { row: last, column: last, factor: -stiffness, weights: one, table: one };
    return { links: { count: 1, rows: nodes, columns: nodes }, products: [{ lane: component, part: "own", product }] };
  });
  matrix.add((add) => add(springs));
}

/** The matrix and Ŝ with the two networks side by side, for equations that `suitsPairing`. */
export class PairedJacobian implements Jacobian {
  readonly matrix: PairedMatrix;
  readonly solver: LinearSolver;
  private isZero = true;

  constructor(private readonly equations: Equations) {
    const { workspace, fields } = equations;
    const [velocity] = fields.velocities;
    const { space } = velocity;
    const { starts: patchStarts, enclosed } = relaxationPatches(space);
    const matrix = emptyPairedMatrix(workspace, velocity, { side: space.mesh.dim + 1, patchStarts, enclosed });
    const { size, lastOffset: velocities } = matrix;
    this.matrix = matrix;
    this.solver = iterativeSolver(equations, () => {
      const preconditioner = pairedPreconditioner(matrix, () => {
        const { prolongation, vertices, firm } = coarseSpace(workspace, space, matrix.standInBetween.bind(matrix), 2);
        return { prolongation, reach: coarseReach(workspace, space, vertices, firm) };
      });
      return {
        solve(load, x, asked) {
          const [b, paired] = [load, x].map((plain) => interleave(velocities, plain, workspace.vector(size)));
          // Until the solution comes back, `x` is free to hold the weights.
          const weights = matrix.weights(x);
          const report = saddleGmres(equations, matrix, { preconditioner, weights, velocities }).solve(
            b,
            paired,
            asked,
          );
          separate(velocities, paired, x);
          return report;
        },
      };
    });
  }

  assemble(floating: readonly FloatingPiece[]): boolean {
    const { matrix, equations } = this;
    const { velocities, pressures, unknowns } = equations.fields;
    if (!this.isZero && !suitsPairing(equations)) return false;
    if (!this.isZero) matrix.clear();
    this.isZero = false;
    // A lane is a network. Its lines are the velocity's components, and last the pressure.
    const place: PairedPlace = ({ field, component }) =>
      velocities.includes(field)
        ? { lane: velocities.indexOf(field), line: component }
        : { lane: component, line: unknowns.mesh.dim };
    if (!addPairedTerms(matrix, unknowns, place, equations.bilinear, schurTerms(equations))) return false;
    if (floating.length > 0) pinPaired(matrix, choosePins(pressures, pairedStiffness(matrix), floating));
    return true;
  }

  free(): void {
    this.matrix.free();
  }
}

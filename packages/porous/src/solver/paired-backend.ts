import { CELLS, det, integral, pointwise, type Space } from "@dualpore/fem";
import { atCentres, coarseReach, sitesOf, thicknessOf } from "@dualpore/fem/internal";
import { type PairedMatrix, pairedPreconditioner } from "@dualpore/solvers";
import type { FlowModel } from "../model/model.ts";
import { inState, ofKind, tested, uniformState } from "../model/outflows.ts";
import type { FlowSolverOptions } from "../problem/problem.ts";
import { type Backend, iterate, preparedBackend } from "./backends.ts";
import { coarseSpace } from "./recipe.ts";
import type { FlowSystem } from "./system.ts";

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
export function suitsPairing({ model, fields: { velocities, pressures } }: FlowSystem): boolean {
  if (velocities.length < 2) return false;
  const { space } = velocities[0];
  const shared = [velocities[1], pressures[0].field, pressures[1].field].every((field) => field.space === space);
  const matching = !space.continuous && sitesOf(space).unmatched.length === 0;
  return model.mesh.dim > 1 && shared && matching && transferIsWeak(model, space);
}

/** Copies a vector in which the two velocities follow each other to one in which they alternate. */
function interleave(velocities: number, plain: Float64Array, paired: Float64Array): Float64Array {
  const half = velocities / 2;
  for (let i = 0; i < half; i++) {
    paired[2 * i] = plain[i];
    paired[2 * i + 1] = plain[half + i];
  }
  paired.set(plain.subarray(velocities), velocities);
  return paired;
}

function separate(velocities: number, paired: Float64Array, plain: Float64Array): void {
  const half = velocities / 2;
  for (let i = 0; i < half; i++) {
    plain[i] = paired[2 * i];
    plain[half + i] = paired[2 * i + 1];
  }
  plain.set(paired.subarray(velocities), velocities);
}

/** GMRES on the paired matrix, for a system that `suitsPairing`. */
export function pairedBackend(system: FlowSystem, matrix: PairedMatrix, options: FlowSolverOptions): Backend {
  const { workspace, fields, load } = system;
  const { size, lastOffset: velocities } = matrix;
  const { space } = fields.velocities[0];
  return preparedBackend(system, options, () => {
    const preconditioner = pairedPreconditioner(matrix, () => {
      const { prolongation, vertices, firm } = coarseSpace(workspace, space, matrix.standInBetween.bind(matrix), 2);
      return { prolongation, reach: coarseReach(workspace, space, vertices, firm) };
    });
    return (x, gain) => {
      const b = interleave(velocities, load, workspace.vector(size));
      const paired = interleave(velocities, x, workspace.vector(size));
      // Until the solution comes back, `x` is free to hold the weights.
      const weights = matrix.weights(x);
      const result = iterate(workspace, { matrix, b, x: paired, preconditioner, weights, velocities, gain }, options);
      separate(velocities, paired, x);
      return { ...result, tieMultipliers: new Float64Array(0) };
    };
  });
}

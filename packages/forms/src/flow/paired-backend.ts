import { blockMatrix, type PairedCoarseSpace, type PairedMatrix, pairedPreconditioner } from "@dualpore/solvers";
import { atCentres } from "../assembly/cellwise.ts";
import { det, pointwise } from "../language/operators.ts";
import { coarseReach, coarseVertices, firmFacets, linearInterpolation } from "../linear/coarse-space.ts";
import { thicknessOf } from "../spaces/flat-cells.ts";
import type { Space } from "../spaces/space.ts";
import { type Backend, iterate } from "./backends.ts";
import type { FlowModel } from "./model.ts";
import type { FlowSolverOptions } from "./problem.ts";
import type { FlowSystem } from "./system.ts";

/** The β h² / k of a cell's more permeable network beyond which a patch would have to hold both networks. */
const STRONGEST_TRANSFER = 20;

function transferIsWeak({ mesh, exchange, networks }: FlowModel, { sites }: Space): boolean {
  const mobilities = networks.map(({ K, kappa }) => {
    return K === kappa ? K : pointwise((volume: number): number => volume ** (1 / mesh.dim), det(K));
  });
  const [transfer, macro, micro] = atCentres(mesh, [exchange, ...mobilities]);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const size = mesh.cellSizes[cell];
    const most = (STRONGEST_TRANSFER * Math.max(macro[cell], micro[cell])) / transfer[cell];
    // On lines it is the thickness that counts.
    if (size * size > most && !(sites.lines && thicknessOf(mesh, cell) ** 2 <= most)) return false;
  }
  return true;
}

/** Whether the flow's own form has all four fields in one discontinuous space, whose nodes meet on every facet. */
export function suitsPairing({ model, replaced, fields: { velocities, pressures } }: FlowSystem): boolean {
  const { space } = velocities[0];
  const shared = [velocities[1], pressures[0].field, pressures[1].field].every((field) => field.space === space);
  const matching = !space.continuous && space.sites.unmatched.length === 0;
  return !replaced && model.mesh.dim > 1 && shared && matching && transferIsWeak(model, space);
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

function coarseSpaceOf(matrix: PairedMatrix, space: Space): PairedCoarseSpace {
  const firm = firmFacets(space, matrix.standInBetween.bind(matrix));
  const vertices = coarseVertices(space, firm);
  const { pattern, values } = linearInterpolation(space, vertices);
  return {
    prolongation: blockMatrix(matrix.workspace, pattern, values),
    reach: coarseReach(matrix.workspace, space, vertices, firm),
  };
}

/** GMRES on the paired matrix, for a system that `suitsPairing`. */
export function pairedBackend(system: FlowSystem, matrix: PairedMatrix, options: FlowSolverOptions): Backend {
  const { workspace, fields, load } = system;
  const { size, lastOffset: velocities } = matrix;
  return (x) =>
    workspace.scope(() => {
      options.onProgress?.({ stage: "precondition" });
      const preconditioner = pairedPreconditioner(matrix, () => coarseSpaceOf(matrix, fields.velocities[0].space));
      const b = interleave(velocities, load, workspace.vector(size));
      const paired = interleave(velocities, x, workspace.vector(size));
      // Until the solution comes back, `x` is free to hold the weights.
      const weights = matrix.weights(x);
      const report = iterate(workspace, { matrix, b, x: paired, preconditioner, weights, velocities }, options);
      separate(velocities, paired, x);
      return { report, tieMultipliers: new Float64Array(0) };
    });
}

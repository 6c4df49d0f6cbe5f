// A contact or a thin layer within a cell is misplaced alike by every order, so the richer problem does not show its error.

import { CELLS, type Expression, integral, inv } from "@dualpore/fem";
import { partsOf, sharesOfCells, sumOverCells } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { modelOf } from "../discretizations/index.ts";
import { dissipation, isStill } from "../postprocess/budget.ts";
import { balancesOf } from "../postprocess/flux.ts";
import { meanMobility, mediumOf } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";

/** By dimension, the degree of a rule that finds layers far thinner than a cell. */
const FINE = [0, 60, 20, 8];
/** A contrast of about 10 : 1 within a cell makes its arithmetic mean this many times its harmonic one. */
const CUT = 3;

/** For each cell, the largest value among the cells that share a node with it. */
function largestAround({ cellNodes, cellOffsets, coordinates, dim }: Mesh, values: Float64Array): Float64Array {
  const atNodes = new Float64Array(coordinates.length / dim);
  const nodesOf = (cell: number): Int32Array => cellNodes.subarray(cellOffsets[cell], cellOffsets[cell + 1]);
  for (const [cell, value] of values.entries())
    for (const node of nodesOf(cell)) atNodes[node] = Math.max(atNodes[node], value);
  return values.map((_, cell) => nodesOf(cell).reduce((most, node) => Math.max(most, atNodes[node]), 0));
}

/**
 * Each cell's share of the flow's power that is in doubt because the rock changes sharply within it. A contact may be
 * misplaced by a third of a cell, and a layer that the run's own rule misses may count in series. Collective on a part.
 */
export function cutCellErrors(solution: FlowSolution): Float64Array {
  const { mesh, symbols, discretization } = modelOf(solution);
  const { networks } = mediumOf({ ...solution.problem, thickness: undefined, axisymmetric: false });
  const mobilities = symbols.networks.map((_, i) => meanMobility(networks[i].K, mesh.dim));
  const doubts = new Float64Array(mesh.cellCount);
  const isRough = (mobility: Expression): boolean => partsOf([mobility]).some(({ definition }) => definition.rough);
  if (!mobilities.some(isRough)) return doubts;
  const balances = balancesOf(solution);
  if (isStill(balances)) return doubts;
  const powers = symbols.networks.map((network, i) =>
    dissipation({ ...balances, symbols: { ...symbols, networks: [network] }, states: [balances.states[i]] }),
  );
  const [volumes, ...spent] = sharesOfCells(
    mesh,
    [1, ...powers].map((value) => [integral(discretization.velocityCells, value)]),
  );
  const perVolume = (sums: Float64Array): Float64Array => sums.map((sum, cell) => sum / volumes[cell]);
  const total = spent.reduce((sum, own) => sum + sumOverCells(mesh, own), 0);
  for (const [i, mobility] of mobilities.entries()) {
    if (!isRough(mobility)) continue;
    const forms = [{ ...CELLS, degree: FINE[mesh.dim] }, symbols.cells].flatMap((domain) =>
      [mobility, inv(mobility)].map((value) => [integral(domain, value)]),
    );
    const [mean, drag, ...seen] = sharesOfCells(mesh, forms).map(perVolume);
    const [seenMean, seenDrag, density] = [...seen, perVolume(spent[i])].map((own) => largestAround(mesh, own));
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const unevenness = mean[cell] * drag[cell];
      const isMissed = mean[cell] > CUT * seenMean[cell] || drag[cell] > CUT * seenDrag[cell];
      if (unevenness > CUT) doubts[cell] += ((isMissed ? unevenness : 1 / 3) * density[cell] * volumes[cell]) / total;
    }
  }
  return doubts;
}

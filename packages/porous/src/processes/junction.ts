import { avg, difference, type Expression, integral } from "@dualpore/fem";
import type { Junction, Mesh, ThinCells } from "@dualpore/mesh";
import { junctionFacets } from "../problem/boundary.ts";
import { byFacet } from "../problem/fractures.ts";
import type { Conduits } from "../problem/medium.ts";
import type { NetworkName } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";

/**
 * A branch that nothing lies over is joined this many times better than its own cell conducts, along or across. Multigrid then
 * takes the whole junction as one node.
 */
const FIRM = 1e4;
/** Among the parts of one fracture, one that is this many times tighter than another lies over it. */
const TIGHTER = 10;

/** The conductance from the end of each branch to the middle of its junction, per length of the ridge. */
function branchConductances({ cellSizes }: Mesh, { cells }: Junction, conduits: Conduits): number[] {
  const { ranks, aperture, along, across, leakance } = conduits;
  const covers = (a: number, b: number): boolean =>
    ranks[a] > ranks[b] || (ranks[a] === ranks[b] && across[a] * TIGHTER < across[b]);
  const top = cells.reduce((best, cell) => (covers(cell, best) ? cell : best));
  const isOpenAcross = (cell: number): boolean => leakance[cell] < across[cell] / aperture[cell];
  // Half of the fracture on top takes the place of as much of another.
  const covered = cells.map((cell) =>
    covers(top, cell) ? (aperture[top] / 2) * (1 / across[top] - 1 / along[cell]) : 0,
  );
  // A junction joins both faces of a branch, which must not undo a resistance that counts. So where more than the two
  // halves of the one on top are free, it conducts as that one does across.
  if (!isOpenAcross(top) && covered.filter((resistance) => resistance <= 0).length > 2)
    return cells.map((cell) => (2 * across[top] * aperture[cell]) / aperture[top]);
  return cells.map((cell, k) => {
    const own = Math.max(
      (along[cell] * aperture[cell]) / cellSizes[cell],
      isOpenAcross(cell) ? leakance[cell] * cellSizes[cell] : 0,
    );
    return 1 / Math.max(covered[k] / aperture[cell], 1 / (FIRM * own));
  });
}

/**
 * The water that passes where three or more branches of fractures meet. The junction's own pressure is eliminated by the
 * star-mesh transform, which leaves a conductance between each two branches. `factor` turns a permeability into a mobility.
 */
export function junctions(network: NetworkName, conduits: Conduits, walls: Int32Array, factor: Expression): Process {
  return {
    name: "Darcy flow",
    terms({ mesh, facets, [network]: { p, q } }) {
      const { junctions: all, width } = mesh.thin as ThinCells;
      const conductances = new Float64Array(mesh.interior.count);
      for (const junction of all) {
        const branches = branchConductances(mesh, junction, conduits);
        conductances[junction.facet] = (branches[0] * branches[1]) / branches.reduce((sum, g) => sum + g) / width;
      }
      for (const facet of walls) conductances[facet] = 0;
      const flow = difference(p).times(byFacet(conductances)).times(avg(factor));
      return [integral({ ...facets, subset: junctionFacets(mesh) }, difference(q).times(flow))];
    },
  };
}

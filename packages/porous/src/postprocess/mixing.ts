import { type Expression, INTERIOR_FACETS, indicator, integrateEach } from "@dualpore/fem";
import { memo, onEntities } from "@dualpore/fem/internal";
import type { Junction, Mesh } from "@dualpore/mesh";
import { junctionFacets } from "../problem/boundary.ts";

/** The flux on each facet of the junctions, if each branch that takes water gets the same mixture. */
function mixedFluxes(mesh: Mesh, junctions: readonly Junction[], flux: Expression): Float64Array {
  const [flows, areas] = integrateEach(mesh, { ...INTERIOR_FACETS, subset: junctionFacets(mesh) }, [flux, 1]);
  const groups = new Map<string, Junction[]>();
  for (const junction of junctions) memo(groups, `${junction.cells.toSorted()}`, () => []).push(junction);
  for (const group of groups.values()) {
    const { cells } = group[0];
    // At a hanging edge, a branch's facets may belong to several groups.
    if (2 * group.length !== cells.length * (cells.length - 1)) continue;
    const netOf = (cell: number): number =>
      group.reduce(
        (sum, { facet, cells: [a, b] }) => sum + flows[facet] * (Number(a === cell) - Number(b === cell)),
        0,
      );
    const nets = new Map(cells.map((cell) => [cell, netOf(cell)]));
    const through = [...nets.values()].reduce((sum, net) => sum + Math.max(0, net), 0);
    for (const { facet, cells: pair } of group) {
      const [a, b] = pair.map((cell) => nets.get(cell) as number);
      flows[facet] = a * b < 0 ? (a * Math.abs(b)) / through : 0;
    }
  }
  for (const { facet } of junctions) flows[facet] /= areas[facet];
  return flows;
}

/**
 * A flux on interior facets, with complete mixing where fractures branch. Each branch keeps its net flow. The conductances
 * between the branches would also lead water in and out of one that carries none.
 */
export function mixedAtJunctions(mesh: Mesh, flux: Expression): Expression {
  if (!mesh.thin) return flux;
  const { junctions } = mesh.thin;
  const there = indicator(mesh, { ...INTERIOR_FACETS, subset: junctionFacets(mesh) });
  let mixed: Float64Array | undefined;
  const read = (): Float64Array => {
    mixed ??= mixedFluxes(mesh, junctions, flux);
    return mixed;
  };
  return flux.times(there.times(-1).plus(1)).plus(onEntities(read));
}

import { CELLS, component, INTERIOR_FACETS, integrateEach } from "@dualpore/fem";
import { integrateTerms, multiples, unitJump } from "@dualpore/fem/internal";
import { ownsCell } from "@dualpore/mesh";
import { ofKind, tested } from "../model/outflows.ts";
import { alongFractures, fillingsOf } from "../problem/fractures.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution, NetworkName } from "../problem/problem.ts";
import { facesOf } from "../problem/thin-tensor.ts";
import { balancesOf } from "./flux.ts";

/** What the water does in one thin cell of a network's fracture. */
export interface FractureFlow {
  readonly network: NetworkName;
  readonly name: string;
  readonly cell: number;
  /** Its length in 2D, and its area in 3D. */
  readonly size: number;
  readonly aperture: number;
  readonly pressure: number;
  /** The flow along it, as a vector: a total in 2D, and per width in 3D. */
  readonly flow: readonly number[];
  /** What it takes from the rock, net; and what passes through it from the rock on one side to that on the other. */
  readonly gained: number;
  readonly crossing: number;
}

/** The flow in each thin cell of each network's fractures. On a part, it gives this rank's own cells. */
export function fractureFlows(solution: FlowSolution): FractureFlow[] {
  const [{ mesh }, fillings] = [solution.problem, fillingsOf(solution.problem)];
  if (!mesh.thin || !fillings) return [];
  const { symbols, states, terms } = balancesOf(solution);
  const { bulk, width } = mesh.thin;
  const subset = multiples(mesh.cellCount).subarray(bulk.cellCount);
  const faces = facesOf(mesh.thin);
  return NETWORKS.flatMap((network, i) => {
    const { names, ranks, aperture } = fillings[network];
    if (names.length === 0) return [];
    const along = alongFractures(mesh, states[i].u);
    const parts = [0, 1, 2].slice(0, mesh.dim).map((axis) => component(along, axis));
    const [volumes, pressures, ...flows] = integrateEach(mesh, { ...CELLS, subset }, [1, states[i].p, ...parts]);
    const fluxes = tested(symbols, ofKind("interior", terms), [i], unitJump);
    const onFaces = faces.flatMap((own) =>
      fluxes.map((term) => ({ ...term, domain: { ...INTERIOR_FACETS, subset: own, degree: term.domain.degree } })),
    );
    const [across] = integrateTerms(mesh, "interior", [onFaces]);
    return Array.from(subset).flatMap((cell, k) => {
      if (ranks[cell] === 0 || !ownsCell(mesh, cell)) return [];
      const [entering, leaving] = faces.map((own) => across[own[k]]);
      return {
        network,
        name: names[ranks[cell] - 1],
        cell,
        size: volumes[cell] / width,
        aperture: aperture[cell],
        pressure: pressures[cell] / volumes[cell],
        flow: flows.map((sums) => (sums[cell] * width) / volumes[cell]),
        gained: entering - leaving,
        crossing: entering * leaving > 0 ? Math.min(Math.abs(entering), Math.abs(leaving)) : 0,
      };
    });
  });
}

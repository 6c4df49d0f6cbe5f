// Continuous pressures as the only unknowns, with Darcy's law for the velocity. See docs/methods/primal.md.

import {
  AT_VERTICES,
  CELLS,
  cellHeight,
  type Expression,
  grad,
  INTERIOR_FACETS,
  interpolated,
  knownVector,
  mul,
  type Order,
  ProblemError,
  type Space,
  type Term,
} from "@dualpore/fem";
import { defaultDegree, holdsAny, seamsOf } from "@dualpore/fem/internal";
import { maxOverRanks } from "@dualpore/mesh";
import type { Discretization } from "../../model/discretization.ts";
import { discharge, ofKind } from "../../model/outflows.ts";
import { sharedSpace } from "../../model/spaces.ts";
import { junctionFacets, wallsOf } from "../../problem/boundary.ts";
import { type Medium, NETWORKS } from "../../problem/medium.ts";
import { highestOrder, orderOf, sameOrder } from "../../problem/method.ts";
import type { FlowMethod, FlowProblem } from "../../problem/problem.ts";
import type { FlowSymbols } from "../../problem/process.ts";
import { facesOf } from "../../problem/thin-tensor.ts";
import { primalDarcy } from "../../processes/primal-darcy.ts";
import { unconfinedDarcy } from "../../processes/unconfined-darcy.ts";
import { dischargeOf } from "../../water-table/discharge.ts";
import { primalSize } from "../size.ts";
import { ConductanceJacobian } from "./conductances.ts";
import { multigridJacobian } from "./multigrid.ts";
import { facetRock, interiorPenalty } from "./penalties.ts";
import { addPinches } from "./pinches.ts";
import { Recovery } from "./recovery.ts";
import { darcyVelocity, velocityOf } from "./velocities.ts";

/** Times κ/height and the order's square: what Nitsche's method needs to be stable on any cell, however many of its facets take it. */
const BOUNDARY_PENALTY = 16;

/** A term in w within cells changes Darcy's law, which this family takes as it stands. */
function refuseVelocityTerms({ macro, micro }: FlowSymbols, terms: readonly Term[]): Term[] {
  if (!ofKind("cells", terms).some((term) => holdsAny(term, [macro.w, micro.w]))) return [];
  throw new ProblemError(["method", "family"], "primal has no equation for the velocity, to which a term adds; use dg");
}

/** Collective on a part. */
export function primal(
  problem: FlowProblem,
  method: Required<FlowMethod>,
  { networks, saturation }: Medium,
): Discretization {
  const { mesh, waterTable } = problem;
  if (method.hangingNodes !== "subfacets")
    throw new ProblemError(
      ["method", "hangingNodes"],
      `must be subfacets with the primal family, not ${method.hangingNodes}`,
    );
  if (!sameOrder(orderOf(method, "p1"), orderOf(method, "p2")))
    throw new ProblemError(["method", "order"], "the primal family needs the same order for p1 and p2");
  const order = maxOverRanks(mesh, highestOrder(method, ["p1"]));
  // A fracture has pressures of its own, so that what passes between it and the rock is known facet by facet.
  const ofFractures = mesh.thin ? [...facesOf(mesh.thin), junctionFacets(mesh)] : [];
  const cuts = Int32Array.from(
    [...NETWORKS.map((network) => wallsOf(problem, network)), ...ofFractures].flatMap((facets) => [...facets]),
  );
  const walls = NETWORKS.map((network) => problem[network].walls);
  const spaceOfOrder = (own: Order, lines: boolean): Space =>
    sharedSpace(mesh, own, { continuous: true, lines, cuts }, walls);
  const space = spaceOfOrder(orderOf(method, "p1"), order > 1 && !mesh.part);
  // Products of gradients leave a margin for rough data already.
  const [cells, facets] = [CELLS, INTERIOR_FACETS].map((domain) => ({ ...domain, degree: 2 * order }));
  const seams = { ...facets, subset: seamsOf(space, cuts) };
  const lumped = order === 1 ? { ...CELLS, degree: AT_VERTICES } : cells;
  const penalty = interiorPenalty(mesh, seams.subset, order);
  const rocks = networks.map(({ K }) => facetRock(mesh, K, 2 * order));
  const followed = (value: Expression): Expression => interpolated(value, order);
  const discharges = waterTable ? NETWORKS.map((name, i) => dischargeOf(problem, name, networks[i], saturation)) : [];
  return {
    symbols: {
      order,
      velocityOrder: order - 1,
      discontinuous: false,
      primal: true,
      cells,
      facets,
      seams,
      storageCells: lumped,
      leakageCells: lumped,
      darcy(network) {
        const { fluxShare, penaltyFactor } = rocks[NETWORKS.indexOf(network)];
        if (waterTable)
          return unconfinedDarcy(network, discharges[NETWORKS.indexOf(network)], penalty.times(penaltyFactor));
        return primalDarcy(network, penalty.times(penaltyFactor), fluxShare);
      },
    },
    velocityNames: [],
    velocityCells: { ...CELLS, degree: 2 * order - 2 },
    jumps: seams,
    spaceOf: () => space,
    followed,
    network(index, p, q) {
      const [medium, { fluxShare, penaltyFactor }] = [networks[index], rocks[index]];
      const penalty = medium.kappa.over(cellHeight).times(penaltyFactor.times(BOUNDARY_PENALTY * order * order));
      return {
        u: waterTable ? discharges[index].at(p) : darcyVelocity(medium, p),
        w: medium.K.times(grad(q)),
        nitsche: { penalty, fluxShare, followed },
      };
    },
    completion: refuseVelocityTerms,
    velocityField: (index, pressure) => velocityOf(problem, saturation, space, index, pressure),
    velocityIn(symbols, index, { u1, u2 }, p, estimate) {
      if (waterTable) return discharges[index].at(p);
      // Where the rock is uniform in each affine cell, the velocity fields are Darcy's law, and quicker to read.
      const isCellwise =
        estimate &&
        defaultDegree(
          mesh,
          symbols.networks.flatMap(({ K, b }) => [K, b]),
        ) === 0;
      return isCellwise ? discharge(symbols, knownVector([u1, u2][index])) : darcyVelocity(networks[index], p);
    },
    darcyResidual: (_, u) => mul(0, u),
    recovery(symbols, terms, index, u) {
      const recovery = new Recovery(symbols, space, terms, index, u);
      return { flux: recovery.flux, addPinches: (drop, gaps) => addPinches(recovery, networks[index].K, drop, gaps) };
    },
    size(model, { preconditioner }) {
      if (!preconditioner) return primalSize(model);
      throw new RangeError("A preconditioner takes the blocks of a mixed method, and the primal family has none");
    },
    iterativeJacobians: (equations) => [
      ...(order === 1 && !mesh.part && !waterTable ? [() => new ConductanceJacobian(equations)] : []),
      () => multigridJacobian(equations, () => spaceOfOrder(1, false)),
    ],
  };
}

// The paper's stabilized mixed method, with discontinuous or continuous elements for both velocities and pressures.

import {
  AT_VERTICES,
  CELLS,
  cellHeight,
  coefficient,
  type Expression,
  grad,
  INTERIOR_FACETS,
  integral,
  knownVector,
  lhs,
  ProblemError,
  projected,
  type Space,
  type Term,
  total,
} from "@dualpore/fem";
import { defaultDegree, holdsUnknowns, isNonlinear, mapTerms, placeholder, unitSlope } from "@dualpore/fem/internal";
import { maxOverRanks, type NodalField } from "@dualpore/mesh";
import type { Discretization } from "../../model/discretization.ts";
import { partsIdentity } from "../../model/form.ts";
import { discharge, inState, ofKind, tested, uniformState } from "../../model/outflows.ts";
import { sharedSpace, zeroField } from "../../model/spaces.ts";
import { conducts, type Medium, NETWORKS } from "../../problem/medium.ts";
import { FIELD_NAMES, highestOrder, orderOf } from "../../problem/method.ts";
import type { FieldName, FlowMethod, FlowProblem } from "../../problem/problem.ts";
import type { FlowSymbols } from "../../problem/process.ts";
import { darcy } from "../../processes/darcy.ts";
import { unconfinedMixedDarcy } from "../../processes/unconfined-mixed-darcy.ts";
import { type Discharge, dischargeOf, timesThickness } from "../../water-table/discharge.ts";
import { blockSize, mayPair, pairedSize } from "../size.ts";
import { PairedJacobian, suitsPairing } from "./paired.ts";
import { saddleJacobian } from "./saddle.ts";

/** Times κ/height. Without it the pressure overshoots beside a boundary of flat cells. */
const BOUNDARY_PENALTY = 10;

/** What turns a form that is written with div u, as in the paper, into one that shows its fluxes. */
function towardsFluxes(symbols: FlowSymbols, terms: readonly Term[]): Term[] {
  const { mesh, networks } = symbols;
  const bilinear = lhs(ofKind("cells", terms).filter((term) => !isNonlinear(term)));
  const still = uniformState(mesh.dim, 0);
  const spreading = { ...still, u: unitSlope(0, [1, 0, 0].slice(0, mesh.dim)) };
  return networks.flatMap((network, i) => {
    const states = NETWORKS.map((_, k) => (k === i ? spreading : still));
    // What is left of other unknowns holds no divergence.
    const factors = tested(symbols, inState(symbols, bilinear, states), [i]).filter((term) => !holdsUnknowns(term));
    if (factors.length === 0) return [];
    const factor = Number((total(mesh, factors) / total(mesh, [integral(CELLS, 1)])).toPrecision(12));
    return mapTerms(partsIdentity(symbols, network), (integrand) => integrand.times(-factor));
  });
}

/** Collective on a part. */
export function mixed(problem: FlowProblem, method: Required<FlowMethod>, medium: Medium): Discretization {
  const { mesh, macro, micro, waterTable } = problem;
  const discontinuous = method.family === "dg";
  const walled = NETWORKS.find((network) => problem[network].walls?.length);
  if (walled && !discontinuous)
    throw new ProblemError([walled, "walls"], "continuous elements cannot jump at a wall; use the family dg or primal");
  if (mesh.thin && !discontinuous)
    throw new ProblemError(["method", "family"], "continuous velocities cannot jump at a fracture; use dg or primal");
  const order = maxOverRanks(mesh, highestOrder(method, FIELD_NAMES));
  const conducting = medium.networks.slice(0, conducts(problem, "micro") ? 2 : 1);
  const data = [medium.exchange, medium.b, ...conducting.flatMap(({ K, b }) => [K, b])];
  const degree = 2 * order + defaultDegree(mesh, data);
  const [cells, facets] = [CELLS, INTERIOR_FACETS].map((domain) => ({ ...domain, degree }));
  const virtualNodes = discontinuous && method.hangingNodes === "multipliers";
  const options = { continuous: !discontinuous, virtualNodes, lines: discontinuous };
  const spaceOf = (name: FieldName): Space => sharedSpace(mesh, orderOf(method, name), options);
  const followed = (value: Expression): Expression => projected(value, order);
  const isPaper = method.variant === "paper";
  const atVertices = order === 1 ? { ...CELLS, degree: AT_VERTICES } : cells;
  const dischargeIn = (index: number): Discharge =>
    dischargeOf(problem, NETWORKS[index], medium.networks[index], medium.saturation);
  // Under a water table the unknown is the discharge per width, which stays smooth where the ground falls dry.
  const rescaled = (index: number, u: NodalField, heads: NodalField | undefined, power: 1 | -1): NodalField =>
    waterTable && heads ? timesThickness(u, spaceOf(index ? "u2" : "u1"), heads, medium.saturation, power) : u;
  return {
    symbols: {
      order,
      velocityOrder: order,
      discontinuous,
      primal: false,
      cells,
      facets,
      seams: { ...facets, subset: new Int32Array(0) },
      storageCells: macro.storage || micro.storage || waterTable ? atVertices : cells,
      leakageCells: waterTable ? atVertices : cells,
      darcy(network, stabilization) {
        if (!waterTable) return darcy(network, stabilization);
        return unconfinedMixedDarcy(network, dischargeIn(NETWORKS.indexOf(network)), stabilization);
      },
    },
    velocityNames: (["u1", "u2"] as const).slice(0, conducting.length),
    velocityCells: cells,
    jumps: discontinuous ? facets : undefined,
    spaceOf,
    followed,
    network: (index) => ({
      u: placeholder("trial"),
      w: placeholder("test"),
      nitsche: {
        penalty: medium.networks[index].kappa.over(cellHeight).times(isPaper ? 0 : BOUNDARY_PENALTY),
        fluxShare: coefficient(1),
        followed: isPaper ? (value) => value : followed,
      },
    }),
    completion: towardsFluxes,
    velocityField: (index, pressure, solved) =>
      solved
        ? rescaled(index, solved, pressure, -1)
        : zeroField(spaceOf(index < conducting.length && index ? "u2" : "u1"), mesh.dim),
    velocityIn: (symbols, index, { u1, u2, p1, p2 }) =>
      discharge(symbols, knownVector(rescaled(index, [u1, u2][index], [p1, p2][index], 1))),
    darcyResidual: (network, u, p, index) =>
      waterTable ? u.minus(dischargeIn(index).at(p)) : u.plus(network.K.times(grad(p).minus(network.b))),
    size: (model, { kind, preconditioner }) =>
      kind !== "direct" && !preconditioner && mayPair(model) ? pairedSize(model) : blockSize(model),
    iterativeJacobians(equations) {
      const isPaired = !mesh.part && !waterTable && !equations.options.preconditioner && suitsPairing(equations);
      return [...(isPaired ? [() => new PairedJacobian(equations)] : []), () => saddleJacobian(equations)];
    },
  };
}

// The gap between the pressure and the conserved flux bounds the error of both (Prager and Synge).
// See docs/methods/estimates.md.

import {
  AT_VERTICES,
  add,
  avg,
  cellHeight,
  cellSize,
  coefficient,
  component,
  conditional,
  coordinate,
  difference,
  type Expression,
  grad,
  greaterThan,
  indicator,
  integral,
  inv,
  isZero,
  min,
  minusSide,
  neg,
  normal,
  plusSide,
  pointwise,
  type Term,
  vector,
} from "@dualpore/fem";
import {
  atCentres,
  integrateTerms,
  largestCell,
  leastInCell,
  memo,
  sharesOfCells,
  sumOverBoundary,
  sumOverCells,
} from "@dualpore/fem/internal";
import { blend } from "@dualpore/solvers/internal";
import { modelOf } from "../discretizations/index.ts";
import { statesOf } from "../model/fields.ts";
import type { FlowModel } from "../model/model.ts";
import { inState, ofKind, tested, uniformState } from "../model/outflows.ts";
import { junctionFacets } from "../problem/boundary.ts";
import { meanMobility } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import { onFractureFaces } from "../problem/thin-tensor.ts";
import { dissipation, flowBudget, isStill, mayBeStill } from "./budget.ts";
import { addedDrags, type Balances, balancesOf, type ConservedFlux, divergences, fluxOf } from "./flux.ts";

/** How far a flow is likely to be from the exact solution of its equations. */
export interface FlowAccuracy {
  /** The estimated relative error of the budget's inflow; or where that is given, of the pressure drop that it takes. */
  readonly flow: number;
  /** Each cell's part of it. */
  readonly byCell: Float64Array;
  /** The centre of the cell with the largest part. */
  readonly worstAt: readonly number[];
  /** @internal The inflow that the budget misses, as it enters and leaves through one facet. No higher order finds it. */
  readonly miscounted: number;
}

/** How strongly the cells' processes pull the pressures: towards each other, and each towards an outside level. */
interface Reactions {
  readonly exchange: Expression;
  readonly leaks: readonly Expression[];
}

/** At a hinge, the flux's relative error over that in the energy norm; found from exact solutions. */
const HINGE = 5;

function squared(value: Expression): Expression {
  return value.times(value);
}

function isUniform(values: Float64Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
  return true;
}

function reactionsOf({ mesh, symbols, bilinear }: FlowModel): Reactions {
  const inCells = ofKind("cells", bilinear);
  const outflow = (network: number, pressures: readonly number[]): Term[] =>
    tested(
      symbols,
      inState(
        symbols,
        inCells,
        pressures.map((p) => uniformState(mesh.dim, p)),
      ),
      [network],
    );
  const rates = atCentres(mesh, [outflow(0, [0, 1]), outflow(0, [1, 1]), outflow(1, [1, 1])]);
  const [exchange, ...leaks] = rates.map((values) =>
    pointwise("abs", coefficient(isUniform(values) ? (values[0] ?? 0) : values)),
  );
  return { exchange, leaks };
}

/** The conductance of a boundary layer, √(ακ). It exceeds κ/height where the cells are too coarse for the layer. */
function layer(reaction: Expression, kappa: Expression): Expression {
  return pointwise("sqrt", reaction.times(kappa));
}

/** The energy that it takes to make the pressures continuous, and equal to those given. */
function pressureGaps({ symbols, discretization }: Balances, flux: ConservedFlux, reactions: Reactions): Term[] {
  const { order, mesh } = symbols;
  const [macro, micro] = flux.networks;
  const stiffness = flux.networks.map(({ kappa }, i) =>
    kappa
      .over(cellHeight)
      .times(order * order)
      .plus(layer(reactions.leaks[i], kappa)),
  );
  const exchange = micro ? layer(reactions.exchange, inv(inv(macro.kappa).plus(inv(micro.kappa)))) : add(0);
  // The heads of dry rock drive nothing.
  const { wetted } = symbols.saturation;
  const jumps = flux.networks.map(({ p, open }) => difference(wetted(p)).times(open));
  const open = discretization.jumps;
  // A thin cell may be far stiffer or softer across than the rock, and the softer of the two closes the gap.
  const softer = mesh.thin && onFractureFaces(mesh);
  const meanOf = (value: Expression): Expression =>
    softer ? conditional(softer, min(plusSide(value), minusSide(value)).times(2), avg(value)) : avg(value);
  const inside = [
    ...jumps.map((jump, i) => meanOf(stiffness[i]).times(squared(jump))),
    micro
      ? avg(exchange)
          .times(squared(jumps[0].minus(jumps[1])))
          .times(macro.open)
          .times(micro.open)
      : 0,
  ];
  return [
    ...(open ? [integral(open.subset ? open : flux.facets, add(...inside).times(1 / 2))] : []),
    ...symbols.networks.flatMap(({ pressureParts }, i) =>
      pressureParts.map(({ facets, value }) => {
        const { p, kappa } = flux.networks[i];
        const smooth = discretization.followed(value);
        // What the elements cannot follow dies away over a facet's width, however flat its cell.
        const ripple = squared(value.minus(smooth)).times(kappa.over(cellSize)).times(order);
        return integral(
          facets,
          stiffness[i]
            .plus(exchange)
            .times(squared(wetted(smooth).minus(wetted(p))))
            .plus(ripple),
        );
      }),
    ),
  ];
}

function radialWidth(): Expression {
  return neg(add(...[coordinate(0), neg(coordinate(0))].map((r) => leastInCell(r, AT_VERTICES))));
}

/** The energy that it takes to give each cell's velocity the conserved flux on its facets, and to make it obey Darcy's law. */
function fluxGaps(balances: Balances, flux: ConservedFlux, { exchange }: Reactions, solution: FlowSolution): Term[] {
  const { symbols, terms, discretization } = balances;
  const { order } = symbols;
  // At a junction of fractures each facet has only a part of a branch's flow.
  const unbranched = add(1).minus(indicator(symbols.mesh, { kind: "interior", subset: junctionFacets(symbols.mesh) }));
  const [spreading, drags] = [divergences(solution, balances), addedDrags(solution)];
  // Round an axis, cells are out of balance as their flow converges, and that evens out over their width however tall they are.
  const width = solution.problem.axisymmetric && symbols.primal ? radialWidth() : cellSize;
  return flux.networks.flatMap((network, i) => {
    const { u, p, K, kappa, onFacets, onBoundary } = network;
    // Across tilted beds a flux meets more drag than 1/κ.
    const mobility = K === kappa ? K : pointwise("sqrt", kappa.over(normal.dot(inv(K).times(normal))));
    const share = cellHeight.times(1 / (4 * (order + 1)));
    const gap = (outward: Expression, side = (own: Expression): Expression => own): Expression =>
      side(share).times(squared(outward.minus(side(u.dot(normal)))));
    const darcy = discretization.darcyResidual(network, u, p, i).plus(K.times(drags[i]));
    // Continuous elements leave a cell out of balance.
    const sinks = tested(symbols, ofKind("cells", terms), [i]);
    const imbalance = add(
      spreading[i],
      ...sinks.map(({ domain, integrand }) => integrand.times(indicator(symbols.mesh, domain))),
    );
    // A line that takes water takes half from each side.
    const taken = tested(symbols, ofKind("interior", terms), [i]);
    const half = add(0, ...taken.map(({ domain, integrand }) => integrand.times(indicator(symbols.mesh, domain)))).over(
      2,
    );
    const stiffness = meanMobility(K, symbols.mesh.dim)
      .times((Math.PI * order) ** 2)
      .over(squared(width))
      .plus(exchange);
    return [
      integral(
        flux.cells,
        darcy.dot(inv(K).times(darcy)).plus(symbols.discontinuous ? 0 : squared(imbalance).over(stiffness)),
      ),
      integral(
        flux.facets,
        gap(half.plus(onFacets), plusSide)
          .plus(gap(half.minus(onFacets), minusSide))
          .over(avg(mobility))
          .times(unbranched),
      ),
      ...onBoundary.map(({ domain, outward }) => integral(domain, gap(outward).over(mobility))),
    ];
  });
}

/** The power of what flows sideways through dry rock, in the cells that a water table cuts. That error is of first order. */
function dryGaps({ symbols: { mesh, saturation } }: Balances, flux: ConservedFlux): Term[] {
  const { floor, isUpright } = saturation;
  if (!floor || !isUpright) return [];
  return flux.networks.map(({ u, p, K }) => {
    const sideways = vector([0, 1, 2].slice(0, mesh.dim).map((axis) => (axis < mesh.dim - 1 ? component(u, axis) : 0)));
    return integral(flux.cells, sideways.dot(inv(K).times(sideways)).times(greaterThan(floor, p)));
  });
}

/**
 * The inflow that may be miscounted in each cell where a boundary turns from inflow to outflow. That error is of first
 * order in the flux's, whereas the gaps are of second.
 */
function hingeFlows(
  { symbols }: Balances,
  flux: ConservedFlux,
  roughness: number,
): { hinges: Float64Array; miscounted: number } {
  const { mesh } = symbols;
  const size = (value: Expression): Expression => pointwise("abs", value);
  const [hinges, missed] = [new Float64Array(mesh.cellCount), new Float64Array(mesh.boundary.count)];
  for (const [i, { K, p, b, onBoundary }] of flux.networks.entries()) {
    const open = add(0, ...symbols.networks[i].pressureParts.map(({ facets }) => indicator(mesh, facets)));
    const darcy = K.times(grad(p).minus(b)).dot(normal);
    const measures = [
      (): Expression => add(1),
      (outward: Expression): Expression => outward,
      size,
      squared,
      (outward: Expression): Expression => size(outward.plus(darcy)).times(open),
    ].map((of) => onBoundary.flatMap(({ domain, outward }) => (isZero(outward) ? [] : integral(domain, of(outward)))));
    const [area, net, gross, squares, misfit] = integrateTerms(mesh, "boundary", measures);
    const mean = sumOverBoundary(mesh, gross) / sumOverBoundary(mesh, area);
    for (let facet = 0; facet < area.length; facet++) {
      if (!(squares[facet] > 0)) continue;
      // At a hinge the flux is uneven and weak. At the edge of a contact it is uneven and strong.
      const uneven = Math.max(0, 1 - net[facet] ** 2 / (area[facet] * squares[facet]));
      const weak = Math.min(1, (mean * area[facet]) / gross[facet]) ** 2;
      const both = (gross[facet] - Math.abs(net[facet])) / 2;
      missed[facet] += weak * both;
      hinges[mesh.boundary.cells[facet]] += weak * (both + uneven * (misfit[facet] + HINGE * roughness * gross[facet]));
    }
  }
  return { hinges, miscounted: sumOverBoundary(mesh, missed) };
}

const estimates = new WeakMap<FlowSolution, FlowAccuracy>();

/** Estimates the discretization error of a solution. Collective on a part. */
export function flowAccuracy(solution: FlowSolution): FlowAccuracy {
  return memo(estimates, solution, () => estimate(solution));
}

function estimate(solution: FlowSolution): FlowAccuracy {
  const model = modelOf(solution);
  const { mesh } = model;
  const whole = balancesOf(solution);
  const balances = { ...whole, states: statesOf(model, solution, true) };
  // The mean of both sides' velocities serves as well as a recovered flux, at a fraction of the cost.
  const exact = fluxOf({ ...balances, recovery: undefined });
  // The solve's margin for rough data would cost an estimate more than it gains.
  const degree = 2 * model.symbols.velocityOrder;
  const flux = { ...exact, cells: { ...exact.cells, degree }, facets: { ...exact.facets, degree } };
  const reactions = reactionsOf(model);
  const terms = [
    ...pressureGaps(balances, flux, reactions),
    ...fluxGaps(balances, flux, reactions, solution),
    ...dryGaps(balances, flux),
  ];
  const exchanged = flux.transfer.times(balances.states[0].p.minus(balances.states[1].p));
  const [gaps, powers] = sharesOfCells(mesh, [terms, [integral(flux.cells, dissipation(balances).plus(exchanged))]]);
  const { in: inflow, discrepancy } = flowBudget(solution);
  const power = sumOverCells(mesh, powers);
  for (const i of model.symbols.networks.keys())
    whole.recovery?.(i).addPinches(inflow > 0 ? power / inflow : Infinity, gaps);
  const gap = sumOverCells(mesh, gaps);
  const { hinges, miscounted } = hingeFlows(balances, flux, Math.sqrt(Math.min(1, gap / power)));
  // The error is relative to the true power, which may be lower than ours by about twice the gap.
  const least = Math.max(power - 2 * gap, power / 50);
  const byCell = gaps;
  blend(byCell, 1 / least, gaps, inflow > 0 ? 1 / inflow : 0, hinges);
  if (!(sumOverCells(mesh, byCell) < 1e-3) && mayBeStill(solution, balances, power) && isStill(balances))
    byCell.fill(0);
  return { flow: sumOverCells(mesh, byCell) + discrepancy, byCell, worstAt: largestCell(mesh, byCell), miscounted };
}

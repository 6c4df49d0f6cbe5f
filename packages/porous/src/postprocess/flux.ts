import {
  add,
  component,
  coordinate,
  type Domain,
  difference,
  div,
  type Expression,
  indicator,
  integral,
  knownVector,
  neg,
  normal,
  replace,
  type Term,
  vector,
} from "@dualpore/fem";
import { holdsAny, KINDS, memo, unitJump, unitSlope } from "@dualpore/fem/internal";
import { modelOf } from "../discretizations/index.ts";
import type { Discretization, FluxRecovery } from "../model/discretization.ts";
import { inSolution, statesOf } from "../model/fields.ts";
import type { ProcessTerm } from "../model/form.ts";
import { type NetworkState, ofKind, summed, tested, uniformState } from "../model/outflows.ts";
import type { NetworkMedium } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { saturatedSymbols } from "../water-table/saturation.ts";
import { mixedAtJunctions } from "./mixing.ts";

/** One network's solution and conserved flux, as expressions. */
export interface NetworkFlux extends NetworkMedium {
  readonly u: Expression;
  readonly p: Expression;
  /** On interior facets, zero on a wall and otherwise one. */
  readonly open: Expression;
  /** On interior facets, zero on a line that leaks and otherwise one. */
  readonly tight: Expression;
  /** The velocity in cells that goes with û. Of Darcy flow alone it is ũ = ½ u − ½ K (∇p − b). */
  readonly inCells: Expression;
  /** û·n⁺ on interior facets. Of Darcy flow alone it is {u}·n⁺ + η_p {κ}/h (p⁺ − p⁻). */
  readonly onFacets: Expression;
  /** û·n on each part of the boundary. Every facet is in exactly one. */
  readonly onBoundary: readonly { readonly domain: Domain; readonly outward: Expression }[];
}

/** The flux that balances over every cell of a `dg` or `primal` solution, when integrated over the domains that come with it. */
export interface ConservedFlux {
  /** Those that conduct: macro, then micro. */
  readonly networks: readonly NetworkFlux[];
  /** What each process takes from both networks together, in cells or on interior facets. What it brings is negative. */
  readonly sinks: readonly Term[];
  /** (β/μ)(p₁ − p₂), what passes from the macro-pores to the micro-pores. */
  readonly transfer: Expression;
  /** The body force. */
  readonly b: Expression;
  readonly cells: Domain;
  readonly facets: Domain;
  readonly sourceCells: Domain;
}

/** The water balances of a solution: its model's terms, with only the test functions q left open. */
export interface Balances {
  readonly symbols: FlowSymbols;
  readonly states: readonly NetworkState[];
  readonly terms: readonly ProcessTerm[];
  readonly discretization: Discretization;
  /** If the terms do not hold all of a network's û·n⁺, what finds the rest. */
  readonly recovery?: (network: number) => FluxRecovery;
}

export function balancesOf(solution: FlowSolution): Balances {
  const model = modelOf(solution);
  const { discretization } = model;
  const { recovery } = discretization;
  const states = statesOf(model, solution);
  const symbols = model.problem.waterTable ? saturatedSymbols(model.symbols, states) : model.symbols;
  const terms = inSolution(model, model.terms, solution, states);
  return {
    symbols,
    states,
    terms,
    discretization,
    recovery: recovery && ((i) => recovery(symbols, terms, i, states[i].u)),
  };
}

/** The divergence of each network's velocity field, times the extent. */
export function divergences({ u1, u2, problem }: FlowSolution, { symbols }: Balances): Expression[] {
  return [u1, u2].map(knownVector).map((u) => {
    // A field of one value for each cell has none, and need not be worked out.
    const inPlane = symbols.velocityOrder === 0 ? add(0) : div(u);
    return inPlane.plus(problem.axisymmetric ? component(u, 0).over(coordinate(0)) : 0).times(symbols.extent);
  });
}

/** For each network, the drag that processes add to Darcy's law. They test it with half of w, as that law does. */
export function addedDrags(solution: FlowSolution): Expression[] {
  const model = modelOf(solution);
  const { mesh, symbols, processes } = model;
  const axes = [0, 1, 2].slice(0, mesh.dim);
  return symbols.networks.map(({ w }) => {
    const own = ofKind("cells", model.terms).filter((term) => processes.includes(term.process) && holdsAny(term, [w]));
    const along = (axis: number): Expression => {
      const forces = replace(own, [[w, vector(axes.map((each) => (each === axis ? 2 : 0)))]]);
      const terms = tested(symbols, inSolution(model, forces, solution), []);
      return add(0, ...terms.map(({ domain, integrand }) => integrand.times(indicator(mesh, domain))));
    };
    return own.length > 0 ? vector(axes.map(along)) : uniformState(mesh.dim, 0).u;
  });
}

/** What each process takes from both networks together. One that only moves water about is left out. */
export function outflowsByProcess({ symbols, terms }: Balances): Map<Process, Term[]> {
  const outflows = new Map<Process, Term[]>();
  for (const term of tested(symbols, terms, [0, 1])) memo(outflows, term.process, () => []).push(term);
  return outflows;
}

/** The flux of a solution, as the terms of its processes have it. */
export function conservedFlux(solution: FlowSolution): ConservedFlux {
  return fluxOf(balancesOf(solution));
}

export function fluxOf(balances: Balances): ConservedFlux {
  const { symbols, states, terms, recovery } = balances;
  const { mesh, b, cells, sourceCells, exchange, discontinuous } = symbols;
  const [inCells, onFacets, onBoundary] = KINDS.map((kind) => ofKind(kind, terms));
  const everywhere = (parts: readonly Term[]): Expression =>
    add(0, ...parts.map(({ domain, integrand }) => integrand.times(indicator(mesh, domain))));
  const networks = symbols.networks.map(
    ({ K, kappa, f, b, open, tight, velocityParts, pressureParts }, i): NetworkFlux => {
      const along = (_: unknown, axis: number): Expression =>
        neg(everywhere(tested(symbols, inCells, [i], unitSlope(axis))));
      const parts = [...pressureParts, ...velocityParts].map(({ facets }) => integral(facets, 0));
      return {
        K,
        kappa,
        f,
        b,
        open,
        tight,
        ...states[i],
        inCells: vector(Array.from({ length: mesh.dim }, along)),
        // The cg family's test functions have no jump by which to find a flux. Theirs is ⟨u⟩·n, taken side by side with each
        // side's own normal, so that only the entries of u along it are read.
        onFacets:
          discontinuous || recovery
            ? mixedAtJunctions(mesh, everywhere(tested(symbols, onFacets, [i], unitJump))).plus(recovery?.(i).flux ?? 0)
            : difference(states[i].u.dot(normal))
                .times(1 / 2)
                .times(open),
        onBoundary: summed(mesh, [...parts, ...tested(symbols, onBoundary, [i])]).map(({ domain, integrand }) => ({
          domain,
          outward: integrand,
        })),
      };
    },
  );
  const outflows = outflowsByProcess({ ...balances, terms: [...inCells, ...onFacets] });
  const sinks = [...outflows.values()].flatMap((own) => summed(mesh, own));
  const { potential } = symbols.saturation;
  const transfer = exchange.times(potential(states[0].p).minus(potential(states[1].p)).minus(symbols.lag));
  return {
    networks,
    sinks,
    transfer,
    b,
    cells,
    facets: { ...symbols.facets, degree: (onFacets[0]?.domain ?? cells).degree },
    sourceCells,
  };
}

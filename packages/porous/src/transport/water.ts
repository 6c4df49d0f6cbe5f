import { add, avg, type Domain, type Expression, indicator, integral, mul, neg, type Term } from "@dualpore/fem";
import { KINDS, mapTerms, memo, overlaps, sharesOfCells, sumOverCells, uniform } from "@dualpore/fem/internal";
import type { Mesh } from "@dualpore/mesh";
import { lineOf, type ProcessTerm } from "../model/form.ts";
import { ofKind, tested } from "../model/outflows.ts";
import { type Balances, balancesOf, type ConservedFlux, fluxOf } from "../postprocess/flux.ts";
import { junctionFacets, wallsOf } from "../problem/boundary.ts";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowSolution } from "../problem/problem.ts";
import type { Process } from "../problem/process.ts";
import { negativePart, positivePart, type SolutePart, type TransportModel } from "./model.ts";

/** Facets of one part on which the flow out of a layer is one expression. */
export interface FlowPiece {
  readonly part: SolutePart;
  readonly domain: Domain;
  readonly outward: Expression;
}

/** Where one process takes water and its solute, and brings water. No process's cancels another's. */
export interface Sink {
  readonly name: string;
  readonly layer: number;
  readonly domain: Domain;
  /** Negative where water comes out of storage, for that has the c of its place. */
  readonly taken: Expression;
  readonly brought: Expression;
  /** The c of the water that it brings, unless that is clean. */
  readonly concentration?: (time: number) => Expression;
}

/** Water that passes from one layer to the other. */
export interface Transfer {
  readonly from: number;
  readonly to: number;
  readonly domain: Domain;
  readonly rate: Expression;
}

/** All that a flow does with the water that carries a solute. */
export interface Water {
  readonly flux: ConservedFlux;
  readonly layers: readonly {
    readonly inCells: Expression;
    readonly onFacets: Expression;
    /** On interior facets, zero on a wall and otherwise one. */
    readonly open: Expression;
    /** On interior facets, one where fractures branch, and otherwise zero. */
    readonly branching: Expression;
    readonly pieces: readonly FlowPiece[];
  }[];
  readonly sinks: readonly Sink[];
  readonly transfers: readonly Transfer[];
  /** For each well that both takes water and brings some, the share of the latter that it has itself taken. */
  readonly returned: ReadonlyMap<string, number>;
}

/** A rate times a function. On an interior facet that is the mean of both sides'. */
export function rateTimes({ kind }: Domain, rate: Expression, value: Expression): Expression {
  return rate.times(kind === "interior" ? avg(value) : value);
}

/** Cuts the solute's parts of the boundary where a network's condition changes. */
function flowPieces(mesh: Mesh, parts: readonly SolutePart[], networks: ConservedFlux["networks"]): FlowPiece[] {
  const outflows = networks.flatMap(({ onBoundary }) => onBoundary);
  return parts.flatMap((part) =>
    overlaps(mesh, [{ domain: part.domain, outward: uniform(0) }, ...outflows])
      .filter(({ items }) => items[0].domain === part.domain)
      .map(({ domain, items }) => ({ part, domain, outward: add(...items.map(({ outward }) => outward)) })),
  );
}

/** The lesser of what a takes and b brings. */
function passing(a: Expression, b: Expression): Expression {
  return positivePart(a).minus(positivePart(positivePart(a).minus(negativePart(b))));
}

/** To take water without its solute is to bring less than no clean water. */
function takenAndBrought({ leavesSolute }: Process, rate: Expression): Expression[] {
  return leavesSolute ? [mul(0, rate), neg(rate)] : [positivePart(rate), negativePart(rate)];
}

/** What a process takes from one network and brings to the other at the same point has passed between them. */
function addProcess(
  { mesh, layers, inflow }: TransportModel,
  { symbols }: Balances,
  terms: readonly ProcessTerm[],
  { sinks, transfers }: { sinks: Sink[]; transfers: Transfer[] },
): void {
  const [name, { isStored: stored, process }] = [lineOf(terms[0]), terms[0]];
  const onlyMoves = tested(symbols, terms, [0, 1]).length === 0;
  const own = NETWORKS.flatMap((_, network) => tested(symbols, terms, [network]).map((term) => ({ ...term, network })));
  const sum = (parts: readonly Term[]): Expression => add(0, ...parts.map(({ integrand }) => integrand));
  for (const { domain, items } of KINDS.flatMap((kind) => overlaps(mesh, ofKind(kind, own)))) {
    const parts = NETWORKS.map((_, i) => items.filter(({ network }) => network === i));
    const [first, second] = parts.map(sum);
    const joins = !stored && parts.every(({ length }) => length > 0);
    const moved = onlyMoves ? first : joins ? passing(first, second).minus(passing(second, first)) : uniform(0);
    if (joins && layers.length > 1) {
      transfers.push({ from: 0, to: 1, domain, rate: positivePart(moved) });
      transfers.push({ from: 1, to: 0, domain, rate: negativePart(moved) });
    }
    for (const [network, rate] of [first.minus(moved), second.plus(moved)].entries()) {
      if (onlyMoves || parts[network].length === 0) continue;
      const [taken, brought] = stored ? [rate, mul(0, rate)] : takenAndBrought(process, rate);
      const layer = Math.min(network, layers.length - 1);
      sinks.push({ name, layer, domain, taken, brought, concentration: inflow(NETWORKS[network], name) });
    }
  }
}

/** A well mixes the water that it takes with what it is fed, and brings that mixture. */
function returnedShares(mesh: Mesh, wells: readonly string[], sinks: readonly Sink[]): Map<string, number> {
  const shares = wells.map((well): [string, number] => {
    const own = sinks.filter(({ name }) => name === well);
    const sums = (["taken", "brought"] as const).map((way) => own.map((sink) => integral(sink.domain, sink[way])));
    const [taken, brought] = sharesOfCells(mesh, sums).map((values) => sumOverCells(mesh, values));
    return [well, brought && Math.min(1, taken / brought)];
  });
  return new Map(shares.filter(([, share]) => share > 0));
}

/** One where the solute has no boundary condition. */
function unconditioned(mesh: Mesh, parts: readonly SolutePart[]): Expression {
  return add(0, ...parts.flatMap(({ given, domain }) => (given === "free" ? indicator(mesh, domain) : [])));
}

/**
 * With continuous heads, a network that does not conduct balances at its nodes. Where its rock varies it does not in each cell, and no
 * flux can mend that. So it is taken to store its water just where it gets it.
 */
function storedInPlace(balances: Balances): Balances {
  const { symbols, terms, recovery } = balances;
  const [stored, others] = [true, false].map((wanted) => terms.filter(({ isStored = false }) => isStored === wanted));
  if (!recovery || symbols.networks.length > 1 || tested(symbols, stored, [1]).length === 0) return balances;
  // Each process keeps its own rule of quadrature.
  const stores = new Map<Process, Process>();
  const gains = mapTerms(tested(symbols, others, [1], symbols.micro.q), neg).map((term) => ({
    ...term,
    isStored: true,
    process: memo(stores, term.process, () => ({ name: "storage", terms: () => [] })),
  }));
  return { ...balances, terms: [...others, ...tested(symbols, stored, [0], symbols.macro.q), ...gains] };
}

export function waterOf(model: TransportModel, flow: FlowSolution): Water {
  const { mesh } = model;
  const balances = storedInPlace(balancesOf(flow));
  const { symbols } = balances;
  const layerOf = (network: number): number => Math.min(network, model.layers.length - 1);
  // A process with a solute of its own is a sink on the boundary too, unless a condition there says otherwise.
  const byProcess = new Map<Process, ProcessTerm[][]>();
  const others = balances.terms.flatMap((term) => {
    const { process, domain } = term;
    const own = (): ProcessTerm[] => memo(byProcess, process, () => [[], []])[term.isStored ? 1 : 0];
    if (domain.kind !== "boundary") own().push(term);
    const isSpecial = process.mixes || process.leavesSolute || term.isStored;
    const hasSolute = isSpecial || NETWORKS.some((network) => model.inflow(network, process.name));
    if (domain.kind !== "boundary" || !hasSolute) return term;
    return NETWORKS.flatMap((network, i) => {
      const free = unconditioned(mesh, model.layers[layerOf(i)].parts);
      const terms = tested(symbols, [term], [i], symbols[network].q);
      own().push(...mapTerms(terms, (rate) => rate.times(free)));
      return mapTerms(terms, (rate) => rate.times(uniform(1).minus(free)));
    });
  });
  const flux = fluxOf({ ...balances, terms: others });
  const branching = (layer: number): Int32Array => {
    const barred = new Set(wallsOf(flow.problem, NETWORKS[layer]));
    return junctionFacets(mesh).filter((facet) => !barred.has(facet));
  };
  const layers = model.layers.map(({ parts }, layer) => {
    const networks = flux.networks.filter((_, i) => layerOf(i) === layer);
    const walls = (networks.length > 0 ? networks : [symbols.micro]).map(({ open }) => uniform(1).minus(open));
    return {
      inCells: add(mul(0, flux.networks[0].inCells), ...networks.map(({ inCells }) => inCells)),
      onFacets: add(0, ...networks.map(({ onFacets }) => onFacets)),
      open: uniform(1).minus(mul(...walls)),
      branching: indicator(mesh, { kind: "interior", subset: branching(layer) }),
      pieces: flowPieces(mesh, parts, networks),
    };
  });
  const found: { sinks: Sink[]; transfers: Transfer[] } = { sinks: [], transfers: [] };
  for (const terms of [...byProcess.values()].flat()) if (terms.length > 0) addProcess(model, balances, terms, found);
  const mixing = new Set([...byProcess.keys()].flatMap(({ name, mixes }) => (mixes ? name : [])));
  const returned = returnedShares(mesh, [...mixing], found.sinks);
  const sinks = found.sinks.map(({ concentration, ...sink }) => {
    const fed = 1 - (returned.get(sink.name) ?? 0);
    return { ...sink, concentration: concentration && ((time: number) => concentration(time).times(fed)) };
  });
  return { flux, layers, sinks, transfers: found.transfers, returned };
}

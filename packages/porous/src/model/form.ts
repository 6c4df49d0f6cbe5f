import { AT_VERTICES, div, grad, integral, jump, lhs, neg, normal, rhs, type Term } from "@dualpore/fem";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowForm, FlowSymbols, NetworkSymbols, Process } from "../problem/process.ts";
import { darcy } from "../processes/darcy.ts";
import { exchange } from "../processes/exchange.ts";
import { givenPressure } from "../processes/given-pressure.ts";
import { givenVelocity } from "../processes/given-velocity.ts";
import { primalDarcy } from "../processes/primal-darcy.ts";
import { source } from "../processes/source.ts";

/** A term that knows whose it is. */
export interface ProcessTerm extends Term {
  readonly process: Process;
}

/** The processes that a problem's own keys state. */
function standardProcesses({ networks, hasMicro, primal }: FlowSymbols, stabilization?: number): Process[] {
  const ofNetworks = NETWORKS.slice(0, networks.length).flatMap((network, i) => [
    primal ? primalDarcy(network) : darcy(network, stabilization),
    ...networks[i].pressureParts.map((part) => givenPressure(network, part)),
    ...networks[i].velocityParts.map((part) => givenVelocity(network, part)),
    source(network),
  ]);
  const ofStill = networks.length === 1 ? [source("micro")] : [];
  return hasMicro === false ? ofNetworks : [...ofNetworks, ...ofStill, exchange];
}

/** The terms of some processes. */
export function termsOf(processes: readonly Process[], symbols: FlowSymbols): ProcessTerm[] {
  return processes.flatMap((process) => process.terms(symbols).map((term) => ({ ...term, process })));
}

/** The form of Darcy flow in both networks, their exchange, and the problem's sources and boundary conditions. */
export function flowForm(symbols: FlowSymbols, { stabilization }: { stabilization?: number } = {}): FlowForm {
  const [macro, micro = symbols.micro] = symbols.networks;
  const terms = termsOf(standardProcesses(symbols, stabilization), { ...symbols, macro, micro });
  return { bilinear: lhs(terms), linear: rhs(terms) };
}

/**
 * Terms that add up to zero: what integration by parts makes of one network's. The paper's form, with div u and div w,
 * is ours plus these.
 */
export function partsIdentity({ cells, facets, discontinuous }: FlowSymbols, { u, p, w, q }: NetworkSymbols): Term[] {
  const carried = q.times(u).minus(p.times(w));
  return [
    integral(
      cells,
      q
        .times(div(u))
        .plus(grad(q).dot(u))
        .minus(p.times(div(w)).plus(grad(p).dot(w))),
    ),
    integral(facets, discontinuous ? neg(jump(carried)) : 0),
    integral({ ...cells, kind: "boundary" }, neg(carried.dot(normal))),
  ];
}

/** Whether a term is of storage, and lumped. Its load is then its diagonal times the earlier pressures. */
export function isLumpedStorage({ process, domain }: ProcessTerm): boolean {
  return process.since !== undefined && domain.degree === AT_VERTICES;
}

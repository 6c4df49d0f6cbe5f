import { div, grad, integral, jump, lhs, neg, normal, rhs, type Term } from "@dualpore/fem";
import { isNonlinear, named } from "@dualpore/fem/internal";
import { NETWORKS } from "../problem/medium.ts";
import type { FlowForm, FlowSymbols, NetworkSymbols, Process } from "../problem/process.ts";
import { exchange } from "../processes/exchange.ts";
import { givenPressure } from "../processes/given-pressure.ts";
import { givenVelocity } from "../processes/given-velocity.ts";
import { source } from "../processes/source.ts";

/** A term that knows whose it is. */
export interface ProcessTerm extends Term {
  readonly process: Process;
  /** Whether it comes from the process's `stored`. */
  readonly isStored?: boolean;
  /** Whether, beside that, it lies in cells and is linear in the networks' pressures alone, so that a mass matrix holds it. */
  readonly isMass?: boolean;
}

/** The line of the budget in which a term counts. */
export function lineOf({ process, isStored }: ProcessTerm): string {
  return isStored ? "storage" : process.name;
}

/** The processes that a problem's own keys state. */
function standardProcesses({ networks, hasMicro, darcy }: FlowSymbols, stabilization?: number): Process[] {
  const ofNetworks = NETWORKS.slice(0, networks.length).flatMap((network, i) => [
    darcy(network, stabilization),
    ...networks[i].pressureParts.map((part) => givenPressure(network, part)),
    ...networks[i].velocityParts.map((part) => givenVelocity(network, part)),
    source(network),
  ]);
  const ofStill = networks.length === 1 ? [source("micro")] : [];
  return hasMicro === false ? ofNetworks : [...ofNetworks, ...ofStill, exchange];
}

/** The terms of some processes, or those that they store. */
export function termsOf(processes: readonly Process[], symbols: FlowSymbols, isStored = false): ProcessTerm[] {
  return processes.flatMap((process) => {
    const terms = (isStored ? process.stored?.(symbols) : process.terms(symbols)) ?? [];
    const whose = ` ${isStored ? "stored by" : "of"} "${process.name}"`;
    return named(terms, whose).map((term) => ({ ...term, process, isStored }));
  });
}

/** The form of Darcy flow in both networks, their exchange, and the problem's sources and boundary conditions. */
export function flowForm(symbols: FlowSymbols, { stabilization }: { stabilization?: number } = {}): FlowForm {
  const [macro, micro = symbols.micro] = symbols.networks;
  const terms = termsOf(standardProcesses(symbols, stabilization), { ...symbols, macro, micro });
  // Under a water table most terms are nonlinear, and stay whole on the left side.
  const affine = terms.filter((term) => !isNonlinear(term));
  return { bilinear: [...lhs(affine), ...terms.filter(isNonlinear)], linear: rhs(affine) };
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

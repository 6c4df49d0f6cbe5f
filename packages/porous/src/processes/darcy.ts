import {
  add,
  avg,
  cellHeight,
  cellSize,
  type Domain,
  difference,
  type Expression,
  grad,
  integral,
  inv,
  neg,
  normal,
  type Operand,
  type Term,
} from "@dualpore/fem";
import type { NetworkName } from "../problem/problem.ts";
import type { FlowSymbols, Process } from "../problem/process.ts";
import { onFractureFaces } from "../problem/thin-tensor.ts";
import { crossing } from "./primal-darcy.ts";

type Variant = FlowSymbols["variant"];

/** {κ}/h, which η_p multiplies. Unless it is the paper's, h is the cells' height across the facet. */
export function pressureJumpWeight(kappa: Expression, variant: Variant): Expression {
  return avg(kappa).over(avg(variant === "paper" ? cellSize : cellHeight));
}

/** h/{κ}, or the paper's h {1/κ}, which η_u multiplies. */
export function velocityJumpWeight(kappa: Expression, variant: Variant): Expression {
  return avg(cellSize).times(variant === "paper" ? avg(inv(kappa)) : inv(avg(kappa)));
}

/** What a water table changes in the mixed form. */
export interface DarcyLaw {
  readonly cells: Domain;
  /** The velocity is −K times this. */
  readonly force: Expression;
  /** The thickness that flows on an interior facet. */
  readonly thickness: Operand;
}

/** The stabilized mixed form of docs/methods/mixed.md, for one network. */
export function mixedTerms(symbols: FlowSymbols, network: NetworkName, law: DarcyLaw, stabilization = 1 / 2): Term[] {
  const { facets, discontinuous, variant, velocityPenalty, pressurePenalty } = symbols;
  const { u, p, w, q, K, kappa, open, tight } = symbols[network];
  const { cells, force, thickness } = law;
  const { meanFlux, weight } = facetMeans(symbols, kappa);
  const drag = inv(K).times(u);
  const drop = difference(p).times(thickness);
  const inCells = u.times(1 - stabilization).minus(K.times(force).times(stabilization));
  const onFacets = meanFlux(u).plus(weight.times(pressurePenalty).times(drop));
  const cellTerms = [
    w.dot(drag.plus(force)).times(1 - stabilization), // Darcy's law
    neg(grad(q).dot(inCells)), // the water balance
  ];
  const facetTerms = [
    neg(meanFlux(w).times(drop)), // the pressure's flux
    fluxJump(w).times(fluxJump(u)).times(velocityJumpWeight(kappa, variant).times(velocityPenalty).times(tight)),
    difference(q).times(onFacets), // what crosses from the plus side to the minus side
  ];
  return [integral(cells, add(...cellTerms)), integral(facets, discontinuous ? add(...facetTerms).times(open) : 0)];
}

/**
 * {u}·n⁺, and the weight of the pressure's jump. On a fracture's faces the tighter side has the say, as in the primal family.
 * Otherwise an open fracture would draw water through the corners of the cells beside it.
 */
export function facetMeans(
  { mesh, variant }: Pick<FlowSymbols, "mesh" | "variant">,
  kappa: Expression,
): { meanFlux(u: Expression): Expression; weight: Expression } {
  const meanFlux = (u: Expression): Expression => difference(u.dot(normal)).times(1 / 2);
  const weight = pressureJumpWeight(kappa, variant);
  if (!mesh.thin) return { meanFlux, weight };
  const onFaces = onFractureFaces(mesh);
  const [elsewhere, { flux, conductance }] = [add(1).minus(onFaces), crossing({ kappa, open: onFaces })];
  return {
    meanFlux: (u) => meanFlux(u).times(elsewhere).plus(flux(u)),
    weight: weight.times(elsewhere).plus(conductance),
  };
}

/** ⟦u⟧. Each side has its own normal, as a fracture may bend at a facet. */
export function fluxJump(u: Expression): Expression {
  return avg(u.dot(normal)).times(2);
}

/**
 * Darcy flow in one network, by the stabilized mixed form of docs/methods/mixed.md. The boundary is closed unless another
 * process opens it. With a `stabilization` of 0 and no penalties it is the classical mixed form.
 */
export function darcy(network: NetworkName, stabilization = 1 / 2): Process {
  return {
    name: "Darcy flow",
    terms(symbols: FlowSymbols): Term[] {
      const { p, b } = symbols[network];
      const law = { cells: symbols.cells, force: grad(p).minus(b), thickness: 1 };
      return mixedTerms(symbols, network, law, stabilization);
    },
  };
}

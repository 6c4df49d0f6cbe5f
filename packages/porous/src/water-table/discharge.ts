// Darcy's law under a water table. Only the saturated part carries water sideways. See docs/methods/flow.md.

import {
  AT_VERTICES,
  add,
  CELLS,
  type Domain,
  type Expression,
  grad,
  inv,
  known,
  max,
  mul,
  neg,
  type Operand,
  type Space,
  vector,
} from "@dualpore/fem";
import { differentiable, leastInCell, lumped, memo, valuesAtNodes } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { conducts, type NetworkMedium } from "../problem/medium.ts";
import type { FlowProblem, NetworkName } from "../problem/problem.ts";
import type { Saturation } from "../problem/saturation.ts";
import type { Layer } from "./layer.ts";
import { chordsOf, conductanceOf, edgesOf, type Link } from "./links.ts";
import { FILM, type Unconfined, unconfined } from "./saturation.ts";
import { linkFlows } from "./thickness.ts";

/** The Darcy velocity of one network, times the saturated thickness or share. */
export interface Discharge {
  /** The cells with the rule under which it may hold an unknown, unless any will do. */
  readonly cells?: Domain;
  at(p: Expression): Expression;
  /** The same by the thickness at each point, which may hold an unknown under any rule. */
  atPoints(p: Expression): Expression;
}

const chords = new WeakMap<Layer, Link[]>();

/** What a link carries, of the `flow` that it would with a unit thickness, or if its cell were full. */
function carried(
  { drainage, isUpright }: Unconfined,
  link: Link,
  p: Expression,
  flow: Expression,
  conductance: Operand,
): Expression {
  const { from, to, way } = link;
  const thickness = from.thickness.plus(to.thickness).times(1 / 2);
  const heads = [from, to].map(({ offset }) => p.plus(offset.dot(grad(p))));
  const data = [conductance, from.bottom, to.bottom, thickness, drainage.width];
  const total = differentiable(linkFlows, [...heads, flow], data);
  return way.times(isUpright ? total.over(thickness) : total);
}

export function dischargeOf(
  problem: FlowProblem,
  name: NetworkName,
  { K }: NetworkMedium,
  given: Saturation,
): Discharge {
  const saturation = unconfined(given);
  const { isUpright, order, layer, conducting, drainage } = saturation;
  const { dim } = problem.mesh;
  const [{ permeability }, planDim] = [problem[name], dim - Number(isUpright)];
  const up = vector([0, 1, 2].slice(0, dim).map((axis) => Number(axis === dim - 1)));
  // Dry rock keeps the part of its conductivity that moves water straight down.
  const vertical = isUpright && conducts(problem, name) ? inv(up.dot(inv(K).times(up))) : add(0);
  const down = (slope: Expression): Expression => up.times(mul(-1, vertical, slope));
  const falling = (p: Expression): Expression => down(isUpright ? drainage.slopeOf(p) : add(0));
  const sideways = (p: Expression): Expression =>
    K.times(grad(p))
      .plus(down(up.dot(grad(p))))
      .times(-1);
  const atPoints = (p: Expression): Expression => falling(p).plus(sideways(p).times(conducting(p)));
  const dips = isUpright && Array.isArray(permeability) && permeability[dim - 1].slice(0, -1).some(Boolean);
  if (order > 1 || dips) return { at: atPoints, atPoints };
  if (!layer.hasPlanEdges) {
    const links = memo(chords, layer, () => chordsOf(layer, planDim));
    const alongChords = (p: Expression): Expression[] =>
      links.map((link) => carried(saturation, link, p, link.way.dot(sideways(p)), 1));
    return { at: (p) => add(falling(p), ...alongChords(p)), atPoints };
  }
  const alongEdges = (p: Expression): Expression[] =>
    edgesOf(layer, planDim).map((edge) => {
      const conductance = conductanceOf(edge, K);
      return carried(saturation, edge, p, mul(-1, conductance, edge.way.dot(grad(p))), conductance);
    });
  const cells = { ...CELLS, degree: AT_VERTICES };
  return { cells, at: (p) => lumped(add(falling(p), ...alongEdges(p)), "cells"), atPoints };
}

/** A discharge as a Darcy velocity, which fades in dry ground. */
export function perThickness(discharge: Expression, p: Expression, saturation: Saturation): Expression {
  const { isUpright, conducting, layer } = unconfined(saturation);
  return isUpright ? discharge : discharge.over(max(conducting(p), FILM * layer.width));
}

/**
 * A map's discontinuous field of discharges per width as Darcy velocities, or with a `power` of 1 the other way round. A node
 * counts as at least half as deep as the deepest in its cell, as the water passes a dry corner by.
 */
export function timesThickness(
  field: NodalField,
  space: Space,
  heads: NodalField,
  saturation: Saturation,
  power: 1 | -1,
): NodalField {
  const { conducting, layer } = unconfined(saturation);
  const own = conducting(known(heads));
  const least = max(leastInCell(neg(own), AT_VERTICES).times(-1 / 2), FILM * layer.width);
  const [thicknesses = []] = valuesAtNodes(space, max(own, least));
  const [values, { components }] = [field.values.slice(), field];
  for (let slot = 0; slot < thicknesses.length; slot++)
    for (let i = 0; i < components; i++) values[space.cellNodes[slot] * components + i] *= thicknesses[slot] ** power;
  return { ...field, values };
}

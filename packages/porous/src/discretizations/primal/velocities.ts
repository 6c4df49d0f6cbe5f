import { type Expression, grad, known, type Space } from "@dualpore/fem";
import { cellByCell, type FieldLayout, memo, projectInCells } from "@dualpore/fem/internal";
import type { NodalField } from "@dualpore/mesh";
import { apertureShare } from "../../problem/fractures.ts";
import { lazyField } from "../../problem/lazy-field.ts";
import { mediumOf, NETWORKS, type NetworkMedium } from "../../problem/medium.ts";
import type { FlowProblem } from "../../problem/problem.ts";
import type { Saturation } from "../../problem/saturation.ts";
import { dischargeOf, perThickness } from "../../water-table/discharge.ts";

/** Darcy's law. */
export function darcyVelocity({ K, b }: NetworkMedium, p: Expression): Expression {
  return K.times(b.minus(grad(p)));
}

const layouts = new WeakMap<Space["orders"], FieldLayout>();

/** Where the velocity of a pressure has its values, if it is not an unknown: in each cell apart, an order lower. */
function velocityLayout({ mesh, orders }: Space): FieldLayout {
  return memo(layouts, orders, () =>
    cellByCell(
      mesh,
      orders.map((order) => order - 1),
    ),
  );
}

/** The Darcy velocity of one network's pressure in a space, or rest. Its values are worked out when they are first read. */
export function velocityOf(
  problem: FlowProblem,
  saturation: Saturation,
  space: Space,
  network: number,
  pressure?: NodalField,
): NodalField {
  const layout = velocityLayout(space);
  const components = problem.mesh.dim;
  const medium = (): NetworkMedium =>
    mediumOf({ ...problem, thickness: undefined, axisymmetric: false }).networks[network];
  const velocity = (p: Expression): Expression =>
    problem.waterTable
      ? perThickness(dischargeOf(problem, NETWORKS[network], medium(), saturation).at(p), p, saturation)
      : darcyVelocity(medium(), p);
  return lazyField({ ...layout, components }, () =>
    pressure
      ? projectInCells(layout, velocity(known(pressure)).over(apertureShare(problem)), components)
      : new Float64Array(components * layout.cellNodes.length),
  );
}
